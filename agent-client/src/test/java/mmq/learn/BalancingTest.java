package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.DoubleStream;
import mmq.agent.Agent;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.core.Spaces;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A pole on a cart (Barto, Sutton and Anderson, 1983). Its long horizon and rare falls make a
 * critic diverge unless its targets are bounded.
 */
class BalancingTest {
  private static final int LENGTH = 500;
  private static final int[] LANE = {0};
  private static final boolean[] ALLOWED = {true, true};

  /** Only some seeds diverge. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void theCriticStaysBoundedOnceThePoleStandsUp(long seed) {
    Spaces spaces = new Spaces(Box.unbounded(4), Box.of(2, 0, 1));
    Agent agent = Seat.agent("mmq-plus budget=200000 choices=2", spaces, Seat.simd(), seed);
    Rng rng = Rng.of(seed);
    for (int steps = 0; steps < 80_000; ) {
      steps += play(agent, true, rng);
    }

    // Returns are scaled to run from −5 to 5, so a critic that always said 0 would lose under 25.
    assertThat(agent.takeMetrics().get("critic_loss")).isLessThan(25);
    assertThat(play(agent, false, rng)).isGreaterThan(LENGTH / 2);
  }

  /** Gives the episode's length. */
  private static int play(Agent agent, boolean training, Rng rng) {
    double[] state = DoubleStream.generate(() -> rng.uniform(-0.05, 0.05)).limit(4).toArray();
    int step = 0;
    for (boolean fallen = false; !fallen && step < LENGTH; step++) {
      float[] seen = floats(state);
      float[] action = agent.act(new Turn(training, step, LANE, seen), ALLOWED).clone();
      push(state, 10 * (action[1] - action[0]));
      fallen = Math.abs(state[0]) > 2.4 || Math.abs(state[2]) > 0.21;
      if (training) {
        boolean[] terminated = {fallen};
        boolean[] truncated = {!fallen && step == LENGTH - 1};
        double[] reward = {1};
        agent.learn(
            new Transitions(LANE, seen, action, reward, floats(state), terminated, truncated),
            ALLOWED,
            ALLOWED);
      }
    }
    return step;
  }

  /** The state is the cart's place and speed, and the pole's angle and spin. */
  private static void push(double[] state, double force) {
    double sin = StrictMath.sin(state[2]);
    double cos = StrictMath.cos(state[2]);
    double shared = (force + 0.05 * state[3] * state[3] * sin) / 1.1;
    double turning = (9.8 * sin - cos * shared) / (2 / 3.0 - 0.05 * cos * cos / 1.1);
    double[] rates = {state[1], shared - 0.05 * turning * cos / 1.1, state[3], turning};
    for (int i = 0; i < state.length; i++) {
      state[i] += 0.02 * rates[i];
    }
  }

  private static float[] floats(double[] state) {
    return new float[] {(float) state[0], (float) state[1], (float) state[2], (float) state[3]};
  }
}
