package mmq.internal.lab.sweep;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mmq.internal.lab.process.Self;
import org.jspecify.annotations.Nullable;

/** The scripts given to {@code sbatch}. They run in the folder that they are submitted from. */
final class JobScripts {
  /** The copy of the sweep file beside the scripts, which later edits to the original leave be. */
  static final String SWEEP_COPY = "sweep.toml";

  private JobScripts() {}

  /**
   * A job array with an element for each run. An element runs {@code mmq sweep} for its run alone,
   * which starts or resumes it as its folder demands: so a requeued job continues.
   */
  static String array(List<Cell> cells, SlurmSettings slurm, Path out, @Nullable Integer jobs) {
    Map<String, String> options = new LinkedHashMap<>();
    options.put("job-name", "mmq");
    options.put("array", "0-" + (cells.size() - 1) + (jobs == null ? "" : "%" + jobs));
    int cores = cells.stream().mapToInt(Cell::cores).max().orElseThrow();
    options.put("cpus-per-task", Integer.toString(cores));
    options.putAll(slurm.options());
    return header(options)
        + "runs=(\n"
        + cells.stream().map(cell -> "  " + quoted(cell.name()) + "\n").collect(joining())
        + ")\n"
        + mmq("sweep", SWEEP_COPY, "--out=" + out.toAbsolutePath())
        + " --only=\"${runs[SLURM_ARRAY_TASK_ID]}\"\n";
  }

  static String report(SlurmSettings slurm, Path out) {
    Map<String, String> options = new LinkedHashMap<>(slurm.options());
    options.remove("gres");
    options.put("cpus-per-task", "1");
    options.put("job-name", "mmq-report");
    return header(options) + mmq("report", out.toAbsolutePath().toString()) + "\n";
  }

  private static String header(Map<String, String> options) {
    StringBuilder text = new StringBuilder("#!/bin/bash\n");
    options.forEach((name, value) -> text.append("#SBATCH --" + name + "=" + value + "\n"));
    return text
        + """
        #SBATCH --ntasks=1
        #SBATCH --requeue
        #SBATCH --open-mode=append
        set -eu
        export OPT_OUT_TRACKING=true
        """;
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
