import { join } from "node:path";
import { expect, it } from "vitest";
import { decodeText, readText } from "../../src/input/read-text.ts";
import { tempDir } from "../support/files.ts";

const text = "name: Café\nplural: 🍰\n";
const utf16 = (content: string) => Buffer.from(content, "utf16le");

it.each([
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
  ["UTF-16 LE", utf16(`\uFEFF${text}`)],
  ["UTF-16 BE", utf16(`\uFEFF${text}`).swap16()],
  ["UTF-16 LE without a mark", utf16(text)],
  ["UTF-16 BE without a mark", utf16(text).swap16()],
  ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
])("reads %s", (_form, bytes) => {
  expect(decodeText(bytes, "a.yaml")).toBe(text);
});

it("refuses a legacy code page at its line", () => {
  expect(() => decodeText(Buffer.from("a: 1\nb: Café\n", "latin1"), "a.yaml")).toThrow(
    "a.yaml:2: this is not UTF-8 text. Save the file as UTF-8.",
  );
});

it("says why a file cannot be read", () => {
  const dir = tempDir({ "big.yaml": Buffer.alloc(5 * 1024 * 1024) });
  expect(() => readText(join(dir, "none.yaml"))).toThrow("it does not exist");
  expect(() => readText(dir)).toThrow("it is a folder");
  expect(() => readText(join(dir, "big.yaml"))).toThrow("over the limit of 4 MiB");
});

it("reads a file in a code page if its words show which, and otherwise refuses it", () => {
  const read = (bytes: string) =>
    readText(join(tempDir({ "a.yaml": Buffer.from(bytes, "latin1") }), "a.yaml"));
  expect(read("a: Caf\xE9 \x96 5 \x80\r\n")).toBe("a: Café – 5 €\n");
  expect(read("a: \xA3\xF3d\x9F\n")).toBe("a: Łódź\n");
  for (const bytes of ["\xCC\xEE\xF1\xEA\xE2\xE0", "Dvo\xF8\xE1k", "Caf\x8E", "Caf\xC3\xA9 Caf\xE9"])
    expect(() => read(`a: ${bytes}\n`)).toThrow("Save the file as UTF-8");
});

it("takes no-break spaces for spaces in the layout, and keeps those in text", () => {
  const dir = tempDir({ "a.yaml": "a:\n\u00A0\u00A0-\u00A0b:\u00A05\u00A0km\n" });
  expect(readText(join(dir, "a.yaml"))).toBe("a:\n  - b: 5\u00A0km\n");
});
