package mmq.internal.io;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Function;
import mmq.core.UnavailableException;

/** Finds tasks and learners on the class path. */
public final class Plugins {
  private Plugins() {}

  /** Every provider of {@code service} by name, in the order found. Names must be unique. */
  public static <T> Map<String, T> load(Class<T> service, Function<T, String> nameOf) {
    Map<String, T> found = new LinkedHashMap<>();
    try {
      for (T provider : ServiceLoader.load(service)) {
        T other = found.put(nameOf.apply(provider), provider);
        if (other != null) {
          throw new UnavailableException(
              "%s and %s are both named '%s'"
                  .formatted(
                      other.getClass().getName(),
                      provider.getClass().getName(),
                      nameOf.apply(provider)));
        }
      }
    } catch (ServiceConfigurationError e) {
      throw new UnavailableException("cannot load a plug-in: " + e.getMessage(), e);
    }
    return Collections.unmodifiableMap(found);
  }
}
