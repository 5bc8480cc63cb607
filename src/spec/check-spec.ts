import { readModelFields } from "./check-fields.ts";
import { modelNameProblem, packageProblem, pluralProblem, repositoryProblem } from "./check-names.ts";
import type { Checker } from "./checker.ts";
import { pluralOf } from "./names.ts";
import { operations, type Spec } from "./spec.ts";
import { specKeys } from "./spec-keys.ts";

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

  const isAnyChosen = operations.some((operation) => keys[operation] === true);
  const switches = operations.map((operation) => [operation, keys[operation] ?? !isAnyChosen] as const);
  if (switches.every(([, isOn]) => !isOn))
    checker.report(["create"], "Every operation is off. Set one to true.");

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
