package mmq.internal.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Matches the names that people type against the valid ones. */
public final class Names {
  private static final int MAX_QUOTED = 120;
  private static final int MAX_LISTED = 50;

  private Names() {}

  /** Lower case, with hyphens for underscores. */
  public static String canonical(String name) {
    return name.strip().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The valid name that {@code typed} spells, if any. */
  public static Optional<String> match(String typed, Collection<String> valid) {
    String wanted = canonical(typed);
    return valid.stream().filter(name -> canonical(name).equals(wanted)).findFirst();
  }

  /** The valid name that {@code typed} spells, or that other libraries and the paper call so. */
  public static Optional<String> find(String typed, Collection<String> valid) {
    return match(typed, valid).or(() -> Synonyms.same(canonical(typed), valid));
  }

  /** The one-line complaint about a name that is not valid: what was meant, or what there is. */
  public static String unknown(String kind, String typed, Collection<String> valid) {
    List<String> meant = meant(typed, valid);
    String start = "unknown " + kind + " " + quote(typed);
    if (!meant.isEmpty()) {
      return start + "; did you mean '" + String.join("' or '", meant) + "'?";
    }
    // LEARNER.KEY only repeats KEY.
    List<String> all =
        valid.stream()
            .filter(name -> !name.contains(".") || !valid.contains(name.replaceFirst(".*\\.", "")))
            .distinct()
            .toList();
    if (all.isEmpty()) {
      return start + "; there are none";
    }
    return all.size() > MAX_LISTED ? start : start + "; there are " + String.join(", ", all);
  }

  /** The valid names that {@code typed} may well stand for. A far one would only mislead. */
  public static List<String> meant(String typed, Collection<String> valid) {
    String wanted = canonical(shorten(typed));
    List<String> known = Synonyms.related(wanted, valid);
    if (!known.isEmpty() || Synonyms.isKnown(wanted)) {
      return known;
    }
    // A name that only lacks its ending, such as a task's version, is nearer than any misspelling.
    Optional<String> nearest =
        valid.stream()
            .filter(name -> begins(name, wanted) || isSlip(wanted, canonical(name)))
            .min(
                Comparator.<String, Boolean>comparing(name -> !begins(name, wanted))
                    .thenComparingInt(name -> distance(wanted, canonical(name))));
    return nearest
        .map(List::of)
        .orElseGet(
            () ->
                Synonyms.foreign().stream()
                    .filter(name -> name.length() > 3 && distance(wanted, name) == 1)
                    .flatMap(name -> Synonyms.related(name, valid).stream())
                    .distinct()
                    .toList());
  }

  private static boolean begins(String name, String start) {
    return start.replace("-", "").length() > 1 && name.startsWith(start);
  }

  private static boolean isSlip(String typed, String name) {
    int letters = Math.max(typed.replace("-", "").length(), name.replace("-", "").length());
    return distance(typed, name) <= Math.min(3, Math.max(1, letters / 3));
  }

  /** A user's text in quotes, made fit for a one-line message. */
  public static String quote(String text) {
    return "'" + oneLine(shorten(text)) + "'";
  }

  /** The text with line breaks and terminal control characters turned into spaces. */
  public static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ");
  }

  private static String shorten(String text) {
    return text.length() <= MAX_QUOTED ? text : text.substring(0, MAX_QUOTED) + "...";
  }

  /** How many letters must be added, dropped, replaced or swapped with their neighbour. */
  private static int distance(String from, String to) {
    int[][] edits = new int[from.length() + 1][to.length() + 1];
    for (int i = 0; i <= from.length(); i++) {
      for (int j = 0; j <= to.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int replaced = edits[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(replaced, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
        if (i > 1
            && j > 1
            && from.charAt(i - 1) == to.charAt(j - 2)
            && from.charAt(i - 2) == to.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], 1 + edits[i - 2][j - 2]);
        }
      }
    }
    return edits[from.length()][to.length()];
  }
}
