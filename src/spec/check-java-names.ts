import { words } from "./keywords.ts";

export function javaCamelCase(name: string): string {
  return name.replace(/(?:^|[^A-Za-z\d]+|(?<=\d))([a-z]?)/g, (_, letter: string) => letter.toUpperCase());
}

const escaped = words(`Class DefaultInstanceForType ParserForType SerializedSize AllFields DescriptorForType
  InitializationErrorString UnknownFields CachedSize`);

/** What follows `get` and `set` in a field's methods. */
export function javaAccessor(field: string): string {
  const name = javaCamelCase(field);
  return escaped.has(name) ? `${name}_` : name;
}
