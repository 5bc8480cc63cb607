{{{- $m := .model }}}
import os
{{{- if $m.create }}}{{{ range .sampleImports }}}
{{{ . }}}
{{{- end }}}{{{ end }}}

from {{{ .module }}} import {{{ if $m.create }}}{{{ $m.name }}}, {{{ end }}}{{{ $m.name }}}Client

client = {{{ $m.name }}}Client({{{ json .rpcAddress }}}, token=os.environ.get("API_TOKEN"), username="ann")
{{{- if and $m.create $m.retrieve }}}

# Every change from here on, even if the connection breaks.
watch = client.watch()
{{{- end }}}
{{{- if $m.create }}}

created = client.create(
{{{ indent 4 .sample }}}
)
print("created", created.id)
{{{- end }}}
{{{- if $m.retrieve }}}

# Pages are fetched as the loop needs them.
for record in client.list(order_by="record_info.created desc"):
    print("listed", record.id)
{{{- end }}}
{{{- if and $m.create $m.retrieve }}}

with watch:
    for change in watch:
        print("changed", change.record.id)
        break
{{{- end }}}
{{{ if $m.delete }}}
client.delete({{{ if $m.create }}}created.id{{{ else }}}"an-id"{{{ end }}})
{{{- end }}}
client.close()
