// Package {{{ .package }}} is a client for {{{ .apiName }}}.
package {{{ .package }}}

import (
	"google.golang.org/grpc"
{{{ range .imports }}}
	"{{{ . }}}"
{{{- end }}}
)
{{{- range .services }}}

// {{{ .client }}}Client calls {{{ .typeName }}}. It is safe for concurrent use.
type {{{ .client }}}Client struct {
	{{{ .pb }}}.{{{ .name }}}Client
	conn *grpc.ClientConn
}

// New{{{ .client }}}Client returns a client for host:port, which connects on its first call.
// TLS is on unless the host is this machine; http:// or https:// before it overrules that.
func New{{{ .client }}}Client(address string, options ...Option) (*{{{ .client }}}Client, error) {
	conn, err := dial(address, settingsOf(options))
	if err != nil {
		return nil, err
	}
	return &{{{ .client }}}Client{ {{{- .pb }}}.New{{{ .name }}}Client(conn), conn}, nil
}

// Close ends the connection, and any call that is still running.
func (c *{{{ .client }}}Client) Close() error { return c.conn.Close() }
{{{- end }}}
