package mmq.internal.benchmarks;

import java.util.Arrays;
import java.util.List;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.task.Scenario;
import mmq.task.Task;
import mmq.task.World;

/** One seat and no physics, like the dm_env_rpc server that it is compared with. */
public final class EchoTask implements Task, Scenario {
  @Override
  public String name() {
    return "echo-v1";
  }

  @Override
  public String summary() {
    return "Observes its last action's first value.";
  }

  @Override
  public List<Option<?>> options() {
    return List.of();
  }

  @Override
  public Scenario configure(Options options) {
    return this;
  }

  @Override
  public List<Spaces> seats() {
    return List.of(new Spaces(Box.unbounded(8), Box.of(5, -1, 1)));
  }

  @Override
  public int episodeLength() {
    return 25;
  }

  @Override
  public boolean stepsQuickly() {
    return true;
  }

  @Override
  public World newWorld() {
    return new World() {
      private double last;

      @Override
      public void reset(Rng rng) {
        last = 0;
      }

      @Override
      public double step(double[][] actions, Rng rng) {
        last = actions[0][0];
        return last;
      }

      @Override
      public void observe(int seat, double[] observation) {
        Arrays.fill(observation, last);
      }
    };
  }
}
