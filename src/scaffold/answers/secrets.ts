import type { Question, Value } from "../template.ts";
import type { Answer } from "./interview.ts";
import { isMap } from "./values.ts";

const secretName = /(password|passwd|passphrase|secret|token|(api|secret|private|access)[-_.]?key)$/i;
const switchName = /(^|\.)(use|with|has|add|include|enable|generate)_/i;

/** Only Diecast's own format can mark a secret. In the others, the name has to tell. */
export function isSecret({ secret, type, name }: Question): boolean {
  return secret ?? (type === "text" && hasSecretName(name));
}

function hasSecretName(name: string): boolean {
  return secretName.test(name) && !switchName.test(name);
}

/** Anything shorter turns up in ordinary text, and protects nothing. */
const shortestSecret = 4;

/** The text of the secret answers, a line at a time. */
export function secretsOf(answers: readonly Answer[]): string[] {
  const within = (value: Value): Value[] =>
    isMap(value)
      ? [...value].flatMap(([key, member]) => (hasSecretName(key) ? [member] : within(member)))
      : [];
  return answers
    .flatMap(({ question, value }) => (isSecret(question) ? [value] : within(value)))
    .flatMap((value) => (typeof value === "string" ? value.split(/\r?\n/) : []))
    .filter((secret) => secret.length >= shortestSecret);
}
