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
