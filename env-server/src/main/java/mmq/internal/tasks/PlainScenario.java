package mmq.internal.tasks;

import java.util.List;
import java.util.function.Supplier;
import mmq.core.Spaces;
import mmq.task.Scenario;
import mmq.task.Stage;
import mmq.task.World;

/** A scenario in plain Java, whose worlds share nothing that must be freed. */
public record PlainScenario(
    List<Spaces> seats,
    int episodeLength,
    Stage stage,
    boolean stepsQuickly,
    Supplier<World> worlds)
    implements Scenario {
  public PlainScenario {
    seats = List.copyOf(seats);
  }

  @Override
  public World newWorld() {
    return worlds.get();
  }
}
