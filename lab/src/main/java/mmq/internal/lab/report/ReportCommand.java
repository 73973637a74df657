package mmq.internal.lab.report;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.OutputFiles;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mmq report}. */
@Command(
    name = "report",
    description = {
      "Print the final returns of runs, and write a page with curves and playback.",
      "report.html and summary.csv go into the first DIR. Runs may still be in progress.",
      "Learners that share two or more tasks are also compared across them."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  mmq report runs/mine runs/baselines",
      "  mmq report runs/table-1 --latex paper/returns.tex --figures paper/figures"
    })
public final class ReportCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(
      arity = "1..*",
      paramLabel = "DIR",
      description = "A run's folder, or a folder with runs at any depth.")
  List<Path> folders;

  @Option(
      names = "--latex",
      paramLabel = "FILE",
      description = "Also write the tables, for \\input. They need no package.")
  @Nullable Path latex;

  @Option(
      names = "--figures",
      paramLabel = "FOLDER",
      description = "Also write each task's curves, and the comparison across tasks, as SVG files.")
  @Nullable Path figures;

  @Option(
      names = "--marl-eval",
      paramLabel = "FILE",
      description = "Also write the finished runs' evaluations as JSON for marl-eval.")
  @Nullable Path marlEval;

  @Override
  public Integer call() {
    PrintWriter err = spec.commandLine().getErr();
    Report report = Report.of(folders);
    Reports.writeAndPrint(report, folders.get(0), spec.commandLine().getOut(), err);
    if (latex != null) {
      write("LaTeX", latex, report.latex());
    }
    if (figures != null) {
      Path folder = figures;
      Figures.all(report).forEach((name, svg) -> write("figure", folder.resolve(name), svg));
    }
    if (marlEval != null) {
      String json = MarlEval.of(report.panels(), note -> err.println("marl-eval: " + note));
      write("marl-eval", marlEval, json);
    }
    return 0;
  }

  private void write(String kind, Path file, String text) {
    AtomicFiles.write(OutputFiles.prepare(file), text);
    spec.commandLine().getErr().println(kind + ": " + file);
  }
}
