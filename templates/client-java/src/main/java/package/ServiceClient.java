{{{- $s := .service }}}{{{ $grpc := printf "%sGrpc" $s.name -}}}
package {{{ .package }}};

import {{{ $s.package }}}.{{{ $grpc }}};
import io.grpc.ManagedChannel;

/** A client for {{{ $s.typeName }}}. It is safe to share between threads. */
public final class {{{ $s.client }}}Client implements AutoCloseable {
  private final ManagedChannel channel;

  private {{{ $s.client }}}Client(ClientBuilder<?> settings) {
    channel = Connection.open(settings);
  }

  /**
   * Starts a client for {@code host:port}. TLS is on unless the host is this machine; {@code http://} or
   * {@code https://} before it overrules that.
   */
  public static ClientBuilder<{{{ $s.client }}}Client> builder(String address) {
    return new ClientBuilder<>(address, {{{ $s.client }}}Client::new);
  }

  /** Methods that wait for their answer. */
  public {{{ $grpc }}}.{{{ $s.name }}}BlockingStub blocking() {
    return {{{ $grpc }}}.newBlockingStub(channel);
  }

  /** Methods that return a future. */
  public {{{ $grpc }}}.{{{ $s.name }}}FutureStub future() {
    return {{{ $grpc }}}.newFutureStub(channel);
  }

  /** Methods that take an observer, for every kind of stream. */
  public {{{ $grpc }}}.{{{ $s.name }}}Stub async() {
    return {{{ $grpc }}}.newStub(channel);
  }

  /** Ends the connection, and any call that is still running. */
  @Override
  public void close() {
    channel.shutdownNow();
  }
}
