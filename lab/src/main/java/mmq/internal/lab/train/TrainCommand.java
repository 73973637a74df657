package mmq.internal.lab.train;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mmq.core.InputException;
import mmq.internal.cli.KeyValues;
import mmq.internal.cli.Lifeline;
import mmq.internal.io.FileErrors;
import mmq.internal.lab.estimate.Estimator;
import mmq.internal.lab.estimate.Room;
import mmq.internal.lab.host.HostsFlag;
import mmq.internal.lab.process.Consent;
import mmq.internal.lab.saved.ReuseFlags;
import mmq.internal.lab.saved.TaskChoice;
import mmq.internal.lab.team.ProgramFlags;
import mmq.internal.lab.team.Programs;
import mmq.internal.match.MatchSettings;
import mmq.internal.net.Backends;
import mmq.internal.run.FolderLock;
import mmq.internal.run.HostedEnv;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunSettings;
import mmq.internal.seat.BackendFlags;
import mmq.internal.serve.EnvFlags;
import mmq.internal.serve.MatchFlags;
import mmq.task.Scenario;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code mmq train}. */
@Command(
    name = "train",
    description = "Train a team: one server process, and one agent process per seat.",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  mmq train --task dg-v1 --steps 80000",
      "  mmq train --task cn-v1 --task-option agents=3 --learner-option samples=5 --seed 1",
      "  mmq train --env mpe2.simple_spread_v4:parallel_env --env-option N=4",
      "  mmq train --learner mmq,iddpg --learner-option mmq.reward-shift=0",
      "  mmq train --task foraging-v1 --learner mine.py:Mine --learner-option lr=1e-3",
      "  mmq train --learner mmq,mine --program 'mine=python my_agent.py'",
      "  mmq train --task foraging-v1 --learner mappo",
      "  mmq train --learner mmq,external",
      "  mmq train --from runs/cn-v1-mmq-seed0 --task cn-more-penalty-v1",
      "  mmq train --learner saved:runs/dg-v1-mmq-seed0/agent-0,iddpg"
    })
public final class TrainCommand implements Callable<Integer> {
  private static final Path RUNS = Path.of("runs");

  @Spec CommandSpec spec;
  @Mixin MatchFlags match;
  @Mixin EnvFlags env;
  @Mixin HostsFlag hosts;

  @Option(
      names = "--learner",
      paramLabel = "NAME[,NAME...]",
      description =
          "One for all seats, or one per seat; FILE.py:CLASS is a Python class of yours, `external` leaves a seat open, and saved:RUN/agent-N fills it with that agent, frozen. See `mmq learners`."
              + " Default: mmq; ippo for a task with discrete actions; mmq-plus with --env.")
  @Nullable String learners;

  @Option(
      names = "--learner-option",
      paramLabel = "KEY=VALUE",
      description =
          "For each learner that has the option, or as LEARNER.KEY for one. May be repeated.")
  List<String> learnerOptions = new ArrayList<>();

  @Mixin ProgramFlags program;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "A new or empty folder for the run. Default: a new one under runs/.")
  @Nullable Path out;

  @Mixin ReuseFlags reuse;
  @Mixin KeepFlag keep;
  @Mixin BackendFlags backend;

  @Option(names = Lifeline.SUPERVISED, hidden = true)
  boolean supervised;

  @Override
  public Integer call() throws InterruptedException {
    Checked checked = check();
    RunSettings settings = checked.run();
    Backends.Choice choice = backend.choose(settings.seats().size());
    new Estimator()
        .estimate(settings, checked.match(), choice.backend())
        .check(Room.here(out == null ? RUNS : out), 0, spec.commandLine().getErr()::println);
    RunFolder folder = new RunFolder(out == null ? newFolder(settings) : out);
    folder.requireUnused();
    try (FolderLock lock = FolderLock.acquire(folder.path(), FolderLock.COMMAND, Duration.ZERO)) {
      folder.requireUnused(); // Another command may have got there between the check and the lock.
      Consent.seal(folder, settings);
      return new Supervisor(folder, spec.commandLine(), supervised)
          .run(RunRecord.starting(settings, choice.backend(), choice.device()));
    }
  }

  private record Checked(RunSettings run, MatchSettings match) {}

  private Checked check() {
    PrintWriter err = spec.commandLine().getErr();
    Programs programs = program.programs();
    TaskChoice task = reuse.task(match, env, err);
    Optional<HostedEnv> hosted = hosts.applyTo(task.env());
    MatchSettings played = task.resolve(match.givenSchedule(), err::println);
    List<String> team = team(programs, played, hosted.isPresent());
    played = programs.matchFor(team, played);
    int seats = played.countSeats();
    Estimator.requireSeats(played.task().name(), seats);
    Map<String, String> options = KeyValues.parse("--learner-option", learnerOptions);
    RunSettings settings =
        played
            .playedBy(programs.team(played.task().name(), seats, team, options))
            .withEnvironment(hosted.map(HostedEnv::toMap).orElse(Map.of()));
    settings = programs.startingIn(Path.of("").toAbsolutePath(), settings);
    return new Checked(reuse.applyTo(keep.applyTo(settings), played, options, err), played);
  }

  private List<String> team(Programs programs, MatchSettings played, boolean isHosted) {
    if (learners != null) {
      return List.of(learners.split(",", -1));
    }
    if (!programs.commands().isEmpty()) {
      return List.copyOf(programs.commands().keySet());
    }
    return reuse.learners().orElseGet(() -> List.of(defaultLearner(played, isHosted)));
  }

  private String defaultLearner(MatchSettings match, boolean isHosted) {
    if (isHosted) {
      spec.commandLine()
          .getErr()
          .println(
              "The default is mmq-plus. Unless rewards are dense, we recommend --learner tandem.");
      return "mmq-plus";
    }
    try (Scenario scenario = match.configure()) {
      boolean discrete =
          IntStream.range(0, scenario.seats().size()).anyMatch(i -> !scenario.choices(i).isEmpty());
      return discrete ? "ippo" : "mmq";
    }
  }

  /** Of an environment, without the folders before its file. */
  private static String shortName(String task) {
    String name = task.replaceFirst("^[^:]*/", "").replaceFirst("\\)$", "");
    return name.substring(0, Math.min(name.length(), 100));
  }

  private static Path newFolder(RunSettings settings) {
    String team =
        settings.seats().stream()
            .map(seat -> seat.learner().replaceFirst(".*:", "")) // A class, without its file.
            .distinct()
            .collect(Collectors.joining("+"));
    String name =
        (shortName(settings.task()) + "-" + team + "-seed" + settings.get(MatchSettings.SEED))
            .replaceAll("[^\\w+-]", "_");
    try {
      if (!Files.isDirectory(RUNS)) {
        Files.createDirectories(RUNS);
      }
      for (int number = 1; ; number++) {
        try {
          return Files.createDirectory(RUNS.resolve(number == 1 ? name : name + "-" + number));
        } catch (FileAlreadyExistsException e) {
          // An earlier run has that name.
        }
      }
    } catch (IOException e) {
      throw new InputException("cannot write to " + RUNS + ": " + FileErrors.reason(e), e);
    }
  }
}
