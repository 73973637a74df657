package mmq.internal.lab.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mmq.core.InputException;
import mmq.internal.cli.Failure;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.FileErrors;
import mmq.internal.io.TextFiles;
import org.jspecify.annotations.Nullable;

/** Hands a sweep's runs to Slurm, followed by a job that writes the report. */
final class Slurm {
  /** Slurm's default MaxArraySize allows no more. */
  private static final int MAX_ARRAY = 1000;

  /** The answer of {@code sbatch --parsable}, among whatever the site makes it say. */
  private static final Pattern JOB_ID = Pattern.compile("(?m)^(\\d+)(;.*)?$");

  private final Path out;
  private final List<String> arrays = new ArrayList<>();
  private final String report;

  Slurm(List<Cell> cells, SlurmSettings settings, Path out, @Nullable Integer jobs) {
    if (out.toAbsolutePath().toString().contains("\\")) {
      throw new InputException("Slurm cannot write logs under " + out + ": it has a backslash");
    }
    this.out = out;
    for (int from = 0; from < cells.size(); from += MAX_ARRAY) {
      List<Cell> part = cells.subList(from, Math.min(cells.size(), from + MAX_ARRAY));
      arrays.add(JobScripts.array(part, settings, out, jobs));
    }
    report = JobScripts.report(settings, out);
  }

  List<String> arrayScripts() {
    return arrays;
  }

  /** Prints each array's job id on {@code ids}. */
  void submit(Path sweepFile, PrintWriter ids, PrintWriter err) throws InterruptedException {
    Path folder = newFolder();
    AtomicFiles.write(folder.resolve(JobScripts.SWEEP_COPY), TextFiles.read(sweepFile));
    List<String> submitted = new ArrayList<>();
    for (String script : arrays) {
      String name = "runs-" + (submitted.size() + 1) + ".sh";
      String id = sbatch(folder, name, script, List.of(logTo(folder, "%A_%a.log")));
      submitted.add(id);
      ids.println(id);
    }
    err.println("Submitted. The scripts and logs are in " + folder);
    try {
      String after = "--dependency=afterany:" + String.join(":", submitted);
      List<String> flags = List.of(after, logTo(folder, "report.log"));
      err.println("Job " + sbatch(folder, "report.sh", report, flags) + " will report.");
    } catch (Failure e) {
      // Some partitions take no job without a GPU. The runs are queued all the same.
      err.println("No job will report, so run `mmq report` at the end: " + e.getMessage());
    }
  }

  /** Slurm expands % in a log's whole path, even where that comes from the working folder. */
  private static String logTo(Path folder, String pattern) {
    return "--output=" + folder.toAbsolutePath().toString().replace("%", "%%") + "/" + pattern;
  }

  /** Each submission has its own, since the jobs of an earlier one may still be queued. */
  private Path newFolder() {
    Path parent = out.resolve("slurm");
    try {
      Files.createDirectories(parent);
      for (int number = 1; ; number++) {
        try {
          return Files.createDirectory(parent.resolve(Integer.toString(number)));
        } catch (FileAlreadyExistsException e) {
          // An earlier submission has that number.
        }
      }
    } catch (IOException e) {
      throw FileErrors.cannot("write", parent, e);
    }
  }

  private static String sbatch(Path folder, String name, String script, List<String> flags)
      throws InterruptedException {
    AtomicFiles.write(folder.resolve(name), script);
    List<String> command = new ArrayList<>(List.of("sbatch", "--parsable"));
    command.addAll(flags);
    command.add(name);
    try {
      Process process =
          new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
      process.getOutputStream().close();
      String answer = new String(process.getInputStream().readAllBytes(), UTF_8);
      Matcher id = JOB_ID.matcher(answer);
      if (process.waitFor() != 0 || !id.find()) {
        throw new Failure("Slurm refused " + folder.resolve(name) + ": " + answer.strip());
      }
      return id.group(1);
    } catch (IOException e) {
      throw new Failure("cannot run sbatch; --slurm needs Slurm's commands on the PATH", e);
    }
  }
}
