/** Which answers are secret, and how the record does without them. */
import type { Question, Value } from "../template.ts";
import type { Answer } from "./interview.ts";
import { isMap, sameValue, showValue } from "./values.ts";

const secretName = /(password|passwd|passphrase|secret|token|(api|secret|private|access)[-_.]?key)$/i;
const switchName = /(^|\.)(use|with|has|add|include|enable|generate)_/i;

/** Only Diecast's own format can mark a secret. In the others, the name has to tell. */
export function isSecret({ secret, type, name }: Question): boolean {
  return secret ?? (type === "text" && hasSecretName(name));
}

function hasSecretName(name: string): boolean {
  return secretName.test(name) && !switchName.test(name);
}

/** The text of the secrets, a line at a time, to be looked for in other answers and in files. */
export function secretsOf(answers: readonly Answer[], which: "all" | "given" = "all"): string[] {
  const find = (value: Value, offered: Value | undefined, secret: boolean): string[] => {
    if (isMap(value)) {
      return [...value].flatMap(([key, member]) =>
        find(member, memberOf(offered, key), secret || hasSecretName(key)),
      );
    }
    if (!secret || value === null || typeof value === "boolean") return [];
    if (value === offered && which === "given") return [];
    // Short text turns up everywhere. A default is public, unless it is long enough to be a random key.
    const shortest = value === offered ? 16 : 4;
    return showValue(value)
      .split(/\r?\n/)
      .filter((line) => line.length >= shortest);
  };
  return answers.flatMap(({ question, value }) => find(value, question.default, isSecret(question)));
}

export interface PublicAnswers {
  /** With null in the place of each withheld answer that was given. */
  readonly answers: ReadonlyMap<string, Value>;
  /** By dotted name. A default comes back by itself; what was given is gone. */
  readonly withheld: ReadonlyMap<string, "given" | "default">;
}

/** Takes out the secrets, and the answers made from them, such as a database URL. */
export function withholdSecrets(all: readonly Answer[]): PublicAnswers {
  const secrets = secretsOf(all);
  const answers = new Map<string, Value>();
  const withheld = new Map<string, "given" | "default">();

  function redact(
    name: string,
    value: Value,
    offered: Value | undefined,
    secret: boolean,
  ): Value | undefined {
    if (isMap(value) && !secret) {
      const members = [...value].flatMap(([key, member]) => {
        const kept = redact(`${name}.${key}`, member, memberOf(offered, key), hasSecretName(key));
        return kept === undefined ? [] : [[key, kept] as const];
      });
      return new Map(members);
    }
    const isTrivial = value === "" || value === null || typeof value === "boolean";
    if (isTrivial || !(secret || secrets.some((text) => showValue(value).includes(text)))) return value;
    const isDefault = offered !== undefined && sameValue(offered, value);
    withheld.set(name, isDefault ? "default" : "given");
    return isDefault ? undefined : null;
  }

  for (const { question, value } of all) {
    const secret = isSecret(question);
    // A choice is the template's own word, even where a password happens to be the same.
    const kept = question.choices && !secret ? value : redact(question.name, value, question.default, secret);
    if (kept !== undefined) answers.set(question.name, kept);
  }
  return { answers, withheld };
}

function memberOf(value: Value | undefined, key: string): Value | undefined {
  return isMap(value) ? value.get(key) : undefined;
}

const standInMark = "diecaststandin";

/**
 * Fills each gap with random text. An update can then render without the secrets, and it leaves their
 * lines alone as it does those of a random key.
 */
export function withStandIns({ answers, withheld }: PublicAnswers): Map<string, Value> {
  const fill = (members: ReadonlyMap<string, Value>, prefix: string): Map<string, Value> =>
    new Map(
      [...members].map(([key, value]): [string, Value] => {
        if (withheld.get(prefix + key) === "given")
          return [key, standInMark + Math.random().toString(36).slice(2)];
        return [key, isMap(value) ? fill(value, `${prefix}${key}.`) : value];
      }),
    );
  return fill(answers, "");
}

export function holdsStandIn(value: Value): boolean {
  return showValue(value).includes(standInMark);
}
