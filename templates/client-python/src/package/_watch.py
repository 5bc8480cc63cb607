{{{- $n := .model.name -}}}
from __future__ import annotations

import random
import threading
from typing import Any

import grpc

from .proto import {{{ .serviceModule }}} as api

# Failures that time may mend. OUT_OF_RANGE is not one: the changes that were missed are gone.
_PASSING = {
    grpc.StatusCode.ABORTED,
    grpc.StatusCode.CANCELLED,
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.INTERNAL,
    grpc.StatusCode.RESOURCE_EXHAUSTED,
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.UNKNOWN,
}
_FIRST_DELAY = 0.1
_MAX_DELAY = 5.0


class {{{ $n }}}Watch:
    """Changes in commit order, each once. It reconnects by itself.

    Attributes:
        cursor: Where the watch stands. Keep it to go on from there in a later run.
    """

    def __init__(self, stub: Any, cursor: str, timeout: float | None) -> None:
        self.cursor = cursor
        self._stub = stub
        self._timeout = timeout
        self._closed = threading.Event()
        self._is_open = False
        # The first connection is not tried again, so that a wrong address or token shows at once.
        self._open()

    def close(self) -> None:
        """Ends the loop over the watch, without an error. Any thread may call it."""
        self._closed.set()
        self._call.cancel()

    def __enter__(self) -> {{{ $n }}}Watch:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> {{{ $n }}}Watch:
        return self

    def __next__(self) -> api.{{{ $n }}}ChangeEntry:
        delay = _FIRST_DELAY
        while not self._closed.is_set():
            try:
                if not self._is_open:
                    self._open()
                change = next(self._call, None)
                if change is not None:
                    self.cursor = change.cursor
                    return change
            except grpc.RpcError as error:
                # A token that expires under an open stream may have a successor.
                has_expired = self._is_open and error.code() == grpc.StatusCode.UNAUTHENTICATED
                if error.code() not in _PASSING and not has_expired:
                    raise
            self._is_open = False
            self._closed.wait(random.uniform(delay / 2, delay))
            delay = min(delay * 2, _MAX_DELAY)
        raise StopIteration

    def _open(self) -> None:
        self._call = call = self._stub.Watch(api.Watch{{{ $n }}}Request(cursor=self.cursor))
        if self._closed.is_set():
            call.cancel()
        # A deadline would end the whole stream, and only its start is to be limited.
        timer = threading.Timer(self._timeout or threading.TIMEOUT_MAX, call.cancel)
        timer.daemon = True
        timer.start()
        try:
            start = dict(call.initial_metadata() or ()).get("{{{ .model.cursorHeader }}}")
            if start is None:
                # A call that was refused has no headers, and reading it raises the reason.
                next(call, None)
                call.cancel()
                raise ConnectionError("The stream did not say where it starts.")
        finally:
            timer.cancel()
        self.cursor = start
        self._is_open = True
