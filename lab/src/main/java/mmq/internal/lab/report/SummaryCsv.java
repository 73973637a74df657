package mmq.internal.lab.report;

import java.util.List;
import mmq.internal.io.Csv;
import mmq.internal.text.Numbers;

/** The contents of {@code summary.csv}: final returns in full, for scripts and spreadsheets. */
final class SummaryCsv {
  private SummaryCsv() {}

  static String of(List<Group> groups) {
    StringBuilder csv =
        new StringBuilder("task,options,learner,seeds,mean_return,ci95,failed,unfinished\n");
    for (Group group : groups) {
      Label label = group.label();
      double[] returns = group.finalReturns();
      csv.append(
          Csv.line(
              List.of(
                  asText(label.task()),
                  asText(label.options()),
                  asText(label.learner()),
                  returns.length,
                  returns.length < 1 ? "" : Numbers.text(Estimate.mean(returns).value()),
                  returns.length < 2 ? "" : Numbers.text(Estimate.mean(returns).halfWidth()),
                  group.tally().failed(),
                  group.tally().unfinished())));
    }
    return csv.toString();
  }

  /** Keeps a spreadsheet from running a name as a formula, even one that splits at semicolons. */
  private static String asText(String name) {
    return name.replaceAll("(^|;)(?=[\\s\"]*[-=+@])", "$1'");
  }
}
