{{{- $descriptor := .service.ts.descriptor }}}
{{{- $hasTodo := false }}}{{{ $hasStored := false }}}
{{{- range .service.methods }}}{{{ if eq .body "todo" }}}{{{ $hasTodo = true }}}{{{ else }}}{{{ $hasStored = true }}}{{{ end }}}{{{ end -}}}
import assert from "node:assert/strict";
{{{- if $hasTodo }}}
import { fromJson } from "@bufbuild/protobuf";
{{{- end }}}
import { {{{ $descriptor.specifier }}} } from "../src/gen/{{{ $descriptor.module }}}";
{{{- if $hasStored }}}
import * as samples from "./samples.ts";
{{{- end }}}
import { testMethod } from "./support.ts";

const { method } = {{{ $descriptor.name }}};
{{{ range .service.methods }}}
{{{ $test := dict "method" . "name" (print "method." .property) }}}
  {{{- if eq .body "spec" }}}{{{ template "spec test" (dict "method" . "name" $test.name "resource" (index $.api.resources 0)) }}}
  {{{- else if .crud }}}{{{ template "crud test" $test }}}
  {{{- else }}}{{{ template "todo test" $test }}}
  {{{- end }}}
{{{ end -}}}
