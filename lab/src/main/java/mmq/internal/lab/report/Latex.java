package mmq.internal.lab.report;

import java.text.Normalizer;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Spells any text in ASCII that every LaTeX engine sets, with no package. */
final class Latex {
  /** TeX stops at a box of about six metres, and at a very long line of input. */
  private static final int LONGEST = 300;

  private static final Pattern LETTER = Pattern.compile("\\X");

  private static final Map<Character, String> ACCENTS =
      Map.ofEntries(
          Map.entry('\u0300', "`"),
          Map.entry('\u0301', "'"),
          Map.entry('\u0302', "^"),
          Map.entry('\u0303', "~"),
          Map.entry('\u0304', "="),
          Map.entry('\u0306', "u"),
          Map.entry('\u0307', "."),
          Map.entry('\u0308', "\""),
          Map.entry('\u030a', "r"),
          Map.entry('\u030b', "H"),
          Map.entry('\u030c', "v"),
          Map.entry('\u0327', "c"));

  private static final String SYMBOLS = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ±×≤≥∞";
  private static final String[] SYMBOL_NAMES =
      ("alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
              + " upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega pm"
              + " times leq geq infty")
          .split(" ", -1);

  private static final String LETTERS = "ßæÆœŒøØłŁı";
  private static final String[] LETTER_NAMES = "ss ae AE oe OE o O l L i".split(" ", -1);

  private Latex() {}

  static String text(String text) {
    StringBuilder latex = new StringBuilder();
    Matcher letters = LETTER.matcher(Normalizer.normalize(text, Normalizer.Form.NFKD));
    int room = LONGEST;
    while (letters.find()) {
      room -= letters.group().length();
      if (room < 0) {
        return latex + "\\ldots{}";
      }
      latex.append(letter(letters.group()));
    }
    // Two hyphens would become a dash.
    return latex.toString().replaceAll("-(?=-)", "-{}");
  }

  static String number(String cell) {
    return cell.replace("%", "\\%").replace("±", "$\\pm$").replace("-", "$-$");
  }

  /** Whole lines of comment. */
  static String comment(String text) {
    return text.replaceAll("[^ -~]", "?").replaceAll("(.{1,98})(?: |$)|(.{98})", "% $1$2\n");
  }

  private static String letter(String letter) {
    char base = letter.charAt(0);
    if (letter.length() == 2 && letter.matches("[A-Za-z].")) {
      String accent = ACCENTS.get(letter.charAt(1));
      if (accent != null) {
        return "\\" + accent + "{" + base + "}";
      }
    }
    StringBuilder latex = new StringBuilder();
    letter.codePoints().forEach(point -> latex.append(character(point)));
    return latex.toString();
  }

  private static String character(int c) {
    if (SYMBOLS.indexOf(c) >= 0) {
      return "$\\" + SYMBOL_NAMES[SYMBOLS.indexOf(c)] + "$";
    } else if (LETTERS.indexOf(c) >= 0) {
      return "\\" + LETTER_NAMES[LETTERS.indexOf(c)] + "{}";
    }
    return switch (c) {
      case '#', '$', '%', '&', '_', '{', '}' -> "\\" + Character.toString(c);
      case '\\' -> "\\textbackslash{}";
      case '^' -> "\\textasciicircum{}";
      case '~' -> "\\textasciitilde{}";
      case '|' -> "\\textbar{}";
      case '<' -> "\\textless{}";
      case '>' -> "\\textgreater{}";
      case '`' -> "\\`{}";
      case '"' -> "\\texttt{\\char34}"; // Some of babel's languages make a command of it.
      // At the start of a row, these would be read as arguments of the line break before.
      case '[', '*' -> "{" + Character.toString(c) + "}";
      default -> c >= ' ' && c <= '~' ? Character.toString(c) : "{[}U+%04X]".formatted(c);
    };
  }
}
