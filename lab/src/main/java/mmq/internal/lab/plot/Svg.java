package mmq.internal.lab.plot;

import java.util.Locale;

/** A drawing whose styles are all attributes, so that every viewer and converter shows the same. */
final class Svg {
  static final String INK = "#1c2430";
  static final String FAINT = "#5f6b7a";
  static final String GRID = "#e6e9ee";
  static final double WIDTH = 440;

  private static final double FONT_SIZE = 12;

  private final StringBuilder body = new StringBuilder();

  /** Adds markup, in which each {@code %s} is a coordinate or a word of our own. */
  void add(String markup, Object... values) {
    Object[] words = values.clone();
    for (int i = 0; i < words.length; i++) {
      if (words[i] instanceof Double value) {
        words[i] = number(value);
      }
    }
    body.append(String.format(Locale.ROOT, markup, words)).append('\n');
  }

  void line(double x1, double y1, double x2, double y2, String colour, double width) {
    add(
        "<line x1='%s' y1='%s' x2='%s' y2='%s' stroke='%s' stroke-width='%s'/>",
        x1, y1, x2, y2, colour, width);
  }

  /**
   * Text on a baseline, in smaller type if it would be wider than {@code room}.
   *
   * @param anchor start, middle or end
   */
  void text(String text, double x, double y, String anchor, String colour, double room) {
    add(
        "<text x='%s' y='%s' text-anchor='%s' fill='%s' font-size='%s'>%s</text>",
        x, y, anchor, colour, FONT_SIZE * Math.min(1, room / widthOf(text)), escaped(text));
  }

  String finish(String title, double height) {
    return ("<svg xmlns='http://www.w3.org/2000/svg' width='%1$s' height='%2$s' viewBox='0 0 %1$s"
            + " %2$s' font-family='Helvetica, Arial, sans-serif'>\n<title>%3$s</title>\n"
            + "<rect width='%1$s' height='%2$s' fill='white'/>\n%4$s</svg>\n")
        .formatted(number(WIDTH), number(height), escaped(title), body);
  }

  /** A generous guess, since the viewer chooses the font. */
  static double widthOf(String text) {
    return FONT_SIZE * text.codePoints().mapToDouble(Svg::ems).sum();
  }

  static String number(double value) {
    return String.format(Locale.ROOT, "%.1f", value);
  }

  private static double ems(int letter) {
    if (letter >= 0x2e80 || "mwMW@%".indexOf(letter) >= 0) {
      return 1;
    } else if ("ijlftr .,:;()[]-'|!".indexOf(letter) >= 0) {
      return 0.34;
    }
    return Character.isUpperCase(letter) ? 0.78 : 0.59;
  }

  /** XML has no way to spell control characters, lone surrogates or U+FFFF. */
  static String escaped(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}]", " ")
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;");
  }
}
