package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import mmq.agent.Agent;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.core.Spaces;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HazardsTest {
  private static List<String> warnings(String learner, double offset, double unit, boolean ends) {
    Spaces line = new Spaces(Box.unbounded(1), Box.of(1, -1, 1));
    Seat seat = Seat.of(learner + " hidden=2", line, Seat.simd(), 0);
    Agent agent = Seat.learner(learner).create(seat);
    Rng rng = Rng.of(1);
    for (int step = 0; step < 1200; step++) {
      agent.learn(Toy.single(0, 0, 0, offset + unit * rng.gaussian(), ends, !ends));
    }
    return seat.warnings();
  }

  @ParameterizedTest
  @CsvSource({"mmq, true, 1", "mmq, false, 0", "iddpg, true, 0", "i2q reward-shift=-1, true, 1"})
  void aShiftThatMeetsATerminationIsMentionedOnce(String learner, boolean ends, int count) {
    assertThat(warnings(learner, 0, 1, ends)).hasSize(count).allMatch(w -> w.contains("shift"));
  }

  @ParameterizedTest
  @CsvSource({"0, 1, 0", "0, 10, 0", "3, 0, 0", "0, 0, 0", "0, 300, 1", "-900, 1, 1", "0, 1e-3, 1"})
  void observationsInOtherUnitsAreMentionedOnce(double offset, double unit, int count) {
    assertThat(warnings("iddpg", offset, unit, false))
        .hasSize(count)
        .allMatch(warning -> warning.contains("observation") && warning.contains("mmq-plus"));
  }
}
