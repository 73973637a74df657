package mmq.internal.run;

import java.util.List;
import java.util.Locale;
import mmq.internal.io.Csv;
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

  /** How a match ended whose last evaluation this is. One of no episodes stands for none. */
  public String outcome(long steps) {
    return episodes == 0 ? "finished after " + steps + " steps" : describe();
  }

  public String toCsv() {
    String time = String.format(Locale.ROOT, "%.3f", seconds);
    return Csv.line(
            List.of(step, Numbers.text(meanReturn), Numbers.text(stdReturn), episodes, time))
        .strip();
  }

  /** Parses a row, or throws {@link IllegalArgumentException}. */
  static EvaluationRow parse(List<String> cells) {
    if (cells.size() != 5) {
      throw new IllegalArgumentException("not five cells");
    }
    return new EvaluationRow(
        Numbers.whole(cells.get(0), 0, Long.MAX_VALUE),
        Numbers.real(cells.get(1), -Double.MAX_VALUE, Double.MAX_VALUE),
        Numbers.real(cells.get(2), 0, Double.MAX_VALUE),
        (int) Numbers.whole(cells.get(3), 1, Integer.MAX_VALUE),
        Numbers.real(cells.get(4), 0, Double.MAX_VALUE));
  }
}
