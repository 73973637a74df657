package mmq.task;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.internal.tasks.PlainScenario;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TaskContractTest {
  enum Fault {
    NO_VERSION(Rule.NAMES),
    OPTION_TWICE(Rule.NAMES),
    NO_SEAT(Rule.SPACES),
    UNBOUNDED_ACTION(Rule.SPACES),
    OBSERVATION_OUT_OF_BOUNDS(Rule.OBSERVATIONS),
    OBSERVATION_UNWRITTEN(Rule.OBSERVATIONS),
    OBSERVATION_TOO_LONG(Rule.OBSERVATIONS),
    KEEPS_THE_ACTIONS(Rule.OBSERVATIONS),
    REWARD_NAN(Rule.REWARDS),
    SEAT_ZERO_PAID_APART(Rule.REWARDS),
    IGNORES_EPISODE_LENGTH(Rule.LENGTH),
    COUNTS_ITS_OWN_STEPS(Rule.LENGTH),
    OWN_RANDOMNESS(Rule.REPEATABLE),
    KEEPS_STATE_OVER_RESET(Rule.CLEAN_RESET),
    SHARES_STATE(Rule.INDEPENDENT_WORLDS),
    BOUND_TO_ONE_THREAD(Rule.INDEPENDENT_WORLDS),
    IGNORES_THE_SEED(Rule.VARIED_STARTS),
    DRAWING_MOVES_IT(Rule.LOOKING_IS_HARMLESS),
    OBSERVING_MOVES_IT(Rule.LOOKING_IS_HARMLESS),
    DRAWS_A_MISSING_SEAT(Rule.DRAWING);

    final Rule broken;

    Fault(Rule broken) {
      this.broken = broken;
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFaultIsReportedUnderItsRule(Fault fault) {
    assertThatThrownBy(() -> TaskContract.check(new Walk(fault), Map.of()))
        .isInstanceOf(AssertionError.class)
        .hasMessageStartingWith(fault.broken + ": ");
  }

  @Test
  void withoutAFaultTheTaskPasses() {
    assertThatCode(() -> TaskContract.check(new Walk(null), Map.of("Episode_Length", "7")))
        .doesNotThrowAnyException();
  }

  @Test
  void aFixedStartExcusesNothingElse() {
    TaskContract.checkWithFixedStart(new Walk(Fault.IGNORES_THE_SEED), Map.of());
    assertThatThrownBy(() -> TaskContract.checkWithFixedStart(new Walk(Fault.REWARD_NAN), Map.of()))
        .isInstanceOf(AssertionError.class);
  }

  /** One agent on a line, with at most one fault. */
  private static final class Walk implements Task {
    private final Fault fault;
    private final Thread creator = Thread.currentThread();
    private final AtomicInteger resets = new AtomicInteger();
    private final double[] shared = new double[1];

    Walk(Fault fault) {
      this.fault = fault;
    }

    @Override
    public String name() {
      return fault == Fault.NO_VERSION ? "walk" : "walk-v1";
    }

    @Override
    public String summary() {
      return "Walk.";
    }

    @Override
    public List<Option<?>> options() {
      return fault == Fault.OPTION_TWICE
          ? List.of(EPISODE_LENGTH, EPISODE_LENGTH)
          : List.of(EPISODE_LENGTH);
    }

    @Override
    public Scenario configure(Options options) {
      float reach = fault == Fault.OBSERVATION_OUT_OF_BOUNDS ? 1 : 100;
      Box action = fault == Fault.UNBOUNDED_ACTION ? Box.unbounded(1) : Box.of(1, -1, 1);
      return new PlainScenario(
          fault == Fault.NO_SEAT
              ? List.of()
              : List.of(new Spaces(Box.of(1, -reach, reach), action)),
          fault == Fault.IGNORES_EPISODE_LENGTH ? 25 : options.get(EPISODE_LENGTH),
          new Stage(-1, -1, 1, 1, List.of()),
          /* stepsQuickly= */ true,
          Walker::new);
    }

    private final class Walker implements World {
      private double[] x = fault == Fault.SHARES_STATE ? shared : new double[1];
      private int steps;

      @Override
      public void reset(Rng rng) {
        double kept = fault == Fault.KEEPS_STATE_OVER_RESET ? x[0] / 100 : 0;
        x[0] = fault == Fault.IGNORES_THE_SEED ? 0 : kept + rng.nextDouble();
        x[0] += fault == Fault.OWN_RANDOMNESS ? resets.incrementAndGet() : 0;
        steps = 0;
      }

      @Override
      public double step(double[][] actions, Rng rng) {
        if (fault == Fault.BOUND_TO_ONE_THREAD && !Thread.currentThread().equals(creator)) {
          throw new IllegalStateException("wrong thread");
        }
        x[0] += actions[0][0];
        x = fault == Fault.KEEPS_THE_ACTIONS ? actions[0] : x;
        steps++;
        return fault == Fault.REWARD_NAN ? Double.NaN : x[0];
      }

      @Override
      public double rewardOf(int seat, double teamReward) {
        return teamReward + (fault == Fault.SEAT_ZERO_PAID_APART ? 1 : 0);
      }

      @Override
      public boolean terminated() {
        return fault == Fault.COUNTS_ITS_OWN_STEPS && steps == 25;
      }

      @Override
      public void observe(int seat, double[] observation) {
        if (fault != Fault.OBSERVATION_UNWRITTEN) {
          observation[fault == Fault.OBSERVATION_TOO_LONG ? 1 : 0] = x[0];
        }
        x[0] += fault == Fault.OBSERVING_MOVES_IT ? 0.01 : 0;
      }

      @Override
      public List<Shape> draw() {
        x[0] += fault == Fault.DRAWING_MOVES_IT ? 0.01 : 0;
        int seat = fault == Fault.DRAWS_A_MISSING_SEAT ? 1 : 0;
        return List.of(Shape.disc(Shape.Role.SEAT, seat, x[0], 0, 0.1));
      }
    }
  }
}
