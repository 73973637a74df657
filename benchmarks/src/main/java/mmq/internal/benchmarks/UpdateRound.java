package mmq.internal.benchmarks;

import java.util.Map;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.agent.Transitions;
import mmq.core.Box;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.internal.learners.LearnerCatalog;
import mmq.net.Backend;

/** An MMQ agent with cn-v1's shapes and default options, fed with random transitions. */
final class UpdateRound {
  private static final String TASK = "cn-v1";
  private static final int OBSERVATION = 8;
  private static final int ACTION = 5;
  private static final int STEPS_PER_ROUND = 50;
  private static final int WARMUP = 20_000;

  private final Rng rng = Rng.of(0);
  private final Agent agent;

  private record Context(String task, Spaces spaces, Options options, long seed, Backend backend)
      implements AgentContext {}

  UpdateRound(Backend backend) {
    Learner mmq = LearnerCatalog.installed().find("mmq");
    Spaces spaces = new Spaces(Box.unbounded(OBSERVATION), Box.of(ACTION, -1, 1));
    Options options = LearnerCatalog.options(mmq, TASK, Map.of());
    agent = mmq.create(new Context(TASK, spaces, options, 0, backend));
    agent.learn(transitions(WARMUP));
  }

  /** Gives the agent as many transitions as bring about one update round. */
  void run() {
    agent.learn(transitions(STEPS_PER_ROUND));
  }

  private Transitions transitions(int rows) {
    float[] states = uniform(rows * OBSERVATION);
    float[] next = uniform(rows * OBSERVATION);
    for (int i = 0; i < next.length; i++) {
      next[i] = 0.9f * states[i] + 0.1f * next[i];
    }
    double[] rewards = new double[rows];
    for (int row = 0; row < rows; row++) {
      rewards[row] = -Math.abs(next[row * OBSERVATION]);
    }
    boolean[] never = new boolean[rows];
    return new Transitions(
        new int[rows], states, uniform(rows * ACTION), rewards, next, never, never);
  }

  private float[] uniform(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = 2 * rng.nextFloat() - 1;
    }
    return values;
  }
}
