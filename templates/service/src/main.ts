import { run } from "@diecast/runtime";
import { application } from "./app/application.ts";

await run(application);
