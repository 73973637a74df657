package mmq.internal.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Environment variables. */
public final class Environment {
  private Environment() {}

  /** The variable's value; an empty one counts as unset, which is how compose files pass none. */
  public static @Nullable String get(String name) {
    String value = System.getenv(name);
    return value == null || value.isBlank() ? null : value;
  }

  /** The PEM file of the certificates that MMQ_TLS_CA tells clients to trust. */
  public static @Nullable Path trustedCertificates() {
    String named = get("MMQ_TLS_CA");
    return named == null ? null : Path.of(named);
  }
}
