package mmq.internal.lab.check;

import java.util.List;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.task.Scenario;
import mmq.task.Task;
import mmq.task.World;

/**
 * A task for one seat whose lanes end at known steps. Unlike a real task it counts its episodes,
 * which is what lets the check know which rule each tick tries.
 */
final class CheckTask implements Task {
  static final int LENGTH = 4;
  static final int LANES = 3;

  static final Option<String> ENDINGS =
      Option.choice("endings", List.of("on-time", "early"), "Whether some lanes end early.");

  /** The step at which each lane terminates, by round, or 0: first leaving a gap, then all. */
  private static final int[][] EARLY_STEPS = {{0, 0, 0}, {0, 1, 3}, {1, 2, 2}};

  /** Enough for the rounds above and one more, in which the lanes that ended early are back. */
  static final int STEPS = 3 * LANES * LENGTH;

  static boolean endsEarly(int round, int lane, int step) {
    return step > 0
        && lane < LANES
        && round < EARLY_STEPS.length
        && step == EARLY_STEPS[round][lane];
  }

  @Override
  public String name() {
    return "check-v1";
  }

  @Override
  public String summary() {
    return "Repeat the first two values of the observation.";
  }

  @Override
  public List<Option<?>> options() {
    return List.of(ENDINGS);
  }

  @Override
  public Scenario configure(Options options) {
    return new Scenario() {
      private int worlds;

      @Override
      public List<Spaces> seats() {
        return List.of(new Spaces(Box.of(5, -1, 1), Box.of(2, -1, 1)));
      }

      @Override
      public int episodeLength() {
        return LENGTH;
      }

      @Override
      public synchronized World newWorld() {
        return new Echo(worlds++, options.get(ENDINGS).equals("early"));
      }

      @Override
      public boolean stepsQuickly() {
        return true;
      }
    };
  }

  private static final class Echo implements World {
    private final int lane;
    private final boolean early;
    private final double[] state = new double[5];
    private int round = -1;
    private int step;

    Echo(int lane, boolean early) {
      this.lane = lane;
      this.early = early;
    }

    @Override
    public void reset(Rng rng) {
      round++;
      step = 0;
      shuffle(rng);
    }

    @Override
    public double step(double[][] actions, Rng rng) {
      double miss = Math.abs(actions[0][0] - state[0]) + Math.abs(actions[0][1] - state[1]);
      step++;
      shuffle(rng);
      return -miss;
    }

    private void shuffle(Rng rng) {
      for (int i = 0; i < state.length; i++) {
        state[i] = rng.uniform(-1, 1);
      }
    }

    @Override
    public boolean terminated() {
      return early && endsEarly(round, lane, step);
    }

    @Override
    public void observe(int seat, double[] observation) {
      System.arraycopy(state, 0, observation, 0, state.length);
    }
  }
}
