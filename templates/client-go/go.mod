module {{{ .name }}}

go 1.26.0

require (
{{{- if .usesGoogleTypes }}}
	google.golang.org/genproto v0.0.0-20261110000943-09e21b237f2c
{{{- end }}}
	google.golang.org/genproto/googleapis/api v0.0.0-20261202194610-22e8acf14972
	google.golang.org/genproto/googleapis/rpc v0.0.0-20261202194610-22e8acf14972
	google.golang.org/grpc v1.85.0
	google.golang.org/protobuf v1.36.12
)
