{{{- $descriptor := .service.ts.descriptor -}}}
{{{- with .method -}}}
{{{- if or (not .crud) (index .crud.request.has "refused") -}}}
import { unimplemented } from "@diecast/runtime";
{{{ end -}}}
import type { {{{ $descriptor.specifier }}} } from "../../gen/{{{ $descriptor.module }}}";
import type { Method } from "../model.ts";

{{{ template "jsdoc" .comment -}}}
export const {{{ .ts.function }}}: Method<typeof {{{ $descriptor.name }}}.method.{{{ .property }}}> = async
{{{- if .crud }}}
  {{{- $usesRequest := .crud.request.whole }}}
  {{{- range .crud.request.fields }}}{{{ if or (ne .role "echo") (index $.method.crud.response.has "echo") }}}{{{ $usesRequest = true }}}{{{ end }}}{{{ end }}}
  {{{- " " }}}({{{ if not $usesRequest }}}_{{{ end }}}request, { data }) => {
  {{{- template "body" .crud }}}
{{{- else if .streamsResponses }}} function* (_request{{{ if .streamsRequests }}}s{{{ end }}}, _context) {
  yield unimplemented("{{{ .name }}}");
{{{- else }}} (_request{{{ if .streamsRequests }}}s{{{ end }}}, _context) => {
  return unimplemented("{{{ .name }}}");
{{{- end }}}
};
{{{ end -}}}
