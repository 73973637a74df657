package mmq.internal.lab.report;

import java.util.List;
import java.util.Optional;

/**
 * The runs of one setting, one for each seed, in the order of their seeds.
 *
 * @param paper the published final return, if this is a setting of the paper's
 */
record Group(Label label, List<Run> runs, Optional<Estimate> paper) {
  /** The final returns of the runs that have one. */
  double[] finalReturns() {
    return runs.stream().flatMapToDouble(run -> run.finalReturn().stream()).toArray();
  }

  long unfinished() {
    return runs.stream().filter(run -> !run.finished()).count();
  }
}
