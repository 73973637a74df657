package mmq.internal.lab.estimate;

import java.util.ArrayList;
import java.util.List;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.agent.RowLog;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.internal.checkpoint.WriteOnlySnapshot;
import mmq.net.Backend;
import mmq.net.Network;

/** Counts what a new agent saves, which shows what it will come to hold. */
final class AgentParts extends WriteOnlySnapshot {
  /** A {@link RowLog} that is still empty. */
  record Log(String name, int width, int capacity) {}

  final List<Log> logs = new ArrayList<>();

  /** Of the networks that have an optimiser. */
  long trainedParameters;

  long targetParameters;

  /** Saved as plain arrays, which the parameters of a graph are too. */
  long otherValues;

  private record Context(
      String task,
      Spaces spaces,
      List<Integer> choices,
      List<AgentContext.Member> members,
      Options options,
      Backend backend)
      implements AgentContext {
    @Override
    public long seed() {
      return 0;
    }

    @Override
    public void warn(String message) {} // The run will.
  }

  /** Has no parts if the agent cannot be built here. The run then says why. */
  static AgentParts of(Learner learner, Options options, String task, TrialSeat seat) {
    AgentParts parts = new AgentParts();
    try (Backend backend = new ShapeBackend();
        Agent agent =
            learner.create(
                new Context(
                    task, seat.spaces(), seat.choices(), seat.members(), options, backend))) {
      agent.save(parts);
      return parts;
    } catch (RuntimeException | OutOfMemoryError | LinkageError e) {
      return new AgentParts();
    }
  }

  @Override
  public void putFloats(String name, float[] values) {
    otherValues += values.length;
  }

  @Override
  public void putNetwork(String name, Network network) {
    if (name.contains("target")) {
      targetParameters += network.layers().parameterCount();
    } else {
      trainedParameters += network.layers().parameterCount();
    }
  }

  @Override
  public void putLog(String name, RowLog log) {
    logs.add(new Log(name, log.width(), log.capacity()));
  }
}
