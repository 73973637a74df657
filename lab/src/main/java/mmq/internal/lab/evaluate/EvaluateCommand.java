package mmq.internal.lab.evaluate;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import mmq.core.InputException;
import mmq.internal.cli.Failure;
import mmq.internal.cli.KeyValues;
import mmq.internal.io.AtomicFiles;
import mmq.internal.lab.saved.SavedRun;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunSettings;
import mmq.internal.seat.BackendFlags;
import mmq.internal.serve.Evaluations;
import mmq.internal.tasks.TaskCatalog;
import mmq.internal.text.Names;
import mmq.v1.Evaluation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mmq evaluate}. */
@Command(
    name = "evaluate",
    description = {
      "Play a run's saved team, and change nothing.",
      "Prints a header and one row, as in evaluations.csv. With no flags it repeats a finished"
          + " run's final evaluation.",
      "With several runs it prints their cross-play matrix: a row's run takes seat 0, and a column's"
          + " the other seats. The task and the episodes are the first run's."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  mmq evaluate runs/dg-v1-mmq-seed0",
      "  mmq evaluate runs/dg-v1-mmq-seed0 --task-option state-noise=0.05 --episodes 5000",
      "  mmq evaluate runs/dg-v1-mmq-seed0 --step best",
      "  mmq evaluate runs/dg-v1-mmq-seed*"
    })
public final class EvaluateCommand implements Callable<Integer> {
  private static final mmq.core.Option<Integer> EPISODES =
      mmq.core.Option.integer("--episodes", 1000, 1, 1_000_000, "");

  private static final mmq.core.Option<Long> STEP =
      mmq.core.Option.count("--step", 1, 1, Long.MAX_VALUE, "");

  @Spec CommandSpec spec;

  @Parameters(arity = "1..*", paramLabel = "DIR", description = "The run folder, or several.")
  List<Path> paths;

  @Option(
      names = "--step",
      paramLabel = "N|best",
      description =
          "The checkpoint to play; `best` is by the periodic evaluations. Default: the newest.")
  @Nullable String step;

  @Option(
      names = "--task",
      paramLabel = "NAME",
      description = "In place of the run's, where the spaces stay the same.")
  @Nullable String task;

  @Option(
      names = "--task-option",
      paramLabel = "KEY=VALUE",
      description = "In place of the run's, where the spaces stay the same. May be repeated.")
  List<String> taskOptions = new ArrayList<>();

  @Option(
      names = "--episodes",
      paramLabel = "N",
      description = "Default: as many as the run's final evaluation has, or else 1000.")
  @Nullable String episodes;

  @Option(names = "--seed", paramLabel = "N", description = "Of the episodes. Default: the run's.")
  @Nullable String seed;

  @Mixin BackendFlags backend;

  @Option(
      names = "--heat-map",
      paramLabel = "FILE.svg",
      description = "Where several runs' matrix is drawn. Default: cross-play.svg.")
  @Nullable Path heatMap;

  @Override
  public Integer call() {
    if (heatMap != null && paths.size() == 1) {
      throw new InputException("--heat-map draws the cross-play of several runs; name two or more");
    }
    List<SavedRun> runs = paths.stream().map(RunFolder::new).map(SavedRun::new).toList();
    MatchSettings match = match(runs.get(0).settings());
    List<SavedTeam> teams = runs.stream().map(this::team).toList();
    PrintWriter out = spec.commandLine().getOut();
    if (runs.size() > 1) {
      crossPlay(runs, teams, match);
      return 0;
    }
    Evaluation result = play(teams.get(0), match);
    out.println(EvaluationRow.HEADER);
    out.println(Evaluations.row(result.toBuilder().setStep(teams.get(0).step()).build()).toCsv());
    return 0;
  }

  private void crossPlay(List<SavedRun> runs, List<SavedTeam> teams, MatchSettings match) {
    RunSettings first = runs.get(0).settings();
    List<String> names = paths.stream().map(path -> Names.oneLine(path.toString())).toList();
    for (int i = 0; i < runs.size(); i++) {
      RunSettings other = runs.get(i).settings();
      if (other.seats().size() < 2 || !teams.get(i).sizes().equals(teams.get(0).sizes())) {
        throw new InputException(
            other.seats().size() < 2
                ? names.get(i) + " has one seat, so it has no cross-play"
                : "the seats of %s and %s differ in number or in their spaces"
                    .formatted(names.get(0), names.get(i)));
      }
      if (!other.task().equals(first.task()) || !other.taskOptions().equals(first.taskOptions())) {
        warn(
            "%s trained on another task, or with other task options, than %s"
                .formatted(names.get(i), names.get(0)));
      }
    }
    CrossPlay matrix = CrossPlay.of(names, teams, team -> play(team, match).getMeanReturn());
    spec.commandLine().getOut().print(matrix.toCsv());
    spec.commandLine().getOut().flush();
    spec.commandLine().getErr().println(matrix.summary());
    Path file = heatMap == null ? Path.of("cross-play.svg") : heatMap;
    AtomicFiles.write(file, matrix.toSvg());
    spec.commandLine().getErr().println("heat map: " + file);
  }

  private Evaluation play(SavedTeam team, MatchSettings match) {
    try {
      return team.play(match, backend.choose(), this::warn);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Failure("interrupted", e);
    }
  }

  private SavedTeam team(SavedRun run) {
    if (step == null) {
      return new SavedTeam(run.newest(run.seats(), this::warn));
    }
    long wanted =
        Names.canonical(step).equals("best") ? run.bestStep(this::warn) : STEP.parse(step);
    return new SavedTeam(run.at(wanted, run.seats()));
  }

  private void warn(String warning) {
    spec.commandLine().getErr().println("warning: " + Names.oneLine(warning));
  }

  /** A run's task options go only with its own task. */
  private MatchSettings match(RunSettings run) {
    boolean own = task == null || Names.canonical(task).equals(Names.canonical(run.task()));
    return MatchSettings.resolve(
        TaskCatalog.installed(),
        task == null ? run.task() : task,
        options(own ? run.taskOptions() : Map.of()),
        schedule(run));
  }

  private Map<String, String> options(Map<String, String> ofRun) {
    Map<String, String> given = KeyValues.parse("--task-option", taskOptions);
    Map<String, String> options = new LinkedHashMap<>(ofRun);
    given.keySet().forEach(name -> options.remove(Names.canonical(name)));
    options.putAll(given);
    return options;
  }

  private Map<String, String> schedule(RunSettings run) {
    Map<String, String> schedule = new LinkedHashMap<>(run.schedule());
    schedule.put(MatchSettings.STEPS.name(), "0");
    schedule.put(MatchSettings.RECORDED_EPISODES.name(), "0");
    if (episodes != null) {
      schedule.put(MatchSettings.FINAL_EPISODES.name(), EPISODES.parse(episodes).toString());
    } else if (run.get(MatchSettings.FINAL_EPISODES) == 0) {
      schedule.remove(MatchSettings.FINAL_EPISODES.name());
    }
    if (seed != null) {
      schedule.put(MatchSettings.SEED.name(), seed);
    }
    return schedule;
  }
}
