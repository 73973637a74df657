package mmq.learn;

import java.util.stream.IntStream;
import mmq.agent.Agent;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Rng;

/** A world for the spaces {@link Seat#ODD} in which each tick depends on its number alone. */
final class Toy {
  private Toy() {}

  static Turn turn(boolean training, int tick, int lanes) {
    Rng rng = Rng.of(tick, 0);
    float[] observations = new float[3 * lanes];
    for (int i = 0; i < observations.length; i++) {
      observations[i] = rng.nextFloat();
    }
    return new Turn(training, 0, IntStream.range(0, lanes).toArray(), observations);
  }

  static Transitions outcome(int tick, Turn turn, float[] actions) {
    Rng rng = Rng.of(tick, 1);
    int lanes = turn.rows();
    float[] next = new float[3 * lanes];
    double[] rewards = new double[lanes];
    boolean[] terminated = new boolean[lanes];
    for (int lane = 0; lane < lanes; lane++) {
      for (int i = 0; i < 3; i++) {
        double moved = 0.1 * actions[2 * lane] + rng.uniform(-0.1, 0.1);
        next[3 * lane + i] =
            Seat.ODD.observation().clip(i, (float) (turn.observations()[3 * lane + i] + moved));
      }
      rewards[lane] = next[3 * lane] - 0.1 * actions[2 * lane + 1];
      terminated[lane] = rng.nextInt(5) == 0;
    }
    return new Transitions(
        turn.lanes(), turn.observations(), actions, rewards, next, terminated, new boolean[lanes]);
  }

  /** Trains on some ticks, and returns the last actions. */
  static float[] train(Agent agent, int fromTick, int toTick, int lanes) {
    float[] actions = {};
    for (int tick = fromTick; tick < toTick; tick++) {
      Turn turn = turn(true, tick, lanes);
      actions = agent.act(turn).clone();
      agent.learn(outcome(tick, turn, actions));
    }
    return actions;
  }

  static float[] evaluate(Agent agent) {
    return agent.act(turn(false, -1, 9)).clone();
  }

  /** One transition of a world with one value in each space. */
  static Transitions single(
      double state, double action, double reward, double next, boolean ended, boolean truncated) {
    return new Transitions(
        new int[1],
        new float[] {(float) state},
        new float[] {(float) action},
        new double[] {reward},
        new float[] {(float) next},
        new boolean[] {ended},
        new boolean[] {truncated});
  }
}
