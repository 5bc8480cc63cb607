{{{- $client := (index .services 0).client }}}
import os

from {{{ .module }}} import {{{ $client }}}Client
{{{- with .method }}}
{{{ .import }}}
{{{- end }}}

with {{{ $client }}}Client({{{ json .rpcAddress }}}, token=os.environ.get("API_TOKEN")) as client:
{{{- with .method }}}
    print(client.{{{ .name }}}({{{ .input }}}()))
{{{- else }}}
    help(client)
{{{- end }}}
