package mmq.internal.lab.prey;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.LongConsumer;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.internal.client.Connection;
import mmq.internal.learners.Maddpg;
import mmq.internal.tasks.TaskCatalog;
import mmq.net.Backend;
import mmq.net.Network;
import mmq.task.Scenario;
import mmq.task.Task;
import mmq.v1.MatchSpec;

/** Predators and prey learning against each other on tag-v1, and a trial of the result. */
final class PreyTraining {
  private static final String EXTERNAL = "external";
  private static final int LANES = 40;
  private static final int TRIAL_EPISODES = 1000;

  private final Connection connection;
  private final int predators;
  private final long seed;
  private final Maddpg maddpg;
  private long stepsPlayed;

  PreyTraining(Connection connection, Backend backend, int predators, long seed) {
    this.connection = connection;
    this.predators = predators;
    this.seed = seed;
    maddpg = new Maddpg(seatsOf(Chase.match(predators, EXTERNAL, seed).build()), backend, seed);
  }

  private static List<Spaces> seatsOf(MatchSpec match) {
    Task task = TaskCatalog.installed().find(match.getTask());
    Options options = TaskCatalog.options(task, match.getOptionsMap());
    try (Scenario scenario = task.configure(options)) {
      return scenario.seats();
    }
  }

  /** Plays the training match, and tells {@code progress} the steps played. */
  void train(long steps, LongConsumer progress) throws InterruptedException {
    AllSeats.play(
        connection,
        Chase.match(predators, EXTERNAL, seed).setSteps(steps).setLanes(LANES).build(),
        new Team() {
          @Override
          public float[] act(int seat, Turn turn) {
            return maddpg.act(seat, turn);
          }

          @Override
          public void observe(List<Transitions> bySeat) {
            maddpg.learn(bySeat);
            stepsPlayed += bySeat.get(0).rows();
            progress.accept(stepsPlayed);
          }
        });
  }

  Network prey() {
    return maddpg.actor(predators);
  }

  /** All that decided the weights. */
  Map<String, String> settings() {
    Map<String, String> settings = new TreeMap<>(Maddpg.settings());
    settings.put("agents", Integer.toString(predators));
    settings.put("seed", Long.toString(seed));
    settings.put("steps", Long.toString(stepsPlayed));
    settings.put("lanes", Integer.toString(LANES));
    return settings;
  }

  /** A table of three kinds of prey against two kinds of predator, all from the same starts. */
  String trial() throws InterruptedException {
    StringBuilder table = new StringBuilder("predators  prey     touches  inside  farthest\n");
    for (String hunters : List.of("trained", "scripted")) {
      BiFunction<Integer, Turn, float[]> players =
          (seat, turn) ->
              seat < predators && hunters.equals("scripted")
                  ? Pursuit.act(turn)
                  : maddpg.act(seat, turn);
      for (String prey : List.of("trained", "random", "still")) {
        // The server's own trained prey is the shipped one, so this one must take a seat.
        String control = prey.equals("trained") ? EXTERNAL : prey;
        Chase chase =
            Chase.play(connection, Chase.match(predators, control, seed), TRIAL_EPISODES, players);
        table.append(
            String.format(
                Locale.ROOT,
                "%-10s %-8s %7.2f %6.1f%% %9.2f\n",
                hunters,
                prey,
                chase.touchesPerEpisode(),
                100 * chase.shareInside(),
                chase.farthest()));
      }
    }
    return table.toString();
  }
}
