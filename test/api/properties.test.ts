import { describeProperties } from "./properties.ts";

describeProperties("SQLite");
