{{{- $m := .model }}}
{{{- if and $m.create .wktImports }}}
import { {{{ join ", " .wktImports }}} } from "@bufbuild/protobuf/wkt";
{{{- end }}}
import { {{{ $m.name }}}Client{{{ if $m.create }}}{{{ range .sampleImports }}}, {{{ . }}}{{{ end }}}{{{ end }}} } from "{{{ .name }}}";

const client = new {{{ $m.name }}}Client({{{ json .restUrl }}}, { token: process.env.API_TOKEN, username: "ann" });
{{{- if and $m.create $m.retrieve }}}

// Every change from here on, even if the connection breaks.
const watch = await client.watch();
{{{- end }}}
{{{- if $m.create }}}

const created = await client.create({{{ .sample }}});
console.log("created", created.id);
{{{- end }}}
{{{- if $m.retrieve }}}

// Pages are fetched as the loop needs them.
for await (const record of client.list({ orderBy: "record_info.created desc" })) {
  console.log("listed", record.id);
}
{{{- end }}}
{{{- if and $m.create $m.retrieve }}}

for await (const change of watch) {
  console.log("changed", change.record?.id);
  break;
}
{{{- end }}}
{{{- if $m.delete }}}

await client.delete({{{ if $m.create }}}created.id{{{ else }}}"an-id"{{{ end }}});
{{{- end }}}
