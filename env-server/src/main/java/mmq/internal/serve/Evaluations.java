package mmq.internal.serve;

import mmq.internal.run.EvaluationRow;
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
}
