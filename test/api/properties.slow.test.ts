import { describeProperties } from "./properties.ts";

describeProperties("PostgreSQL");
describeProperties("MongoDB");
