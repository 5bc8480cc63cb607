{{{- $client := (index .services 0).client }}}
import { create{{{ $client }}}Client } from "{{{ .name }}}";

const client = create{{{ $client }}}Client({{{ json .rpcAddress }}}, { token: process.env.API_TOKEN });
{{{- with .method }}}

console.log(await client.{{{ . }}}({}));
{{{- end }}}
