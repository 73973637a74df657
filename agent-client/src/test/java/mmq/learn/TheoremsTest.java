package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.internal.learners.Iddpg;
import mmq.internal.learners.Mmq;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The paper's two theorems, on the learners' own sampling and targets. */
class TheoremsTest {
  @ParameterizedTest
  @CsvSource({"1, 1, 0", "1, 1, 0.9", "5, 0.1, -0.05", "15, 2, 0", "15, 2, 1.9", "50, 3, -2.9"})
  void theNearestOfMSamplesIsCloserThanTheBound(int samples, float u, double best) {
    int trials = 20_000;
    Spaces line = new Spaces(Box.unbounded(1), Box.of(1, -1, 1));
    ReplayAgent host = Seat.agent("mmq hidden-layers=0 samples=0 batch=" + trials, line);
    NextStateModel model = new QuantileModel(host.kit, host.batch, 0);
    Seat.set(host, "lower_quantile_0", 0, 0, -u);
    Seat.set(host, "upper_quantile_0", 0, 0, u);
    float[] drawn = new float[trials];
    model.predict(drawn, drawn);

    float[] nearest = new float[trials];
    Arrays.fill(nearest, Float.MAX_VALUE);
    Rng rng = Rng.of(samples);
    for (int sample = 0; sample < samples; sample++) {
      model.draw(rng, drawn, 0);
      for (int trial = 0; trial < trials; trial++) {
        nearest[trial] = (float) Math.min(nearest[trial], Math.abs(drawn[trial] - best));
      }
    }
    double exact = u / (samples + 1) * (1 + Math.pow(Math.abs(best) / u, samples + 1));
    assertThat(Floats.mean(nearest))
        .isLessThan(2 * u / (samples + 1))
        .isCloseTo(exact, withinPercentage(3));
  }

  // Two seats with three actions each. Both playing action 0 leads to the hall and from there to
  // the goal; one playing it alone falls into the pit; anything else is safe.
  private static final int SAFE = 0;
  private static final int PIT = 1;
  private static final int HALL = 2;
  private static final int GOAL = 3;
  private static final float[] REWARDS = {0, -6, -1, 3};
  private static final int STATES = 4;
  private static final int ROWS = STATES * 9;
  private static final int SWEEPS = 200;
  private static final double DISCOUNT = 0.9;

  private static int next(int state, int own, int other) {
    if (own == 0 && other == 0) {
      return state == HALL || state == GOAL ? GOAL : HALL;
    }
    return own == 0 || other == 0 ? PIT : SAFE;
  }

  @Test
  void maxMaxBackupsReachTheJointOptimumWhereIndependentOnesDoNot() {
    double[] optimum = new double[STATES];
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int row = 0; row < ROWS; row++) {
        int next = next(row / 9, row / 3 % 3, row % 3);
        optimum[row / 9] = Math.max(optimum[row / 9], REWARDS[next] + DISCOUNT * optimum[next]);
      }
    }
    assertThat(optimum).containsExactly(new double[] {26, 26, 30, 30}, within(1e-3));

    double[][] maxMax = solve("mmq samples=3 reward-shift=0");
    double[][] independent = solve("iddpg");
    for (int state = 0; state < STATES; state++) {
      assertThat(maxMax[state][0])
          .isCloseTo(optimum[state], within(1e-3))
          .isGreaterThan(Math.max(maxMax[state][1], maxMax[state][2]));
      assertThat(independent[state][0]).isLessThan(independent[state][1]);
    }
  }

  /**
   * Q-iteration with a learner's targets under uniform play. States are one-hot and networks are
   * linear, so a network's weights are a table. MMQ's candidates are all that the other could do.
   */
  private static double[][] solve(String learner) {
    Spaces spaces = new Spaces(Box.of(STATES, 0, 1), Box.of(1, -1, 1));
    ReplayAgent agent =
        Seat.agent(learner + " hidden-layers=0 batch=" + ROWS + " discount=" + DISCOUNT, spaces);
    float[] candidates = new float[4 * ROWS * STATES];
    for (int row = 0; row < ROWS; row++) {
      int next = next(row / 9, row / 3 % 3, row % 3);
      agent.batch.nextStates[row * STATES + next] = 1;
      agent.batch.rewards[row] = REWARDS[next];
      for (int other = 0; other < 3; other++) {
        candidates[(3 * row + other) * STATES + next(row / 9, row / 3 % 3, other)] = 1;
      }
      candidates[(3 * ROWS + row) * STATES + next] = 1;
    }
    if (agent.rule instanceof Mmq.Rule) {
      Seat.set(agent, "reward", Arrays.copyOf(REWARDS, STATES + 1));
    }
    double[][] q = new double[STATES][3];
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      float[] values = new float[STATES + 2];
      for (int state = 0; state < STATES; state++) {
        values[state] = (float) Arrays.stream(q[state]).max().orElseThrow();
      }
      Seat.set(agent, "target_critic", values);
      float[] targets =
          agent.rule instanceof Mmq.Rule rule
              ? rule.targets(candidates)
              : ((Iddpg.Rule) agent.rule).targets();
      q = new double[STATES][3];
      for (int row = 0; row < ROWS; row++) {
        q[row / 9][row / 3 % 3] += targets[row] / 3;
      }
    }
    return q;
  }
}
