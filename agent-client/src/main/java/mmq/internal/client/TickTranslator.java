package mmq.internal.client;

import java.util.Arrays;
import mmq.agent.Agent;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Box;
import mmq.core.Spaces;
import mmq.v1.Answer;
import mmq.v1.Phase;
import mmq.v1.Tick;

/** Turns a seat's ticks into an agent's turns and transitions. It keeps nothing between rounds. */
final class TickTranslator {
  private final Agent agent;
  private final int observationSize;
  private final Box actionSpace;
  private Turn turn = new Turn(true, 0, new int[0], new float[0]);
  private boolean[] allowed = new boolean[0];
  private float[] played = new float[0];

  TickTranslator(Agent agent, Spaces spaces) {
    this.agent = agent;
    this.observationSize = spaces.observation().size();
    this.actionSpace = spaces.action();
  }

  /** Shows the agent what came of its last training actions. */
  void learn(Tick tick) {
    if (tick.getPhase() != Phase.PHASE_TRAINING || tick.getEpisodeStep() == 0) {
      return;
    }
    int rows = tick.getLanesCount();
    float[] next = new float[rows * observationSize];
    for (int i = 0; i < next.length; i++) {
      next[i] = tick.getObservations(i);
    }
    double[] rewards = new double[rows];
    boolean[] terminated = new boolean[rows];
    boolean[] truncated = new boolean[rows];
    for (int row = 0; row < rows; row++) {
      rewards[row] = tick.getRewards(row);
      terminated[row] = tick.getTerminated(row);
      truncated[row] = tick.getTruncated(row);
    }
    agent.learn(
        new Transitions(
            turn.lanes(), turn.observations(), played, rewards, next, terminated, truncated),
        allowed,
        allowedIn(tick, rows, /* endedToo= */ true));
  }

  /** Asks the agent for an action in each lane that goes on, if there is any. */
  Answer act(Tick tick) {
    Answer.Builder answer = Answer.newBuilder().setTick(tick.getId());
    turn = turnOf(tick);
    if (turn.rows() == 0) {
      return answer.build();
    }
    allowed = allowedIn(tick, turn.rows(), /* endedToo= */ false);
    float[] actions = agent.act(turn, allowed);
    played = new float[turn.rows() * actionSpace.size()];
    if (actions.length != played.length) {
      throw new AgentException(
          "the agent gave %d action values for %d lanes of %d each"
              .formatted(actions.length, turn.rows(), actionSpace.size()));
    }
    for (int i = 0; i < played.length; i++) {
      answer.addActions(actions[i]); // Unclipped, so that the server counts or refuses it.
      played[i] = actionSpace.clip(i % actionSpace.size(), actions[i]);
    }
    return answer.build();
  }

  static boolean endsRound(Tick tick) {
    for (int row = 0; row < tick.getLanesCount(); row++) {
      if (goesOn(tick, row)) {
        return false;
      }
    }
    return true;
  }

  private Turn turnOf(Tick tick) {
    int[] lanes = new int[tick.getLanesCount()];
    float[] observations = new float[lanes.length * observationSize];
    int rows = 0;
    for (int row = 0; row < lanes.length; row++) {
      if (goesOn(tick, row)) {
        for (int i = 0; i < observationSize; i++) {
          observations[rows * observationSize + i] =
              tick.getObservations(row * observationSize + i);
        }
        lanes[rows++] = tick.getLanes(row);
      }
    }
    if (rows < lanes.length) {
      lanes = Arrays.copyOf(lanes, rows);
      observations = Arrays.copyOf(observations, rows * observationSize);
    }
    return new Turn(
        tick.getPhase() == Phase.PHASE_TRAINING, tick.getEpisodeStep(), lanes, observations);
  }

  private boolean[] allowedIn(Tick tick, int rows, boolean endedToo) {
    int size = actionSpace.size();
    boolean[] mask = new boolean[rows * size];
    int at = 0;
    for (int row = 0; row < tick.getLanesCount(); row++) {
      if (endedToo || goesOn(tick, row)) {
        boolean present = tick.getAbsentCount() == 0 || !tick.getAbsent(row);
        for (int i = row * size; i < (row + 1) * size; i++) {
          mask[at++] = present && (tick.getActionMaskCount() == 0 || tick.getActionMask(i));
        }
      }
    }
    return mask;
  }

  private static boolean goesOn(Tick tick, int row) {
    return !tick.getTerminated(row) && !tick.getTruncated(row);
  }
}
