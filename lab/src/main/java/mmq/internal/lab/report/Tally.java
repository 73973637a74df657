package mmq.internal.lab.report;

import java.util.ArrayList;
import java.util.List;
import mmq.internal.run.RunStatus;

/** How many runs a figure covers, and how many it lacks. */
record Tally(long scored, long failed, long unfinished) {
  static Tally of(List<Run> runs) {
    long failed = runs.stream().filter(run -> run.record().status() == RunStatus.FAILED).count();
    return new Tally(
        runs.stream().filter(run -> run.finalReturn().isPresent()).count(),
        failed,
        runs.stream().filter(run -> !run.finished()).count() - failed);
  }

  /** "5 (+1 failed, +2 unfinished)". */
  String text() {
    return scored + lacking();
  }

  /** What {@link #text} has after its number; empty if every run finished. */
  String lacking() {
    List<String> parts = new ArrayList<>();
    if (failed > 0) {
      parts.add("+" + failed + " failed");
    }
    if (unfinished > 0) {
      parts.add("+" + unfinished + " unfinished");
    }
    return parts.isEmpty() ? "" : " (" + String.join(", ", parts) + ")";
  }
}
