package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import mmq.agent.Turn;
import mmq.core.Box;
import mmq.core.Spaces;
import mmq.internal.learners.Maddpg;
import mmq.net.Network;
import org.junit.jupiter.api.Test;

class MaddpgTest {
  /**
   * A one-step game in which seat 0 should play 0.5 and seat 1 should play -0.5. Seat 0's action
   * adds to the second reward. Only a critic that sees both seats' rows of the same step can know
   * that.
   */
  @Test
  void criticsSeeEverySeatAndEachSeatSeeksItsOwnReward() {
    Spaces line = new Spaces(Box.of(1, -1, 1), Box.of(1, -1, 1));
    Maddpg maddpg = new Maddpg(List.of(line, line), Seat.simd(), 0);
    Turn training = new Turn(true, 0, new int[1], new float[1]);
    for (int step = 0; step < 20_000; step++) {
      float first = maddpg.act(0, training)[0];
      float second = maddpg.act(1, training)[0];
      maddpg.learn(
          List.of(
              Toy.single(0, first, -Math.pow(first - 0.5, 2), 0, true, false),
              Toy.single(0, second, first - Math.pow(second + 0.5, 2), 0, true, false)));
    }
    Turn evaluation = new Turn(false, 0, new int[1], new float[1]);
    assertThat(maddpg.act(0, evaluation)[0]).isCloseTo(0.5f, within(0.15f));
    assertThat(maddpg.act(1, evaluation)[0]).isCloseTo(-0.5f, within(0.15f));

    Network critic = Seat.network(maddpg.kit, "critic_1");
    float[] values = new float[2];
    critic.predict(new float[] {0, 0.5f, 0, -0.5f, 0, -0.5f, 0, -0.5f}, 2, values);
    assertThat(values).containsExactly(new float[] {0.5f, -0.5f}, within(0.1f));
  }
}
