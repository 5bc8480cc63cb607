import { ProblemsError } from "../input/problems.ts";
import type { Document } from "../input/read-document.ts";
import { readModelFields } from "./check-fields.ts";
import { modelNameProblem, packageProblem, pluralProblem, repositoryProblem } from "./check-names.ts";
import { Checker } from "./checker.ts";
import { pluralOf } from "./names.ts";
import type { Spec } from "./spec.ts";
import { isOn, operations } from "./spec-document.ts";
import { specKeys } from "./spec-keys.ts";

/** The spec in a document. Throws an error with all its problems. */
export function requireSpec(document: Document): Spec {
  const checker = new Checker(document);
  const spec = checkSpec(checker);
  if (checker.problems.length > 0) throw new ProblemsError(checker.placed());
  return spec;
}

/** Reads the checker's document as a spec. The result is sound only if no problem was reported. */
export function checkSpec(checker: Checker): Spec {
  const required = { name: "Book", fields: "[{ name: title, type: string }]" };
  const keys = checker.readKeys(specKeys, checker.document.value, [], required);
  const check = (
    key: string,
    value: string | undefined,
    problemOf: (value: string) => string | undefined,
  ): void => {
    const problem = value === undefined ? undefined : problemOf(value);
    if (problem !== undefined) checker.report([key], problem);
  };

  const { name = "", description, tags = [] } = keys;
  const ownPackage = keys.package?.toLowerCase();
  const repository = keys.repository?.replace(/^https?:\/\/|\/$/g, "") || undefined;
  check(
    "name",
    keys.name,
    (it) => modelNameProblem(it) ?? (ownPackage ? undefined : packageProblem(it.toLowerCase())),
  );
  check("package", ownPackage, packageProblem);
  check("plural", keys.plural, pluralProblem);
  check("repository", repository, repositoryProblem);
  if (keys.fields?.length === 0)
    checker.report(["fields"], `A model needs a field. Add one, as in ${required.fields}.`);

  const switches = operations.map((operation) => [operation, isOn(keys, operation)] as const);
  if (switches.every(([, on]) => !on)) checker.report(["create"], "Every operation is off. Set one to true.");

  return {
    name,
    package: ownPackage ?? name.toLowerCase(),
    plural: keys.plural ?? pluralOf(name),
    repository,
    description,
    tags,
    operations: Object.fromEntries(switches) as Spec["operations"],
    ...readModelFields(keys, checker),
  };
}
