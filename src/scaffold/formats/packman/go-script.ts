import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../input/input-error.ts";
import { makeFolder } from "../../../input/make-folder.ts";
import type { Script } from "../../template.ts";
import { scriptFolder } from "../markers.ts";

const packmanModule = "github.com/securenative/packman";

/** The part of Packman's Go package that scripts use. The real one brings all of Packman's dependencies. */
const standIn = `package packman

import (
	"encoding/json"
	"os"
)

const (
	PackageNameFlag = "package_name"
	PackagePathFlag = "package_path"
)

func ReadFlags() (flags map[string]string) {
	content, err := os.ReadFile(os.Args[1])
	must(err)
	must(json.Unmarshal(content, &flags))
	return flags
}

func WriteReply(reply interface{}) {
	content, err := json.Marshal(reply)
	must(err)
	must(os.WriteFile(os.Args[2], content, 0600))
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
`;

/** Readies the script's module in the template's copy, and returns `runner` with the flags it then needs. */
export function prepareGo(copy: string, source: string, runner: readonly string[]): readonly string[] {
  const folder = join(copy, scriptFolder);
  if (existsSync(join(folder, "vendor"))) return runner;

  // Without a module of its own, the script would belong to the template's go.mod, which is not yet rendered.
  const goMod = join(folder, "go.mod");
  const declared = existsSync(goMod) ? readFileSync(goMod, "utf8") : "module script\n";
  // Only the real package has Unpack and Auth, and a fork that go.mod names may have anything.
  const needsOwnPackage =
    /\.(Unpack|Auth)\(/.test(source) || new RegExp(`${packmanModule}\\s.*=>`).test(declared);
  // The file may be a link, which a write would follow.
  rmSync(goMod, { force: true });
  writeFileSync(goMod, needsOwnPackage ? declared : addStandIn(folder, declared));

  // Packman's templates have no go.sum: the Go of their day wrote one by itself, and today's must be told to.
  const isGoRun = runner[0] === "go" && runner[1] === "run";
  return isGoRun ? runner.toSpliced(2, 0, "-mod=mod") : runner;
}

/** Writes the stand-in beside the script, and returns the go.mod that uses it. */
function addStandIn(folder: string, goMod: string): string {
  const module = join(folder, "_packman");
  makeFolder(join(module, "pkg"));
  writeFileSync(join(module, "go.mod"), `module ${packmanModule}\n`);
  writeFileSync(join(module, "pkg", "packman.go"), standIn);
  const others = goMod.split("\n").filter((line) => !line.split(/\s+/).includes(packmanModule));
  return `${others.join("\n")}\nrequire ${packmanModule} v0.0.0\nreplace ${packmanModule} => ./_packman\n`;
}

/** Packman's first scripts took their flags as arguments. Packman itself no longer runs them. */
export function refuseFirstProtocol({ name, source }: Script): void {
  const imported = new RegExp(`(\\w+)?[ \\t]*"${packmanModule}/pkg"`).exec(source);
  if (imported === null) return;
  const names = imported[1] === undefined || imported[1] === "import" ? "pkg|packman" : imported[1];
  const calls = new RegExp(`^(?!\\s*//).*\\b(?:${names})\\.(?:ParseFlags|Reply)\\(.*`, "gm");
  const changes = [...source.matchAll(calls)].flatMap(([line]) => {
    const changed = line
      .replace(/\bpkg\./, "packman.")
      .replace(/\.ParseFlags\([^)]*\)/, ".ReadFlags()")
      .replace(".Reply(", ".WriteReply(");
    return [`  - ${line.trim()}`, `  + ${changed.trim()}`];
  });
  if (changes.length === 0) return;
  throw new InputError(
    [
      `${name} is written for Packman's first protocol, which Packman has dropped. Change:`,
      ...changes,
      'Then remove the import of "os" if nothing else uses it.',
    ].join("\n"),
  );
}
