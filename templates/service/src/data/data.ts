{{{- $own := false }}}{{{ range .api.resources }}}{{{ if not .fromSpec }}}{{{ $own = true }}}{{{ end }}}{{{ end -}}}
{{{- if .api.resources -}}}
import { type DataLayer{{{ if $own }}}, storeMessages{{{ end }}}{{{ if .api.spec }}}, storeRecords{{{ end }}} } from "@diecast/runtime";
{{{- else -}}}
import type { DataLayer } from "@diecast/runtime";
{{{- end }}}
import type { Data } from "../business/model.ts";
{{{- range $file, $resources := groupBy "ts.file" .api.resources }}}
import { {{{ (index $resources 0).ts.rules }}} } from "../business/rules/{{{ $file }}}.ts";
{{{- end }}}
{{{- range $module, $resources := groupBy "ts.schema.module" .api.resources }}}
import { {{{ template "specifiers" (dict "resources" $resources "types" false) }}} } from "../gen/{{{ $module }}}";
  {{{- if (index $resources 0).fromSpec }}}{{{ with (index $.api.services 0).ts.descriptor }}}
import { {{{ .specifier }}} } from "../gen/{{{ .module }}}";
  {{{- end }}}{{{ end }}}
{{{- end }}}

/** What is kept, in the SQLite, PostgreSQL or MongoDB that `--datastore` names. */
export const data: DataLayer<Data> = {
{{{- range .api.resources }}}
  {{{- if .fromSpec }}}
  {{{ .ts.collection }}}: storeRecords({{{ .ts.schema.name }}}, {
    service: {{{ (index $.api.services 0).ts.descriptor.name }}},
  {{{- else }}}
  {{{ .ts.collection }}}: storeMessages({{{ .ts.schema.name }}}, {
    key: "{{{ .key.property }}}",
    {{{- with .patterns }}}
    patterns: {{{ json . }}},
    {{{- end }}}
    {{{- with .created }}}
    created: "{{{ .property }}}",
    {{{- end }}}
    {{{- with .updated }}}
    updated: "{{{ .property }}}",
    {{{- end }}}
    {{{- with .required }}}
    required: [{{{ range $at, $field := . }}}{{{ if $at }}}, {{{ end }}}"{{{ .property }}}"{{{ end }}}],
    {{{- end }}}
    {{{- with .outputOnly }}}
    outputOnly: [{{{ range $at, $field := . }}}{{{ if $at }}}, {{{ end }}}"{{{ .property }}}"{{{ end }}}],
    {{{- end }}}
  {{{- end }}}
    rules: {{{ .ts.rules }}},
  }),
{{{- end }}}{{{ if .api.resources }}}
{{{ end }}}};
