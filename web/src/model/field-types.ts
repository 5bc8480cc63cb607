// Each type of a spec, as the studio offers it to people who may never have seen a .proto.
import {
  Binary,
  Braces,
  Calendar,
  Clock,
  Coins,
  Hash,
  ListChecks,
  Network,
  Sigma,
  ToggleLeft,
  Type,
} from "@lucide/vue";
import type { Component } from "vue";

type Family = "text" | "number" | "time" | "choice" | "structure";

export interface TypeInfo {
  name: string;
  label: string;
  hint: string;
  icon: Component;
  family: Family;
  /** What `min` and `max` bound, if anything. */
  bounds?: "length" | "value";
  example?: string;
  /** Few models need it, so the menu for a new field leaves it out. */
  isRare?: boolean;
}

const number = { icon: Hash, family: "number", bounds: "value", example: "42" } as const;
const rare = ["uint32", "uint64", "sint32", "sint64", "fixed32", "fixed64", "sfixed32", "sfixed64"];

export const fieldTypes: readonly TypeInfo[] = [
  {
    name: "string",
    label: "Text",
    hint: "Names, notes, codes",
    icon: Type,
    family: "text",
    bounds: "length",
  },
  { ...number, name: "int32", label: "Integer", hint: "Up to two billion" },
  { ...number, name: "int64", label: "Big integer", hint: "64 bits, exact" },
  { ...number, name: "decimal", label: "Decimal", hint: "Money, exact", icon: Coins, example: "12.50" },
  { ...number, name: "double", label: "Number", hint: "Measurements", icon: Sigma, example: "1.5" },
  { name: "bool", label: "Yes or no", hint: "True or false", icon: ToggleLeft, family: "choice" },
  { name: "enum", label: "Choice", hint: "One of a fixed set", icon: ListChecks, family: "choice" },
  {
    name: "date",
    label: "Date",
    hint: "A calendar day",
    icon: Calendar,
    family: "time",
    bounds: "value",
    example: "2026-01-31",
  },
  {
    name: "timestamp",
    label: "Timestamp",
    hint: "A moment in time",
    icon: Clock,
    family: "time",
    bounds: "value",
    example: "2026-01-31T09:30:00Z",
  },
  { name: "object", label: "Object", hint: "A group of fields", icon: Network, family: "structure" },
  {
    name: "json",
    label: "JSON",
    hint: "Any shape",
    icon: Braces,
    family: "structure",
    example: '{"any": "JSON"}',
  },
  {
    name: "bytes",
    label: "Bytes",
    hint: "Binary, as base64",
    icon: Binary,
    family: "text",
    bounds: "length",
    example: "aGVsbG8=",
  },
  { ...number, name: "float", label: "float", hint: "", icon: Sigma, example: "1.5", isRare: true },
  ...rare.map((name) => ({ ...number, name, label: name, hint: "", isRare: true })),
];

export function typeInfo(name: string): TypeInfo {
  return (
    fieldTypes.find((type) => type.name === name) ?? {
      name,
      label: name,
      hint: "",
      icon: Type,
      family: "text",
    }
  );
}
