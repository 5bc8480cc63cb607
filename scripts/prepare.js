// npm runs this after an install in a clone, before it packs, and to install from git.
import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";

// To install from git, npm runs a second npm in a temporary clone. Under --global that one links the clone into
// the global folder, the first then deletes the clone, and success is reported with nothing installed.
const { _PACOTE_NO_PREPARE_: isFromGit, npm_config_global_prefix: prefix = "" } = process.env;
const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "diecast");
if (isFromGit && existsSync(installed) && realpathSync(installed) === realpathSync(".")) {
  console.error(
    "npm cannot install globally from git without --install-links. Run the same command with it.",
  );
  process.exit(1);
}
await import("./ensure-built.js");
