package mmq.internal.lab.check;

import java.util.Map;
import mmq.v1.Phase;
import mmq.v1.Tick;

/**
 * What happens in one launch. Each new difficulty comes alone, so that a failure has one rule to
 * blame. The three ids are of ticks, and 0 is never.
 *
 * @param opensWithEvaluation whether an evaluation round comes before training, as it usually does
 * @param withheld the stream breaks instead of carrying this tick
 * @param repeated the stream breaks and loses the first answer to this tick
 * @param aborted the match is aborted when this tick is answered
 */
record Script(boolean opensWithEvaluation, long withheld, long repeated, long aborted) {
  /** Training, early endings, wider evaluation rounds, and the finish. */
  static final Script CALM = new Script(false, 0, 0, 0);

  static final Script ABORT_ONLY = new Script(false, 0, 0, 2);

  /** Two broken streams and an abort, all in training, where agents explore. */
  static Script stormy(boolean opensWithEvaluation) {
    long first = opensWithEvaluation ? CheckTask.LENGTH + 2 : 1;
    return new Script(opensWithEvaluation, first + 1, first + 2, first + 3);
  }

  boolean endsEarly() {
    return aborted == 0;
  }

  Map<String, String> schedule() {
    return Map.of(
        "steps", String.valueOf(CheckTask.STEPS),
        "lanes", String.valueOf(CheckTask.LANES),
        "evaluate-every", opensWithEvaluation ? "1000" : "0",
        "evaluation-lanes", "7",
        "final-episodes", "11",
        "checkpoint-every", "0",
        "deadline-seconds", "604800");
  }

  /** The rule that is to blame if the agent fails over this tick. */
  Rule ruleOf(Tick tick) {
    if (repeated > 0 && tick.getId() >= repeated) {
      return Rule.REPEATED_TICK;
    } else if (withheld > 0 && tick.getId() >= withheld) {
      return Rule.BROKEN_STREAM;
    } else if (opensWithEvaluation || tick.getPhase() == Phase.PHASE_EVALUATION) {
      return Rule.EVALUATION;
    }
    return tick.getRound() == 0 ? Rule.LANES : Rule.EARLY_ENDINGS;
  }
}
