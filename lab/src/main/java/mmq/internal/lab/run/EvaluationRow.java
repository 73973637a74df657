package mmq.internal.lab.run;

import java.util.Locale;
import mmq.internal.text.Numbers;

/** One row of {@code evaluations.csv}. Returns are written in full, so they read back exactly. */
public record EvaluationRow(
    long step, double meanReturn, double stdReturn, int episodes, double seconds) {
  public static final String HEADER = "step,mean_return,std_return,episodes,seconds";

  /** The result in words. */
  public String describe() {
    return String.format(
        Locale.ROOT,
        "mean return %.2f (standard deviation %.2f, %d episodes) after %d steps",
        meanReturn,
        stdReturn,
        episodes,
        step);
  }

  public String toCsv() {
    return String.format(
        Locale.ROOT,
        "%d,%s,%s,%d,%.3f",
        step,
        Numbers.text(meanReturn),
        Numbers.text(stdReturn),
        episodes,
        seconds);
  }

  /** Parses a row, or throws {@link IllegalArgumentException}. */
  static EvaluationRow parse(String line) {
    String[] cells = line.replace("\"", "").strip().split("\\s*,\\s*", -1);
    if (cells.length != 5) {
      throw new IllegalArgumentException("not five cells");
    }
    return new EvaluationRow(
        Numbers.whole(cells[0], 0, Long.MAX_VALUE),
        Numbers.real(cells[1], -Double.MAX_VALUE, Double.MAX_VALUE),
        Numbers.real(cells[2], 0, Double.MAX_VALUE),
        (int) Numbers.whole(cells[3], 1, Integer.MAX_VALUE),
        Numbers.real(cells[4], 0, Double.MAX_VALUE));
  }
}
