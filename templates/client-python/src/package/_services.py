from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import grpc
{{{ range .imports }}}
{{{ . }}}
{{{- end }}}

from ._connection import Connection, Token
from .proto import {{{ join ", " .stubs }}}
{{{- range .services }}}


class {{{ .client }}}Client(Connection):
    """A client for {{{ .typeName }}}. A call that fails raises grpc.RpcError.

    Args:
        address: host:port, with TLS unless the host is this machine. http:// or https:// overrules that.
        token: A bearer token, or a function that returns one for each call.
        tls: For a private CA or a client certificate, from grpc.ssl_channel_credentials.
        options: gRPC's channel arguments.
    """

    def __init__(
        self,
        address: str,
        *,
        token: Token = None,
        tls: grpc.ChannelCredentials | None = None,
        options: Sequence[tuple[str, Any]] = (),
    ) -> None:
        super().__init__(address, token, tls, options)
        self.stub = {{{ .stubs }}}.{{{ .name }}}Stub(self._channel)
{{{- range .methods }}}

    def {{{ .snake }}}(
        self, {{{ if .streamsIn }}}requests: Iterable[{{{ .input }}}]{{{ else }}}request: {{{ .input }}}{{{ end }}}, *, timeout: float | None = None
    ) -> {{{ if .streamsOut }}}Iterator[{{{ .output }}}]{{{ else }}}{{{ .output }}}{{{ end }}}:
        return self.stub.{{{ .name }}}({{{ if .streamsIn }}}iter(requests){{{ else }}}request{{{ end }}}, timeout=timeout)
{{{- end }}}
{{{- end }}}
