package mmq.internal.seat;

import java.nio.file.Path;
import mmq.core.InputException;
import mmq.internal.cli.Environment;
import mmq.internal.cli.TokenFlag;
import mmq.internal.client.Connection;
import mmq.internal.client.Endpoint;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags with which a client reaches a server. */
public final class ServerFlags {
  @Option(names = "--server", paramLabel = "HOST:PORT", description = "Default: MMQ_SERVER.")
  @Nullable String address;

  @Mixin TokenFlag token;

  @Option(names = "--tls", description = "Use TLS, trusting the system's certificates.")
  boolean tls;

  @Option(
      names = "--tls-ca",
      paramLabel = "PEM",
      description = "Use TLS, trusting these certificates. Default: MMQ_TLS_CA.")
  @Nullable Path trusted;

  public Connection connect() {
    String server = address == null ? Environment.get("MMQ_SERVER") : address;
    if (server == null) {
      throw new InputException("name the server with --server HOST:PORT, or in MMQ_SERVER");
    }
    return connect(server);
  }

  /** Connects to this address, whatever {@code --server} says. */
  public Connection connect(String server) {
    Endpoint plain = Endpoint.parse(server);
    Path certificates = trusted == null ? Environment.trustedCertificates() : trusted;
    return new Connection(
        new Endpoint(
            plain.host(), plain.port(), token.read(), tls || certificates != null, certificates));
  }
}
