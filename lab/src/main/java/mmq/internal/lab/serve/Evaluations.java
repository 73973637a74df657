package mmq.internal.lab.serve;

import mmq.internal.lab.run.EvaluationRow;
import mmq.v1.Evaluation;

/** The protocol's evaluations as a run folder holds them. */
public final class Evaluations {
  private Evaluations() {}

  public static EvaluationRow row(Evaluation evaluation) {
    return new EvaluationRow(
        evaluation.getStep(),
        evaluation.getMeanReturn(),
        evaluation.getStdReturn(),
        evaluation.getEpisodes(),
        evaluation.getSeconds());
  }

  /** How a finished match went, in words. An evaluation of no episodes stands for none. */
  public static String outcome(long steps, Evaluation latest) {
    return latest.getEpisodes() == 0
        ? "finished after " + steps + " steps"
        : row(latest).describe();
  }
}
