package mmq.internal.lab.device;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Box;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.internal.checkpoint.WriteOnlySnapshot;
import mmq.internal.learners.LearnerCatalog;
import mmq.learn.Settings;
import mmq.net.Backend;
import mmq.net.Network;

/** An agent of mmq at the paper's sizes. What it is shown does not depend on what it does. */
final class SyntheticTraining {
  private static final int STATE = 12;
  private static final int ACTION = 2;
  private static final int[] LANES = {0, 1};
  private static final int WARM_UP_ROUNDS = 4;

  private record Seat(String task, Spaces spaces, Options options, long seed, Backend backend)
      implements AgentContext {}

  private final Agent agent;
  private final long stepsInARound;
  private final Rng rng = Rng.of(2);

  SyntheticTraining(Backend backend) {
    Learner mmq = LearnerCatalog.installed().find("mmq");
    stepsInARound = LearnerCatalog.options(mmq, "", Map.of()).get(Settings.UPDATE_EVERY);
    // A replay that is soon full adds nothing to the memory that is watched.
    String steps = String.valueOf(WARM_UP_ROUNDS * stepsInARound);
    Options options = LearnerCatalog.options(mmq, "", Map.of("warmup", steps, "replay", steps));
    Spaces spaces = new Spaces(Box.of(STATE, -2, 2), Box.of(ACTION, -1, 1));
    agent = mmq.create(new Seat("", spaces, options, 3, backend));
    for (int i = 0; i < WARM_UP_ROUNDS; i++) {
      round();
    }
  }

  /** The ticks from one update to the next, and that update. */
  void round() {
    int rows = LANES.length;
    for (int step = 0; step < stepsInARound; step += rows) {
      float[] states = noise(rng, rows * STATE);
      var unused = agent.act(new Turn(true, 1, LANES, states));
      float[] actions = noise(rng, rows * ACTION);
      float[] next = noise(rng, states.length);
      double[] rewards = new double[rows];
      for (int i = 0; i < next.length; i++) {
        next[i] = states[i] + 0.1f * (next[i] + actions[i / STATE * ACTION + i % ACTION]);
        rewards[i / STATE] -= Math.abs(next[i]) / STATE;
      }
      boolean[] ended = new boolean[rows];
      agent.learn(new Transitions(LANES, states, actions, rewards, next, ended, ended));
    }
  }

  /** How far some rounds move each parameter of each network. */
  Map<String, float[]> changesOver(int rounds) {
    Map<String, float[]> before = parameters();
    for (int i = 0; i < rounds; i++) {
      round();
    }
    Map<String, float[]> changes = parameters();
    changes.forEach(
        (name, values) -> {
          float[] start = Objects.requireNonNull(before.get(name));
          for (int i = 0; i < values.length; i++) {
            values[i] -= start[i];
          }
        });
    return changes;
  }

  static float[] noise(Rng rng, int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) rng.uniform(-1, 1);
    }
    return values;
  }

  private Map<String, float[]> parameters() {
    Parameters parameters = new Parameters();
    agent.save(parameters);
    return parameters.byNetwork;
  }

  /** Keeps only the networks' parameters, and cannot be restored from. */
  private static final class Parameters extends WriteOnlySnapshot {
    final Map<String, float[]> byNetwork = new HashMap<>();

    @Override
    public void putNetwork(String name, Network network) {
      byNetwork.put(name, network.parameters());
    }
  }
}
