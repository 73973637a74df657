package mmq.internal.run;

import mmq.core.InputException;
import mmq.core.Option;
import mmq.internal.text.Names;

/** How many checkpoints each seat keeps, as a user types it and as {@code run.json} spells it. */
public final class KeptCheckpoints {
  public static final int ALL = Integer.MAX_VALUE;

  private static final Option<Integer> COUNT = Option.integer("keep-checkpoints", 2, 1, ALL, "");

  private KeptCheckpoints() {}

  /** Reads a number or {@code all}, or throws an {@link InputException}. */
  public static int parse(String text) {
    try {
      return Names.canonical(text).equals("all") ? ALL : COUNT.parse(text);
    } catch (InputException e) {
      throw new InputException(e.getMessage() + "; `all` keeps every one", e);
    }
  }

  static String text(int kept) {
    return kept == ALL ? "all" : Integer.toString(kept);
  }
}
