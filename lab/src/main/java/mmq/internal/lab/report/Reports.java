package mmq.internal.lab.report;

import java.nio.file.Path;
import java.util.List;
import mmq.internal.io.AtomicFiles;

/** Writes the report on some runs. */
public final class Reports {
  private Reports() {}

  /** Writes report.html and summary.csv into the first folder; so far only their frames. */
  public static Path write(List<Path> folders) {
    Path page = folders.get(0).resolve("report.html");
    AtomicFiles.write(page, "<!doctype html><title>mmq report</title>\n");
    AtomicFiles.write(
        page.resolveSibling("summary.csv"), "task,options,learner,seeds,mean_return,ci95\n");
    return page;
  }
}
