package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import mmq.agent.Agent;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.core.Spaces;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One of three signs shows at the start, and must be named after 20 steps without it. */
@Tag("slow")
class MemoryTest {
  private static final int DELAY = 20;
  private static final int LANES = 16;
  private static final int ROUNDS = 200;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ippo variant=modern evaluation-actions=greedy",
        "tandem evaluation-actions=greedy",
        "idqn"
      })
  void aSignIsKeptFor20StepsWithMemoryAndNotWithout(String learner) {
    assertThat(scoreAfterTraining(learner + " memory=gru")).isGreaterThan(0.95);
    assertThat(scoreAfterTraining(learner + " memory=none")).isLessThan(0.45);
  }

  /** Trains for the whole budget, or until the task is solved. */
  private static double scoreAfterTraining(String learner) {
    String text = learner + " choices=3 budget=" + ROUNDS * LANES * (DELAY + 1);
    Agent agent = Seat.agent(text, new Spaces(Box.of(4, 0, 1), Box.of(3, 0, 1)), Seat.simd(), 1);
    Rng rng = Rng.of(1);
    for (int round = 0; round < ROUNDS; round++) {
      play(agent, true, LANES, rng);
      if (round % 10 == 9 && play(agent, false, 30, rng) == 1) {
        break;
      }
    }
    return play(agent, false, 300, rng);
  }

  private static double play(Agent agent, boolean training, int count, Rng rng) {
    int[] lanes = IntStream.range(0, count).toArray();
    int[] signs = IntStream.range(0, count).map(lane -> rng.nextInt(3)).toArray();
    double total = 0;
    for (int step = 0; step <= DELAY; step++) {
      float[] actions = agent.act(new Turn(training, step, lanes, observe(signs, step)));
      double[] rewards = new double[count];
      boolean[] terminated = new boolean[count];
      for (int lane = 0; lane < count && step == DELAY; lane++) {
        rewards[lane] = actions[3 * lane + signs[lane]];
        terminated[lane] = true;
        total += rewards[lane];
      }
      if (training) {
        agent.learn(
            new Transitions(
                lanes,
                observe(signs, step),
                actions,
                rewards,
                observe(signs, step + 1),
                terminated,
                new boolean[count]));
      }
    }
    return total / count;
  }

  /** The sign, and a flag that says when to name it. */
  private static float[] observe(int[] signs, int step) {
    float[] observations = new float[4 * signs.length];
    for (int lane = 0; lane < signs.length; lane++) {
      observations[4 * lane + signs[lane]] = step == 0 ? 1 : 0;
      observations[4 * lane + 3] = step == DELAY ? 1 : 0;
    }
    return observations;
  }
}
