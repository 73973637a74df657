package mmq.internal.lab.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mmq.internal.cli.Failure;

/** Slurm's commands. */
final class Scheduler {
  /** Slurm's default MaxArraySize allows no more. */
  static final int USUAL_ARRAY = 1000;

  private static final Pattern ARRAY_LIMIT =
      Pattern.compile("(?:MaxArraySize *= *|max_array_tasks=)(\\d{1,9})");

  /** The answer of {@code sbatch --parsable}, among whatever the site makes it say. */
  private static final Pattern JOB_ID = Pattern.compile("(?m)^(\\d+)(;.*)?$");

  private static final Pattern QUEUED = Pattern.compile("(?m)^(\\d{1,9}|N/A)\\|(/.*)$");

  private Scheduler() {}

  /** A job that waits or runs: one element of its script's array. */
  record Job(Path script, int element) {}

  /** {@code id} is empty if the job was refused. */
  record Verdict(Optional<String> id, String said) {}

  private record Answer(boolean succeeded, String text) {}

  /** The most elements that this site allows in an array, as far as it tells. */
  static int largestArray() throws InterruptedException {
    String config;
    try {
      config = ask(new ProcessBuilder("scontrol", "show", "config")).text();
    } catch (IOException e) {
      return USUAL_ARRAY;
    }
    return ARRAY_LIMIT
        .matcher(config)
        .results()
        .mapToInt(limit -> Math.max(1, Integer.parseInt(limit.group(1))))
        .reduce(USUAL_ARRAY, Math::min);
  }

  static List<Job> jobsNamed(String name) throws IOException, InterruptedException {
    ProcessBuilder squeue =
        new ProcessBuilder(
            "squeue", "--all", "--array", "--noheader", "--name=" + name, "--format=%K|%o");
    squeue.environment().keySet().removeIf(key -> key.startsWith("SQUEUE_")); // They hide jobs.
    Answer answer = ask(squeue);
    if (!answer.succeeded()) {
      throw new IOException(answer.text());
    }
    return QUEUED.matcher(answer.text()).results().map(Scheduler::job).toList();
  }

  private static Job job(MatchResult line) {
    int element = line.group(1).equals("N/A") ? 0 : Integer.parseInt(line.group(1));
    return new Job(Path.of(line.group(2)), element);
  }

  /** The options go on the command line, since SBATCH_ variables beat the script's own lines. */
  static Verdict submit(Path script, Map<String, String> options) throws InterruptedException {
    List<String> command = new ArrayList<>(List.of("sbatch", "--parsable"));
    command.addAll(JobScripts.flags(options));
    command.add(script.toAbsolutePath().toString());
    ProcessBuilder sbatch =
        new ProcessBuilder(command).directory(script.resolveSibling("").toFile());
    // These would add to an option, where others give way to it.
    sbatch.environment().remove("SBATCH_ARRAY_INX");
    if (options.containsKey("gres")) {
      sbatch.environment().keySet().removeIf(key -> key.matches("SBATCH_(GPUS.*|GRES)"));
    }
    try {
      Answer answer = ask(sbatch);
      Matcher id = JOB_ID.matcher(answer.text());
      boolean taken = answer.succeeded() && id.find();
      return new Verdict(taken ? Optional.of(id.group(1)) : Optional.empty(), answer.text());
    } catch (IOException e) {
      throw new Failure("cannot run sbatch; --slurm needs Slurm's commands on the PATH", e);
    }
  }

  private static Answer ask(ProcessBuilder command) throws IOException, InterruptedException {
    Process process = command.redirectErrorStream(true).start();
    process.getOutputStream().close();
    String text = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Answer(process.waitFor() == 0, text.strip());
  }
}
