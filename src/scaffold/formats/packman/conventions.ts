/** What Diecast's own format takes over from Packman's. */
import { basename, join, posix } from "node:path";
import { showValue } from "../../answers/values.ts";
import type { Delimiters } from "../../languages/go-template/tokenize.ts";
import type { Destination, Interview, Value } from "../../template.ts";

export const delimiters: Delimiters = ["{{{", "}}}"];

export function defaultPackageName({ root, packageName }: Destination): string {
  return packageName ?? (root === undefined ? "my-project" : basename(root));
}

/** A question, and so recorded: an update in a clone with another folder name must not rename the package. */
export function askPackageName(interview: Interview): Promise<Value> {
  return interview.ask({
    name: "package_name",
    type: "text",
    default: defaultPackageName(interview.destination),
  });
}

/** The folder that a package gets where the user named none. The name may be `owner/repo`. */
export function packageFolder(packageName: Value): string {
  return posix.basename(showValue(packageName));
}

/** The two flags that every script gets. */
export function packageFlags(
  packageName: Value,
  { parent, root }: Destination,
  folder = "",
): [string, Value][] {
  return [
    ["package_name", packageName],
    ["package_path", root ?? join(parent, folder)],
  ];
}
