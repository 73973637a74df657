package mmq.internal.lab.sweep;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mmq.internal.cli.Environment;
import mmq.internal.lab.process.Self;
import org.jspecify.annotations.Nullable;

/**
 * The scripts given to {@code sbatch}. They need nothing of the submitter's environment, which a
 * site may withhold.
 *
 * @param jobs how many runs may go at a time
 */
record JobScripts(Sweep sweep, Path out, @Nullable Integer jobs) {
  static final String JOB_NAME = "mmq";

  /** The copy of the sweep file beside the scripts, which later edits to the original leave be. */
  static final String SWEEP_COPY = "sweep.toml";

  private static final String RUNS_START = "runs=(";

  /** {@code options} are by their names for {@code sbatch}, and empty where they take no value. */
  record Script(Map<String, String> options, String commands) {
    String text() {
      StringBuilder text = new StringBuilder("#!/bin/bash\n");
      flags(options).forEach(flag -> text.append("#SBATCH " + flag + "\n"));
      return text
          + """
          set -eu
          export OPT_OUT_TRACKING=true
          # In another locale Java cannot open a path with an accent.
          [ "$(locale charmap 2>/dev/null)" = UTF-8 ] || export LC_ALL=C.UTF-8
          """
          + commands;
    }

    /** The script of a single run as an ordinary job, for a site that has no arrays. */
    Script withoutArray() {
      Map<String, String> plain = new LinkedHashMap<>(options);
      plain.remove("array");
      return new Script(plain, commands.replace("[SLURM_ARRAY_TASK_ID]", "[0]"));
    }
  }

  /**
   * A job array with an element for each run. An element runs {@code mmq sweep} for its run alone,
   * which starts or resumes it as its folder demands: so a requeued job continues.
   */
  Script array(List<Cell> cells) {
    Map<String, String> options = options(JOB_NAME);
    options.put("array", "0-" + (cells.size() - 1) + (jobs == null ? "" : "%" + jobs));
    int cores = cells.stream().mapToInt(Cell::cores).max().orElseThrow();
    options.putIfAbsent("cpus-per-task", Integer.toString(cores));
    List<String> variables = new ArrayList<>(List.of("MMQ_JAVA_OPTIONS"));
    if (cells.stream().anyMatch(Cell::runsUsersCode)) {
      variables.addAll(List.of("MMQ_PYTHON", "PATH", "PYTHONPATH"));
    }
    return new Script(
        options,
        variables.stream().map(JobScripts::export).collect(joining())
            + (RUNS_START + "\n")
            + cells.stream().map(cell -> "  " + quoted(cell.name()) + "\n").collect(joining())
            + ")\n"
            + mmq(
                "sweep",
                SWEEP_COPY,
                "--out=" + out.toAbsolutePath(),
                "--given-in=" + sweep.places().working(),
                "--kept-in=" + sweep.places().besideFile())
            + " --only=\"${runs[SLURM_ARRAY_TASK_ID]}\"\n");
  }

  Script report() {
    Map<String, String> options = options(JOB_NAME + "-report");
    options.put("gres", SlurmSettings.NO_GPU);
    options.put("cpus-per-task", "1");
    return new Script(options, mmq("report", out.toAbsolutePath().toString()) + "\n");
  }

  /** The run of each element of an array's script. Runs' names need no escapes. */
  static List<String> runsOf(String script) {
    return script
        .lines()
        .dropWhile(line -> !line.equals(RUNS_START))
        .skip(1)
        .takeWhile(line -> !line.equals(")"))
        .map(line -> line.strip().replace("'", ""))
        .toList();
  }

  /** Not every Slurm takes {@code --gres=none}, and to ask for nothing comes to the same. */
  static List<String> flags(Map<String, String> options) {
    return options.entrySet().stream()
        .filter(option -> !option.equals(Map.entry("gres", SlurmSettings.NO_GPU)))
        .map(
            option ->
                "--"
                    + option.getKey()
                    + (option.getValue().isEmpty() ? "" : "=" + option.getValue()))
        .toList();
  }

  private Map<String, String> options(String jobName) {
    Map<String, String> options = new LinkedHashMap<>();
    options.put("job-name", jobName);
    options.putAll(sweep.slurm().options());
    options.put("ntasks", "1");
    options.put("requeue", "");
    options.put("open-mode", "append");
    return options;
  }

  private static String export(String variable) {
    String value = Environment.get(variable);
    if (value != null && variable.equals("MMQ_PYTHON") && value.contains("/")) {
      value = Path.of(value).toAbsolutePath().toString(); // A job starts in another folder.
    }
    return value == null ? "" : "export " + variable + "=" + quoted(value) + "\n";
  }

  private static String mmq(String... arguments) {
    return Self.command(List.of(arguments)).stream()
        .map(JobScripts::quoted)
        .collect(joining(" ", "exec ", ""));
  }

  private static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }
}
