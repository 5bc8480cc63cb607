import type { JsonValue } from "@bufbuild/protobuf";

/** JSON as a TypeScript expression, laid out as a formatter would leave it. */
export function literal(value: JsonValue, margin = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${margin}  `;
  if (Array.isArray(value)) {
    const items = value.map((item) => literal(item, inner));
    return items.some((item) => item.includes("\n"))
      ? block("[", items, "]", margin)
      : `[${items.join(", ")}]`;
  }
  const members = Object.entries(value).map(
    ([key, member]) => `${propertyName(key)}: ${literal(member, inner)}`,
  );
  const line = `{ ${members.join(", ")} }`;
  if (members.length === 0) return "{}";
  return line.includes("\n") || line.length > 40 ? block("{", members, "}", margin) : line;
}

function block(open: string, items: readonly string[], close: string, margin: string): string {
  return [open, ...items.map((item) => `${margin}  ${item},`), margin + close].join("\n");
}

function propertyName(key: string): string {
  if (key === "__proto__") return '["__proto__"]';
  return /^[A-Za-z_]\w*$/.test(key) ? key : JSON.stringify(key);
}
