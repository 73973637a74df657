package mmq.internal.cli;

import java.util.Collection;
import mmq.core.InputException;
import mmq.internal.text.Names;

/** Insists on a valid name. {@link Names} cannot, since {@code mmq.core} is built on it. */
public final class KnownNames {
  private KnownNames() {}

  /**
   * As {@link Names#find}, for a name that must be valid.
   *
   * @param kind what is being named, for the message: "task"
   * @throws InputException with the complaint of {@link Names#unknown}
   */
  public static String resolve(String kind, String typed, Collection<String> valid) {
    return Names.find(typed, valid)
        .orElseThrow(() -> new InputException(Names.unknown(kind, typed, valid)));
  }
}
