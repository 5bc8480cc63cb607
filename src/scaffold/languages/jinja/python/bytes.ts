// As much of `bytes` as templates use: `name.encode("ascii", "ignore").decode()`, `.hex()` and a length.
import { asText, callable, type Native, native, table } from "./functions.ts";
import { ascii } from "./repr.ts";
import { Fault, Instance, type Value } from "./values.ts";

interface Codec {
  readonly name: BufferEncoding;
  /** The characters that it cannot hold. */
  readonly foreign: RegExp;
}

const utf8: Codec = { name: "utf8", foreign: /[\ud800-\udfff]/gu };
const latin1: Codec = { name: "latin1", foreign: /[^\0-ÿ]/gu };
const codecs = table<Codec>({
  utf8,
  latin1,
  iso88591: latin1,
  ascii: { name: "latin1", foreign: /[^\0-\x7f]/gu },
});

function findCodec(encoding: Value): Codec {
  const codec = codecs.get(asText(encoding).toLowerCase().replace(/[-_]/g, ""));
  if (!codec)
    throw new Fault(`the encoding ${ascii(encoding)} is not supported. Use utf-8, ascii or latin-1.`);
  return codec;
}

function onError(errors: Value, replacement: string): (character: string) => string {
  return (character) => {
    if (errors === "ignore") return "";
    if (errors === "replace") return replacement;
    if (errors === "xmlcharrefreplace") return `&#${character.codePointAt(0)};`;
    if (errors === "backslashreplace") return ascii(character).slice(1, -1);
    throw new Fault(`${ascii(character)} is not in this encoding.`);
  };
}

/** `str.encode`. */
export function encode(text: string): Native {
  return native("encoding? errors?", (encoding = "utf-8", errors = "strict") => {
    const { name, foreign } = findCodec(encoding);
    return bytes(Buffer.from(text.replace(foreign, onError(errors, "?")), name));
  });
}

function bytes(data: Buffer): Instance {
  const methods = table({
    hex: callable(native("", () => data.toString("hex"))),
    decode: callable(
      native("encoding? errors?", (encoding = "utf-8", errors = "strict") => {
        const { name, foreign } = findCodec(encoding);
        return data.toString(name).replace(foreign, onError(errors, "\ufffd"));
      }),
    ),
  });
  return new Instance({
    type: "bytes",
    repr: () => `b${ascii(data.toString("latin1"))}`,
    attribute: (name) => methods.get(name),
    items: () => [...data].map(BigInt),
    size: () => data.length,
    at: (index) => BigInt(data[index] ?? 0),
  });
}
