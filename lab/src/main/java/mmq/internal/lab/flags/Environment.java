package mmq.internal.lab.flags;

import org.jspecify.annotations.Nullable;

/** Environment variables. */
public final class Environment {
  private Environment() {}

  /** The variable's value; an empty one counts as unset, which is how compose files pass none. */
  public static @Nullable String get(String name) {
    String value = System.getenv(name);
    return value == null || value.isBlank() ? null : value;
  }
}
