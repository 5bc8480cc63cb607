import type { Spec } from "../spec.ts";
import { protoLayout } from "./layout.ts";
import { actions, type Binding, changeFields, type FieldText, type Method, methods } from "./methods.ts";
import { protoFile } from "./proto-file.ts";
import { block, comment, indent, prose } from "./proto-text.ts";

/** The file that declares the service, with the methods of the operations that are on. */
export function serviceProto(spec: Spec): string {
  const { modelFile, service, change } = protoLayout(spec);
  const enabled = methods.filter(({ operation }) => spec.operations[operation]);
  const { retrieve, update } = spec.operations;
  const about = [
    spec.description ?? `Keeps ${spec.name} records.`,
    ...(spec.tags.length > 0 ? [`Tags: ${spec.tags.join(", ")}`] : []),
  ];
  const actionEnum = block("enum Action", [actions.map((action, number) => `${action} = ${number};`)]);

  return protoFile(spec, {
    name: service,
    imports: [
      "google/api/annotations.proto",
      ...(update ? ["google/protobuf/field_mask.proto"] : []),
      ...(retrieve ? ["google/protobuf/timestamp.proto"] : []),
      modelFile,
    ],
    declarations: [
      [
        ...comment(about.join("\n")),
        ...block(
          `service ${service}`,
          enabled.map((method) => rpc(method, spec)),
        ),
      ],
      ...enabled.flatMap(({ name, request, response }) => [
        block(`message ${name}${spec.name}Request`, fields(request, spec)),
        response ? block(`message ${name}${spec.name}Response`, fields(response, spec)) : [],
      ]),
      retrieve
        ? [
            "// One change to a record.",
            ...block(`message ${change}`, [actionEnum, ...fields(changeFields, spec)]),
          ]
        : [],
    ],
  });
}

function rpc({ name, comment: text, bindings, operation, response }: Method, spec: Spec): string[] {
  const rule = ({ verb, path, hasBody }: Binding): string[] => [
    `${verb}: "/api/v1/${spec.plural}${path}"`,
    ...(hasBody ? ['body: "*"'] : []),
  ];
  const http = bindings.flatMap((binding, index) =>
    index === 0 ? rule(binding) : nested("additional_bindings: ", rule(binding), ""),
  );
  const options = [
    ...(operation === "retrieve" ? ["option idempotency_level = NO_SIDE_EFFECTS;"] : []),
    ...nested("option (google.api.http) = ", http, ";"),
  ];
  const returns = response ? `${name}${spec.name}Response` : `stream ${protoLayout(spec).change}`;
  return [
    ...prose(text),
    ...block(`rpc ${name}(${name}${spec.name}Request) returns (${returns})`, [options]),
  ];
}

/** A message literal, on one line if it has one entry, as `buf format` writes it. */
function nested(head: string, lines: readonly string[], tail: string): string[] {
  return lines.length === 1 ? [`${head}{${lines[0]}}${tail}`] : [`${head}{`, ...indent(lines), `}${tail}`];
}

function fields(texts: readonly FieldText[], spec: Spec): string[][] {
  // Inside the change's message, a model named Action would be hidden by the enum.
  const model = spec.name === "Action" ? `.${spec.package}.Action` : spec.name;
  const types = new Map([
    ["MODEL", model],
    ["CHANGE", protoLayout(spec).change],
  ]);
  return texts.map(([text, declaration]) => [
    ...prose(text),
    `${declaration.replace(/MODEL|CHANGE/, (word) => types.get(word) ?? word)};`,
  ]);
}
