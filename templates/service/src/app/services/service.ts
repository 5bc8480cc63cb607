{{{- $descriptor := .service.ts.descriptor -}}}
{{{- if .service.fromSpec -}}}
import { type Implementation, implementRecords } from "@diecast/runtime";
import type { Data } from "../../business/model.ts";
import { {{{ $descriptor.specifier }}} } from "../../gen/{{{ $descriptor.module }}}";
{{{ with index .api.resources 0 }}}
/** The runtime answers the spec's methods. Their writes pass through business/rules/{{{ .ts.file }}}.ts. */
export const {{{ $.service.ts.variable }}}: Implementation<Data> = implementRecords({{{ $descriptor.name }}}, "{{{ .ts.collection }}}");
{{{ end -}}}
{{{- else -}}}
import { type Implementation, implement } from "@diecast/runtime";
{{{- $model := "import type { Data } from \"../../business/model.ts\";" }}}
{{{- $isModelFirst := lt "model" .service.ts.file }}}
{{{- if $isModelFirst }}}
{{{ $model }}}
{{{- end }}}
{{{- range $file, $methods := groupBy "ts.file" .service.methods }}}
import { {{{ (index $methods 0).ts.function }}} } from "../../business/{{{ $.service.ts.file }}}/{{{ $file }}}.ts";
{{{- end }}}
{{{- if not $isModelFirst }}}
{{{ $model }}}
{{{- end }}}
{{{- $reads := "" }}}
{{{- range .service.methods }}}
  {{{- if and .crud (eq .crud.action "get" "list") (not (and .routes (eq (index .routes 0).method "GET"))) }}}
    {{{- $reads = print $reads ", " .property ": \"read\"" }}}
  {{{- end }}}
{{{- end }}}
import { {{{ $descriptor.specifier }}} } from "../../gen/{{{ $descriptor.module }}}";

export const {{{ .service.ts.variable }}}: Implementation<Data> = implement({{{ $descriptor.name }}}, {
{{{- range .service.methods }}}
  {{{ if ne .property .ts.function }}}{{{ .property }}}: {{{ end }}}{{{ .ts.function }}},
{{{- end }}}
}{{{ if $reads }}}, {
  // Under --auth, a method without a GET route needs the scope `write`, unless it is listed here.
  methods: {{{ template "object" $reads }}},
}{{{ end }}});
{{{ end -}}}
