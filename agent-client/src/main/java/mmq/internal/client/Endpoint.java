package mmq.internal.client;

import java.nio.file.Path;
import mmq.internal.io.Address;
import org.jspecify.annotations.Nullable;

/**
 * A server, and how to be let in.
 *
 * @param trustedCertificates a PEM file; with {@code tls} and without this, the system's are
 *     trusted
 */
public record Endpoint(
    String host,
    int port,
    @Nullable String token,
    boolean tls,
    @Nullable Path trustedCertificates) {
  /** A server at {@code HOST:PORT} with no token and no TLS. */
  public static Endpoint parse(String address) {
    Address parsed = Address.parse(address);
    return new Endpoint(parsed.host(), parsed.port(), null, false, null);
  }

  /** {@code HOST:PORT}, and never the token. */
  @Override
  public String toString() {
    return new Address(host, port).toString();
  }
}
