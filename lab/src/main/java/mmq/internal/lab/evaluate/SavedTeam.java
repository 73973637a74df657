package mmq.internal.lab.evaluate;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import mmq.agent.Agent;
import mmq.core.InputException;
import mmq.core.Spaces;
import mmq.internal.checkpoint.Checkpoint;
import mmq.internal.checkpoint.CheckpointFile;
import mmq.internal.client.AgentPlayer;
import mmq.internal.client.AgentRecipe;
import mmq.internal.client.Archive;
import mmq.internal.client.Connection;
import mmq.internal.client.Endpoint;
import mmq.internal.client.SeatStream;
import mmq.internal.io.LogFile;
import mmq.internal.learners.LearnerCatalog;
import mmq.internal.match.MatchSettings;
import mmq.internal.net.Backends;
import mmq.internal.server.EnvServer;
import mmq.internal.server.ServerSettings;
import mmq.internal.tasks.TaskCatalog;
import mmq.v1.Evaluation;
import mmq.v1.Finished;
import mmq.v1.Join;

/** A saved agent for each seat, to be played without learning. */
record SavedTeam(List<CheckpointFile> members) {
  long step() {
    return members.get(0).checkpoint().step();
  }

  /** How many values each seat observes and gives. */
  List<List<Integer>> sizes() {
    return members.stream()
        .map(CheckpointFile::checkpoint)
        .map(saved -> List.of(saved.observationSize(), saved.actionSize()))
        .toList();
  }

  /** This team, with the agent of {@code other} in seat 0. */
  SavedTeam ledBy(SavedTeam other) {
    List<CheckpointFile> mixed = new ArrayList<>(members);
    mixed.set(0, other.members.get(0));
    return new SavedTeam(mixed);
  }

  /** Plays a match that has no training, on a private server, with a thread for each seat. */
  Evaluation play(MatchSettings match, Backends.Choice backend, Consumer<String> warn)
      throws InterruptedException {
    ExecutorService threads = Executors.newFixedThreadPool(members.size());
    try (EnvServer server = EnvServer.start(ServerSettings.loopback(), TaskCatalog.installed())) {
      server.onFault((reason, fault) -> warn.accept(LogFile.temporary().fault(reason, fault)));
      String id = server.host(match, false).getMatch().getId();
      requireFit(server.spaces(id));
      CompletionService<Finished> seats = new ExecutorCompletionService<>(threads);
      for (int seat = 0; seat < members.size(); seat++) {
        CheckpointFile member = members.get(seat);
        Join join = Join.newBuilder().setMatchId(id).setSeat(seat).build();
        var unused = seats.submit(() -> play(member, backend, server.address(), join));
      }
      Finished finished = seats.take().get();
      for (int others = 1; others < members.size(); others++) {
        seats.take().get();
      }
      return finished.getLatestEvaluation();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } finally {
      threads.shutdown();
    }
  }

  private static Finished play(
      CheckpointFile member, Backends.Choice backend, String address, Join join)
      throws InterruptedException {
    Checkpoint saved = member.checkpoint();
    AgentRecipe recipe =
        new AgentRecipe(LearnerCatalog.installed().find(saved.learner()), saved.options(), backend);
    Archive readOnly =
        new Archive() {
          @Override
          public void begin(Agent agent, long unusedStep) {
            agent.restore(member.withoutLogs());
          }
        };
    try (Connection connection = new Connection(Endpoint.parse(address));
        AgentPlayer player = new AgentPlayer(recipe, context -> readOnly)) {
      return SeatStream.play(connection, join, player, Duration.ZERO, message -> {});
    }
  }

  private void requireFit(List<Spaces> seats) {
    if (seats.size() != members.size()) {
      throw new InputException(
          "with these options the task has %d seats, and the saved team has %d"
              .formatted(seats.size(), members.size()));
    }
    for (int seat = 0; seat < seats.size(); seat++) {
      Checkpoint saved = members.get(seat).checkpoint();
      int observations = seats.get(seat).observation().size();
      int actions = seats.get(seat).action().size();
      if (observations != saved.observationSize() || actions != saved.actionSize()) {
        throw new InputException(
            "with these options seat %d observes %d values and gives %d; its agent learnt %d and %d"
                .formatted(
                    seat, observations, actions, saved.observationSize(), saved.actionSize()));
      }
    }
  }
}
