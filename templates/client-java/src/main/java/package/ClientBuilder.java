package {{{ .package }}};

import io.grpc.ChannelCredentials;
import io.grpc.ManagedChannelBuilder;
{{{- if .model }}}
import java.time.Duration;
{{{- end }}}
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** The settings of a client. All but the address are optional. */
public final class ClientBuilder<C> {
  private final Function<ClientBuilder<C>, C> factory;
  final String address;
  Supplier<String> token = () -> null;
  ChannelCredentials tls;
  Consumer<ManagedChannelBuilder<?>> channel = builder -> {};
{{{- if .model }}}
  String username = "";
  Duration timeout = Duration.ofSeconds(30);
{{{- end }}}

  ClientBuilder(String address, Function<ClientBuilder<C>, C> factory) {
    this.address = address;
    this.factory = factory;
  }

  /** Sends a bearer token with every call. Null and the empty text are not sent. */
  public ClientBuilder<C> token(String token) {
    return tokenSupplier(() -> token);
  }

  /** Asks for the bearer token before each call, so that it can be renewed. */
  public ClientBuilder<C> tokenSupplier(Supplier<String> token) {
    this.token = token;
    return this;
  }
{{{- if .model }}}

  /** Who the audit trail names for a write. A token's owner takes its place. */
  public ClientBuilder<C> username(String username) {
    this.username = username;
    return this;
  }

  /** How long to wait for each answer. By default 30 seconds. */
  public ClientBuilder<C> timeout(Duration timeout) {
    this.timeout = timeout;
    return this;
  }
{{{- end }}}

  /** For a private CA or a client certificate, from {@link io.grpc.TlsChannelCredentials}. */
  public ClientBuilder<C> tls(ChannelCredentials tls) {
    this.tls = tls;
    return this;
  }

  /** Changes gRPC's own settings, such as interceptors, after the client has made its own. */
  public ClientBuilder<C> channel(Consumer<ManagedChannelBuilder<?>> configure) {
    this.channel = configure;
    return this;
  }

  /** Makes the client, which connects on its first call. */
  public C build() {
    return factory.apply(this);
  }
}
