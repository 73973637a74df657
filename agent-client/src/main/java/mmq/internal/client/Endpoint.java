package mmq.internal.client;

import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mmq.core.InputException;
import mmq.internal.text.Names;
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
  private static final Pattern ADDRESS =
      Pattern.compile("(?:([\\w.-]+)|\\[([\\p{XDigit}:.]+)]):(\\d{1,5})");

  /** A server at {@code HOST:PORT} with no token and no TLS. */
  public static Endpoint parse(String address) {
    Matcher parts = ADDRESS.matcher(address.strip());
    int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
    if (port < 1 || port > 65_535) {
      throw new InputException("a server's address must be HOST:PORT, not " + Names.quote(address));
    }
    String host = parts.group(1) == null ? parts.group(2) : parts.group(1);
    return new Endpoint(host, port, null, false, null);
  }

  /** {@code HOST:PORT}, and never the token. */
  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
