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

  /** Where mmq keeps this user's keys. */
  public static Path stateFolder() {
    String state = get("XDG_STATE_HOME");
    String home = get("HOME");
    return state != null
        ? Path.of(state, "mmq")
        : Path.of(home != null ? home : System.getProperty("user.home"), ".local/state/mmq");
  }

  /** The PEM file of the certificates that MMQ_TLS_CA tells clients to trust. */
  public static @Nullable Path trustedCertificates() {
    String named = get("MMQ_TLS_CA");
    return named == null ? null : Path.of(named);
  }
}
