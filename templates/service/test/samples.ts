import { fromJson } from "@bufbuild/protobuf";
import type { Data } from "../src/business/model.ts";
{{{- range $module, $resources := groupBy "ts.schema.module" .api.resources }}}
import { {{{ template "specifiers" (dict "resources" $resources "types" true) }}} } from "../src/gen/{{{ $module }}}";
{{{- end }}}
{{{ range .api.resources }}}
{{{ if not .sample.valid }}}// To do: give every required field a value that its rules accept.
{{{ end -}}}
export function new{{{ .ts.noun }}}(): {{{ .ts.type.name }}} {
  return fromJson({{{ .ts.schema.name }}}, {{{ indent 2 .sample.code | trim }}});
}

export {{{ if and .parent .parent.noun }}}async {{{ end }}}function stored{{{ .ts.noun }}}(data: Data): Promise<{{{ .ts.type.name }}}> {
{{{- if .parent }}}
  const parent = {{{ template "parent" (dict "parent" .parent "prefix" "") }}};
{{{- end }}}
  return data.{{{ .ts.collection }}}.create(new{{{ .ts.noun }}}(){{{ if .parent }}}, { parent }{{{ end }}});
}
{{{ end -}}}
