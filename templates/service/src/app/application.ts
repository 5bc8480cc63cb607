import type { Application } from "@diecast/runtime";
import type { Data } from "../business/model.ts";
import { data } from "../data/data.ts";
import { interceptors } from "./interceptors.ts";
{{{- range $file, $services := groupBy "ts.file" .api.services }}}
import { {{{ (index $services 0).ts.variable }}} } from "./services/{{{ $file }}}.ts";
{{{- end }}}

export const application: Application<Data> = {
  name: "{{{ .name }}}",
  rpcPort: {{{ .api.port }}},
{{{- if eq .api.port 8080 }}}
  httpPort: {{{ template "http port" . }}},
{{{- end }}}
  data,
  services: [{{{ range $at, $service := .api.services }}}{{{ if $at }}}, {{{ end }}}{{{ .ts.variable }}}{{{ end }}}],
  interceptors,
};
