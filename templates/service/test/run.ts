// Runs every test/*.test.ts. On Windows the shell does not expand that pattern, and Node 20 does not either.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";

const files = readdirSync("test")
  .filter((name) => name.endsWith(".test.ts"))
  .map((name) => `test/${name}`);
const flags = ["--import", "tsx", "--test", "--test-reporter", "spec", ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, [...flags, ...files], { stdio: "inherit" }).status ?? 1;
