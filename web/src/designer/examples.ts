import type { SpecDocument } from "../../../src/studio/wire.ts";

export const examples: readonly SpecDocument[] = [
  {
    name: "Task",
    description: "Something to be done.",
    fields: [
      { name: "title", type: "string", required: true, max: 200 },
      { name: "state", type: "enum", values: ["open", "doing", "done"], default: "open", index: true },
      { name: "assignee", type: "string" },
      { name: "due_on", type: "date", index: true },
      { name: "labels", type: "string", is_list: true },
    ],
  },
  {
    name: "Product",
    description: "An item in a shop's catalogue.",
    fields: [
      { name: "sku", type: "string", is_key: true },
      { name: "title", type: "string", required: true },
      { name: "price", type: "decimal", min: 0, index: true },
      { name: "stock", type: "int32", min: 0, default: 0 },
      { name: "for_sale", type: "bool", default: true },
    ],
  },
  {
    name: "Contact",
    description: "A person, and how to reach them.",
    fields: [
      { name: "full_name", type: "string", required: true },
      { name: "email", type: "string", unique: true, pattern: "^\\S+@\\S+$" },
      { name: "phones", type: "string", is_list: true },
      {
        name: "address",
        type: "object",
        fields: ["street", "city", "country"].map((name) => ({ name, type: "string" })),
      },
    ],
  },
  {
    name: "Reading",
    description: "One measurement from a sensor.",
    fields: [
      { name: "sensor", type: "string", is_key: true },
      { name: "taken_at", type: "timestamp", is_key: true },
      { name: "value", type: "double", required: true },
      { name: "details", type: "json" },
    ],
  },
];
