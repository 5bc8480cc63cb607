// APIs whose names and comments each trouble some language. All the specs share a package.

const description = `a */ b\n{{{ .x }}} <script> """ ''' \\u \\N\n+build ignore\ngo:build ignore\n@deprecated end\\`;
const text = (name: string) => ({ name, type: "string", required: true });
const choice = (name: string, ...values: string[]) => ({ name, type: "enum", values, required: true });
const types = "double float int32 int64 uint32 uint64 sint64 fixed32 bool bytes timestamp date decimal json";

const user = [
  ..."class from type order descriptor constructor self kwargs reset proto_reflect get_type dope_1"
    .split(" ")
    .map(text),
  ...["file", "file_bytes", "tags_count"].map(text),
  { ...text("tags"), is_list: true },
  {
    ...choice("kind", "class", "from", "None", "null", "default", "func", "value", "UNRECOGNIZED"),
    description,
  },
  { ...choice("kinds", "constructor", "class"), is_list: true },
  text("kind_value"),
  { name: "object", type: "object", fields: [text("import"), choice("error", "new")], description },
  { name: "items", type: "object", is_list: true, required: true, fields: [text("name")] },
  ...types.split(" ").flatMap((type) => [
    { name: `one_${type}`, type, required: true },
    { name: `many_${type}`, type, required: true, is_list: true },
  ]),
];

const plain = [text("name"), choice("state", "on"), { name: "at", type: "timestamp" }];
const models = "Order Object Error News Chassis String Watch Timestamp";

export const specs = [
  { name: "User", description, fields: user },
  ...models.split(" ").map((name) => ({ name, fields: plain })),
  ...["create", "retrieve", "update", "delete"].map((operation) => ({
    name: `Only${operation}`,
    fields: plain,
    [operation]: true,
  })),
].map((spec) => ({ ...spec, package: "super", repository: "github.com/acme" }));

export const protos = {
  "import/my-api.proto": `edition = "2023";
package import.v1;
import "common/types.proto";
import "diecast/options.proto";
import "google/protobuf/empty.proto";
import "google/type/date.proto";
// ${description.replaceAll("\n", "\n// ")}
service Chat {
  rpc Import(Outer.Inner) returns (common.Thing);
  rpc Close(google.protobuf.Empty) returns (google.protobuf.Empty);
  rpc Up(stream Outer) returns (Outer);
  rpc Down(Outer) returns (stream Outer);
  rpc Both(stream Outer) returns (stream Outer);
}
service Second { rpc get_it(common.Thing) returns (Outer); }
message Outer {
  message Inner { string from = 1 [(diecast.field).required = true]; }
  map<string, Outer> children = 1;
  oneof choice { google.type.Date day = 2; int32 class = 3; }
}`,
  "common/types.proto": `syntax = "proto2";
package common;
option java_package = "org.example.common";
message Thing {
  enum Kind { default = 1; }
  optional Kind kind = 1 [default = default];
  optional string text = 2;
}`,
};
