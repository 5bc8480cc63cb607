// Just enough colour for code to be scanned. It yields text and never markup.

export interface Token {
  text: string;
  kind?: "comment" | "key" | "string" | "number" | "keyword";
}

const keywords =
  "syntax|package|import|from|option|message|enum|service|rpc|returns|stream|optional|repeated|reserved|true|false|null|const|await|new|func|var|for|if|return|with|as|try|class|def|export";

const rest = String.raw`(?<key>"(?:[^"\\\n]|\\.)*"(?=\s*:))|(?<string>"(?:[^"\\\n]|\\.)*")|(?<number>(?<![\w.-]|\d:)-?\d+(?:\.\d+)?(?![\w.-]))|(?<keyword>\b(?:${keywords})\b(?![-.]))`;
const pattern = new RegExp(String.raw`(?<comment>(?<=^|\s)(?:\/\/|# ).*)|${rest}`, "gm");

const maxLength = 60_000;

export function highlight(code: string): Token[] {
  if (code.length > maxLength) return [{ text: code }];
  const tokens: Token[] = [];
  let end = 0;
  for (const match of code.matchAll(pattern)) {
    const [kind] = Object.entries(match.groups ?? {}).find(([, text]) => text !== undefined) ?? [];
    tokens.push({ text: code.slice(end, match.index) }, { text: match[0], kind: kind as Token["kind"] });
    end = match.index + match[0].length;
  }
  return [...tokens, { text: code.slice(end) }];
}
