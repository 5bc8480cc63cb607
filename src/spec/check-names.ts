// Each function says why a name cannot be used and what to write instead, or returns nothing.
import { protoCamelCase } from "@bufbuild/protobuf/reflect";
import { pythonKeywords } from "./keywords.ts";
import { nearestName, pascalCase, snakeCase } from "./names.ts";
import { namePattern } from "./spec-keys.ts";

/** File names and most databases end at about this length. */
const maxNameLength = 128;

function lengthProblem(name: string): string | undefined {
  return name.length > maxNameLength
    ? `A name can have at most ${maxNameLength} characters. Shorten it.`
    : undefined;
}

export function modelNameProblem(name: string): string | undefined {
  if (!/^[A-Z][A-Za-z0-9]*$/.test(name)) {
    return `A model's name is letters and digits, with a capital first. Write ${nearestName(name, pascalCase, "Model")}.`;
  }
  if (pythonKeywords.has(name))
    return `${name} is a keyword in Python, so no client library could have this class. Choose another name.`;
  if (name === "Builder" || name === "Enum")
    return `A Java client library has classes named ${name} inside the model's, which Java forbids. Choose another name.`;
  if (name === "RecordInfo")
    return "RecordInfo is the message of every model's record_info. Choose another name.";
  return lengthProblem(name);
}

export function packageProblem(name: string): string | undefined {
  if (!/^[a-z][a-z0-9_]*(\.[a-z][a-z0-9_]*)*$/.test(name)) {
    const fix = name.split(".").map((part) => nearestName(part, snakeCase, "v"));
    return `A package is names of letters, digits and _, with dots between them. Write ${fix.join(".")}.`;
  }
  const taken = name.split(".").find((part) => ["google", "grpc", "diecast"].includes(part));
  if (taken === undefined) return lengthProblem(name);
  return `The package name "${taken}" belongs to the protos that every service imports. Set another package.`;
}

export function pluralProblem(plural: string): string | undefined {
  if (/^sqlite_/i.test(plural))
    return "SQLite keeps the names that start with sqlite_. Choose another plural.";
  if (/^[A-Za-z][\w-]*$/.test(plural)) return lengthProblem(plural);
  return `A plural is one URL segment of letters, digits, - and _. Write ${nearestName(plural, snakeCase, "all")}.`;
}

export function repositoryProblem(repository: string): string | undefined {
  if (/^[A-Za-z0-9][\w.-]*(\/[\w~-][\w.~-]*)*$/.test(repository)) return undefined;
  return "Write a host and a path, with no scheme and no port, such as github.com/acme.";
}

/** Every JavaScript object has these, and protobuf-es does not escape them as it does `constructor`. */
const inherited = ["hasOwnProperty", "isPrototypeOf", "propertyIsEnumerable", "toLocaleString"];

export function fieldNameProblem(name: string): string | undefined {
  if (!namePattern.test(name)) {
    return `A name starts with a letter and has only letters, digits and _. Write ${nearestName(name, snakeCase, "field")}.`;
  }
  if (inherited.includes(protoCamelCase(name)))
    return "JavaScript clients could not read this field. Choose another name.";
  return lengthProblem(name);
}

/** Whether JSON, SQL or generated code would take two fields for one: `dope_1` and `dope1`, `name` and `Name`. */
export function fieldNamesClash(a: string, b: string): boolean {
  const asType = (name: string): string => protoCamelCase(`_${name}`);
  return a.toLowerCase() === b.toLowerCase() || asType(a) === asType(b);
}

/** These would start another statement in a proto's enum, or be the enum's own name. */
const notValues = ["option", "reserved", "Enum"];

export function enumValueProblem(value: string): string | undefined {
  if (notValues.includes(value))
    return `Protobuf cannot have a value named ${value}. Write ${value.toUpperCase()}.`;
  if (namePattern.test(value)) return lengthProblem(value);
  return `A value starts with a letter and has only letters, digits and _. Write ${nearestName(value, snakeCase, "value")}.`;
}

/** Protobuf compares enum values in PascalCase, and without the enum's name before them. */
export function enumValueKey(value: string): string {
  return protoCamelCase(`_${value.toLowerCase().replace(/^e_*n_*u_*m_*(?=[^_])/, "")}`);
}
