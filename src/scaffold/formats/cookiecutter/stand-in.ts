import { spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { fileURLToPath } from "node:url";
import { python } from "../../run-script.ts";
import type { Script } from "../../template.ts";

/**
 * Under Cookiecutter a hook can always import `cookiecutter`, and some do. These variables give such
 * a hook our small stand-in, unless the machine's Python has the real package.
 */
export function standInVariables(): Script["env"] {
  // With -c, Python imports from the current folder, so that must be one of ours.
  const cwd = fileURLToPath(new URL("python", import.meta.url));
  const probe = spawnSync(python, ["-c", "import cookiecutter.utils"], { cwd, stdio: "ignore" });
  if (probe.status === 0) return undefined;
  const paths = [process.env.PYTHONPATH, fileURLToPath(new URL("python/stand-in", import.meta.url))];
  return { PYTHONPATH: paths.filter(Boolean).join(delimiter), PYTHONDONTWRITEBYTECODE: "1" };
}
