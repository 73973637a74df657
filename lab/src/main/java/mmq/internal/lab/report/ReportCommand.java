package mmq.internal.lab.report;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mmq report}. */
@Command(
    name = "report",
    description = {
      "Print the final returns of runs, and write a page with curves and playback.",
      "report.html and summary.csv go into the first DIR. Runs may still be in progress."
    },
    footerHeading = "%nExamples:%n",
    footer = {"  mmq report runs/table-1", "  mmq report runs/mine runs/baselines"})
public final class ReportCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(
      arity = "1..*",
      paramLabel = "DIR",
      description = "A run's folder, or a folder with runs at any depth.")
  List<Path> folders;

  @Override
  public Integer call() {
    Reports.writeAndPrint(folders, spec.commandLine().getOut(), spec.commandLine().getErr());
    return 0;
  }
}
