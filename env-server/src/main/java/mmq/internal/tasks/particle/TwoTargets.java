package mmq.internal.tasks.particle;

import java.util.List;
import mmq.core.Option;
import mmq.core.Options;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Task;

/** Navigation with a choice between a risky target and a safe one. */
public final class TwoTargets implements Task {
  @Override
  public String name() {
    return "cn-two-targets-v1";
  }

  @Override
  public String summary() {
    return "Cooperative navigation with two targets: one pays well but is risky, one is safe.";
  }

  @Override
  public List<Option<?>> options() {
    return Nuisances.after(TwoTargetWorld.TARGET_MIN, TwoTargetWorld.TARGET_MAX, EPISODE_LENGTH);
  }

  @Override
  public Scenario configure(Options options) {
    return Nuisances.addTo(TargetWorld.scenario(options, () -> new Choice(options)), options);
  }

  private static final class Choice extends TwoTargetWorld {
    Choice(Options options) {
      super(options);
    }

    @Override
    double reward() {
      int team = agents.length;
      int insideA = agentsInside(a);
      if (insideA > 0) {
        return team * (insideA == team ? 0 : -3.5);
      }
      return team * (agentsInside(b) == team ? -2.5 : -3);
    }
  }
}
