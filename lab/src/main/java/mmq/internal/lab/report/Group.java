package mmq.internal.lab.report;

import java.util.List;
import java.util.Optional;

/**
 * The runs of one setting, one for each seed, in the order of their seeds.
 *
 * @param paper the published final return, if this is a setting of the paper's
 * @param poolsNamelessAgents whether several runs fell into it whose external agents gave no name
 */
record Group(Label label, List<Run> runs, Optional<Estimate> paper, boolean poolsNamelessAgents) {
  /** The final returns of the runs that have one. */
  double[] finalReturns() {
    return runs.stream().flatMapToDouble(run -> run.finalReturn().stream()).toArray();
  }

  Tally tally() {
    return Tally.of(runs);
  }
}
