package mmq.internal.lab.train;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import mmq.internal.cli.KeyValues;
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
          + " run's final evaluation."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  mmq evaluate runs/dg-v1-mmq-seed0",
      "  mmq evaluate runs/dg-v1-mmq-seed0 --task-option state-noise=0.05 --episodes 5000"
    })
public final class EvaluateCommand implements Callable<Integer> {
  private static final mmq.core.Option<Integer> EPISODES =
      mmq.core.Option.integer("--episodes", 1000, 1, 1_000_000, "");

  @Spec CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "The run folder.")
  Path path;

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

  @Override
  public Integer call() throws InterruptedException {
    RunFolder folder = new RunFolder(path);
    RunSettings run = folder.readRecord().settings();
    MatchSettings match =
        MatchSettings.resolve(TaskCatalog.installed(), run.task(), options(run), schedule(run));
    PrintWriter err = spec.commandLine().getErr();
    SavedTeam team =
        SavedTeam.find(folder, run.seats().size(), warning -> err.println("warning: " + warning));
    Evaluation result =
        team.play(match, backend.choose(), warning -> err.println("warning: " + warning));
    PrintWriter out = spec.commandLine().getOut();
    out.println(EvaluationRow.HEADER);
    out.println(Evaluations.row(result.toBuilder().setStep(team.step()).build()).toCsv());
    return 0;
  }

  private Map<String, String> options(RunSettings run) {
    Map<String, String> given = KeyValues.parse("--task-option", taskOptions);
    Map<String, String> options = new LinkedHashMap<>(run.taskOptions());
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
