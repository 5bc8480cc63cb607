import { type Generated, type GenerateOptions, generate } from "../generate.ts";
import { isRepositoryName, repositoryAddress, withoutGitSuffix } from "../git/github.ts";
import { parseSource } from "../sources/parse-source.ts";

/** As `generate`, but `owner/repo` means GitHub, and is then the package's name. */
export function unpack(options: GenerateOptions): Promise<Generated> {
  const { kind, location, ref } = parseSource(options.source);
  if (kind !== "name" || !isRepositoryName(location)) return generate(options);
  const source = repositoryAddress(location) + (ref === undefined ? "" : `@${ref}`);
  return generate({ ...options, source, packageName: withoutGitSuffix(location) });
}
