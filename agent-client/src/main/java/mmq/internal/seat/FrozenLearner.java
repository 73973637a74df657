package mmq.internal.seat;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.agent.Snapshot;
import mmq.agent.Turn;
import mmq.core.Option;
import mmq.internal.checkpoint.CheckpointFile;
import mmq.internal.client.AgentRecipe;
import mmq.internal.learners.LearnerCatalog;
import mmq.internal.net.Backends;

/**
 * Makes the agent of a checkpoint, which then plays every round as an evaluation and learns
 * nothing. It goes by its learner's name and saves as that would, so its checkpoints are like any
 * other's.
 */
public final class FrozenLearner implements Learner {
  private final CheckpointFile file;
  private final Learner learner;

  private FrozenLearner(CheckpointFile file) {
    this.file = file;
    this.learner = file.naming(() -> LearnerCatalog.installed().find(file.checkpoint().learner()));
  }

  /** Throws an {@link InputException} that names the file if its learner is not installed. */
  public static AgentRecipe recipe(CheckpointFile file, Backends.Choice backend) {
    AgentRecipe recipe =
        new AgentRecipe(new FrozenLearner(file), file.checkpoint().options(), backend);
    var unused = file.naming(() -> recipe.options(""));
    return recipe;
  }

  @Override
  public String name() {
    return learner.name();
  }

  @Override
  public String summary() {
    return learner.summary();
  }

  @Override
  public List<Option<?>> options(String task) {
    return learner.options(task);
  }

  @Override
  public Agent create(AgentContext context) {
    file.requireFit(context.spaces());
    Agent agent = file.naming(() -> learner.create(context));
    file.giveTo(agent::restore);
    return new Frozen(agent);
  }

  private record Frozen(Agent agent) implements Agent {
    @Override
    public float[] act(Turn turn) {
      return agent.act(evaluation(turn));
    }

    @Override
    public float[] act(Turn turn, boolean[] allowed) {
      return agent.act(evaluation(turn), allowed);
    }

    private static Turn evaluation(Turn turn) {
      return new Turn(false, turn.episodeStep(), turn.lanes(), turn.observations());
    }

    @Override
    public boolean isQuickFor(int rows) {
      return agent.isQuickFor(rows);
    }

    @Override
    public void save(Snapshot snapshot) {
      agent.save(snapshot);
    }

    @Override
    public void restore(Snapshot snapshot) {
      agent.restore(snapshot);
    }

    @Override
    public void close() {
      agent.close();
    }
  }
}
