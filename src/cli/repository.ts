/** What `new` and `update` add for a repository that is made from a spec or a .proto. */
import { statSync } from "node:fs";
import type { ApiData } from "../factory/data/describe-api.ts";
import { count, printable } from "./show.ts";

/** Whether `source` names a spec or a proto. A folder, and a git address, is a template whatever it ends in. */
export function isApiSource(source: string): boolean {
  if (/^https?:\/\//i.test(source)) return /\.proto($|[?#])/i.test(source);
  if (!/\.(proto|jsonc?|ya?ml)$/i.test(source) || /^[\w+@.-]{2,}:/.test(source)) return false;
  return !statSync(source, { throwIfNoEntry: false })?.isDirectory();
}

/** The methods as `--json` prints them, in the words of the templates' data. */
export function methodsJson({ services }: ApiData): object[] {
  return services.flatMap(({ fullName: service, methods }) =>
    methods.map(({ name, body, reason }) => ({ service, name, body, reason })),
  );
}

/** A line for each method: where its behaviour comes from, or why it is left to the team. */
export function describeMethods(
  { services }: ApiData,
  isShown: (service: string, method: string) => boolean = () => true,
): string[] {
  return services.flatMap(({ name: service, fullName, methods: all }) => {
    const methods = all.filter(({ name }) => isShown(fullName, name));
    if (methods.length === 0) return [];
    const width = Math.max(...methods.map(({ name }) => name.length));
    const left = methods.filter(({ body }) => body === "todo").length;
    const lines = methods.map(({ name, crud, reason }) => {
      const work = crud ? `${crud.action} ${crud.resource.name}` : "from the spec";
      return printable(`  ${name.padEnd(width)}  ${reason === null ? `works  ${work}` : `to do  ${reason}`}`);
    });
    return [
      "",
      `${service}${left === 0 ? "" : `: ${count(left, "method")} left to write, answering UNIMPLEMENTED`}`,
      ...lines,
    ];
  });
}
