import type { {{{ if .api.resources }}}Collection, {{{ end }}}Handler, MethodTypes } from "@diecast/runtime";
{{{- range $module, $resources := groupBy "ts.schema.module" .api.resources }}}
import type { {{{ template "specifiers" (dict "resources" $resources "types" false) }}} } from "../gen/{{{ $module }}}";
{{{- end }}}

/** All that the business layer needs from outside. The data layer provides it. */
{{{- if .api.resources }}}
export interface Data {
{{{- range .api.resources }}}
  readonly {{{ .ts.collection }}}: Collection<typeof {{{ .ts.schema.name }}}{{{ if .key.bigint }}}, bigint{{{ else if contains "32" .key.type }}}, number{{{ end }}}>;
{{{- end }}}
}
{{{- else }}}
export type Data = Record<never, never>;
{{{- end }}}

/** The code behind one method, typed by its descriptor. */
export type Method<Descriptor extends MethodTypes> = Handler<Descriptor, Data>;
