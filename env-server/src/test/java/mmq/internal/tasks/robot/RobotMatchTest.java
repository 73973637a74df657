package mmq.internal.tasks.robot;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.internal.match.Join;
import mmq.internal.match.Lifetimes;
import mmq.internal.match.Match;
import mmq.internal.match.MatchSettings;
import mmq.internal.match.MatchStatus;
import mmq.internal.match.MatchStatus.State;
import mmq.internal.match.Matches;
import mmq.internal.match.Player;
import mmq.internal.match.Tick;
import mmq.internal.match.Workers;
import mmq.internal.tasks.Lane;
import mmq.internal.tasks.PlainScenario;
import mmq.internal.tasks.TaskCatalog;
import mmq.task.Scenario;
import mmq.task.Task;
import mmq.task.World;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** MuJoCo inside real matches, with lanes on real threads. */
class RobotMatchTest {
  private static final Map<String, String> SCHEDULE =
      Map.of("steps", "200", "lanes", "8", "evaluate-every", "0", "final-episodes", "12");

  private final ExecutorService threads = Executors.newCachedThreadPool();

  @AfterEach
  void stopThreads() {
    threads.shutdown();
  }

  private Matches matches(int parallelism) {
    return new Matches(new Workers(threads, parallelism), Lifetimes.DEFAULT, () -> 0);
  }

  @Test
  void severalThreadsGiveTheTicksOfOne() throws InterruptedException {
    Task ant = Lane.task("ant-v1");
    Team alone = new Team(matches(1), ant, Map.of("reward", "standard")).finish();
    Team shared = new Team(matches(4), ant, Map.of("reward", "standard")).finish();
    assertThat(alone.match.status().state()).isEqualTo(State.FINISHED);
    assertThat(shared.told).isNotEmpty().isEqualTo(alone.told);
  }

  @Test
  void anUnstableSimulationAbortsItsOwnMatchAndNoOther() throws InterruptedException {
    Task cheetah = Lane.task("half-cheetah-v1");
    Matches server = matches(2);
    Team healthy = new Team(server, cheetah, Map.of());
    for (int i = 0; i < 10; i++) {
      healthy.answer();
    }
    try (Lane source = new Lane("half-cheetah-v1")) {
      MatchStatus ending =
          new Team(server, new Flung(source.scenario), Map.of()).finish().match.status();
      assertThat(ending.state()).isEqualTo(State.ABORTED);
      assertThat(ending.reason()).contains("lane 0", "The simulation is unstable");
    }
    assertThat(healthy.finish().match.status().state()).isEqualTo(State.FINISHED);
    assertThat(healthy.told).isEqualTo(new Team(matches(1), cheetah, Map.of()).finish().told);
  }

  /** Bounded actions cannot upset the real task, so this one starts it at an absurd speed. */
  private record Flung(Scenario cheetah) implements Task {
    @Override
    public String name() {
      return "flung-v1";
    }

    @Override
    public String summary() {
      return "Half-Cheetah, thrown.";
    }

    @Override
    public List<Option<?>> options() {
      return List.of();
    }

    @Override
    public Scenario configure(Options options) {
      return new PlainScenario(
          cheetah.seats(), 25, cheetah.stage(), /* stepsQuickly= */ false, this::flungWorld);
    }

    private World flungWorld() {
      World real = cheetah.newWorld();
      return new World() {
        @Override
        public void reset(Rng rng) {
          double[] speeds = new double[9];
          Arrays.fill(speeds, 1e7);
          real.place(Lane.start(Map.of("qpos", new double[9], "qvel", speeds)));
        }

        @Override
        public double step(double[][] actions, Rng rng) {
          return real.step(actions, rng);
        }

        @Override
        public void observe(int seat, double[] observation) {
          real.observe(seat, observation);
        }
      };
    }
  }

  /** Holds every seat of a new match, and acts at random. */
  private static final class Team {
    final Match match;
    final List<String> told = new ArrayList<>();
    private final List<Inbox> seats = new ArrayList<>();
    private final Rng rng = Rng.of(0);

    Team(Matches server, Task task, Map<String, String> options) {
      TaskCatalog catalog = new TaskCatalog(List.of(task));
      MatchSettings settings = MatchSettings.resolve(catalog, task.name(), options, SCHEDULE);
      match = server.create(settings, /* resume= */ false, /* hosted= */ false);
      for (int seat = 0; seat < match.spaces().size(); seat++) {
        seats.add(new Inbox());
        match.join(new Join(OptionalLong.of(seat), "", "", Map.of(), List.of()), seats.get(seat));
      }
    }

    Team finish() throws InterruptedException {
      boolean going = true;
      while (going) {
        going = answer();
      }
      return this;
    }

    /** Answers one tick, or gives false if the match has ended. */
    boolean answer() throws InterruptedException {
      for (int seat = 0; seat < seats.size(); seat++) {
        if (!(seats.get(seat).messages.take() instanceof Tick tick)) {
          return false;
        }
        told.add(Arrays.toString(tick.observations()) + Arrays.toString(tick.rewards()));
        int going = 0;
        for (int row = 0; row < tick.lanes().length; row++) {
          going += tick.terminated()[row] || tick.truncated()[row] ? 0 : 1;
        }
        float[] actions = new float[going * match.spaces().get(seat).action().size()];
        for (int i = 0; i < actions.length; i++) {
          actions[i] = 2 * rng.nextFloat() - 1;
        }
        match.answer(seat, seats.get(seat), tick.id(), actions);
      }
      return true;
    }
  }

  private static final class Inbox implements Player {
    final BlockingQueue<Object> messages = new LinkedBlockingQueue<>();

    @Override
    public void seated(Match match, int seat, String key) {}

    @Override
    public void tick(Tick tick) {
      messages.add(tick);
    }

    @Override
    public void refused(long tick, String reason) {
      messages.add(reason);
    }

    @Override
    public void ended(MatchStatus status) {
      messages.add(status);
    }

    @Override
    public void displaced() {}
  }
}
