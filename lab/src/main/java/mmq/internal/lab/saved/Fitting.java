package mmq.internal.lab.saved;

import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.core.InputException;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.internal.checkpoint.CheckpointFile;
import mmq.internal.client.AgentRecipe;
import mmq.internal.hosted.HostedTask;
import mmq.internal.learners.LearnerCatalog;
import mmq.internal.match.MatchSettings;
import mmq.internal.net.Backends;
import mmq.internal.run.RunSettings;
import mmq.internal.run.SeatRecord;
import mmq.internal.seat.FrozenLearner;
import mmq.net.Backend;
import mmq.task.Scenario;

/** Tries agents and saved weights on a new run's seats, so that a misfit leaves no run behind. */
public final class Fitting {
  /** Weights that were trained behind this shift and scale mean nothing without them. */
  private static final String INPUT_SCALE = "observation.factor";

  private record Seat(
      String task, Spaces spaces, List<Integer> choices, Options options, Backend backend)
      implements AgentContext {
    @Override
    public long seed() {
      return 0;
    }

    @Override
    public void warn(String message) {} // The run will.
  }

  private Fitting() {}

  /** Throws the {@link InputException} that one of the run's agents would. */
  static void check(RunSettings settings, MatchSettings match) {
    if (settings.origin().isEmpty() && settings.seats().stream().noneMatch(SeatRecord::isSaved)) {
      return;
    }
    try (Scenario scenario = match.configure()) {
      for (int seat = 0; seat < settings.seats().size(); seat++) {
        if (settings.seats().get(seat).isSaved() || Origins.startsFromWeights(settings, seat)) {
          check(settings, match, seat, scenario.seats().get(seat));
        }
      }
    }
  }

  /** The same for one seat of ours, which need take nothing from another run. */
  public static void check(RunSettings settings, MatchSettings match, int seat, Spaces spaces) {
    Backends.Choice cpu = Backends.choose("simd", "cpu");
    SeatRecord player = settings.seats().get(seat);
    CheckpointFile inherited = null;
    AgentRecipe recipe;
    if (player.isSaved()) {
      CheckpointFile file = Origins.source(settings, seat);
      file.requireFit(spaces);
      recipe = FrozenLearner.recipe(file, cpu);
    } else {
      if (Origins.startsFromWeights(settings, seat)) {
        inherited = Origins.source(settings, seat);
        inherited.requireFit(spaces);
        requireHeir(player, inherited);
      }
      recipe =
          new AgentRecipe(LearnerCatalog.installed().find(player.learner()), player.options(), cpu);
    }
    List<Integer> choices =
        match.task() instanceof HostedTask hosted
            ? hosted.offer().seats().get(seat).groups()
            : List.of();
    Options options = recipe.options(settings.task());
    try (Backend backend = Backends.open(cpu);
        Agent agent =
            recipe.learner().create(new Seat(settings.task(), spaces, choices, options, backend))) {
      if (inherited != null) {
        inherited.giveTo(agent::startFrom);
      }
    }
  }

  private static void requireHeir(SeatRecord player, CheckpointFile file) {
    String theirs = file.checkpoint().learner();
    if (!theirs.equals(player.learner()) && file.has(INPUT_SCALE)) {
      throw new InputException(
          "%s cannot start from the weights of %s, which scales its observations"
              .formatted(player.learner(), theirs));
    }
  }
}
