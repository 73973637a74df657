package mmq.internal.lab.report;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import mmq.core.InputException;
import mmq.internal.io.AtomicFiles;
import mmq.internal.text.Names;

/** Writes {@code report.html} and {@code summary.csv} for the runs under some folders. */
public final class Reports {
  private record Written(Path page, Table table, List<String> problems) {}

  private Reports() {}

  /**
   * Writes into the first folder, and gives the page's path.
   *
   * @throws InputException if there is no run that can be read
   */
  public static Path write(List<Path> folders) {
    return build(folders).page();
  }

  /** As {@link #write}, and prints the table on {@code out} and all else on {@code err}. */
  public static void writeAndPrint(List<Path> folders, PrintWriter out, PrintWriter err) {
    Written written = build(folders);
    out.print(written.table().plain());
    out.flush();
    written.problems().forEach(problem -> err.println("mmq: " + Names.oneLine(problem)));
    err.println("report: " + written.page());
  }

  private static Written build(List<Path> folders) {
    List<String> problems = new ArrayList<>();
    List<Group> groups = Groups.of(RunSearch.under(folders, problems::add), problems::add);
    if (groups.isEmpty()) {
      throw new InputException(
          "no run to report under "
              + folders.stream().map(Path::toString).collect(Collectors.joining(", "))
              + (problems.isEmpty() ? ": a run's folder has a run.json" : "; " + problems.get(0)));
    }
    Table table = Table.of(groups);
    Path page = folders.get(0).resolve("report.html");
    AtomicFiles.write(page, ReportPage.of(PageData.of(groups, table, problems)));
    AtomicFiles.write(page.resolveSibling("summary.csv"), SummaryCsv.of(groups));
    return new Written(page, table, problems);
  }
}
