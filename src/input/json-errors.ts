/** What can be wrong with JSON, in plain words, under the names that jsonc-parser has for it. */
export const jsonErrors = {
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma",
  CloseBraceExpected: "expected }",
  CloseBracketExpected: "expected ]",
  EndOfFileExpected: "expected nothing more",
  UnexpectedEndOfString: "a string is not closed",
  InvalidCharacter: "a control character in a string needs an escape, such as \\t",
  InvalidEscapeCharacter: "unknown escape; write a backslash as \\\\",
  InvalidUnicode: "\\u needs four hexadecimal digits",
  InvalidCommentToken: "JSON has no comments",
  InvalidSymbol: "unexpected characters; keys and text go in double quotes",
};

export function describeJsonError(name: string): string {
  const reasons: Record<string, string> = jsonErrors;
  return reasons[name] ?? jsonErrors.InvalidSymbol;
}
