package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import mmq.internal.io.Safetensors;
import mmq.internal.lab.Cli;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunStatus;

/** One small run, which every test here must reproduce exactly, whatever happens to it. */
final class SmallRun {
  static final int STEPS = 12_000;
  static final int CHECKPOINT_EVERY = 500;

  static final List<String> MATCH =
      words(
          "--task cn-v1 --seed 3 --evaluate-every 1000 --evaluation-lanes 5 --final-episodes 12"
              + (" --steps " + STEPS + " --checkpoint-every " + CHECKPOINT_EVERY));

  /** The replay is small enough to wrap. */
  static final List<String> LEARNER =
      words(
          "--learner mmq --learner-option hidden=16 --learner-option warmup=400"
              + " --learner-option batch=16 --learner-option replay=1700");

  private static RunFolder unbroken;

  private SmallRun() {}

  static List<String> words(String text) {
    return List.of(text.split(" "));
  }

  /** Flattens lists, and turns all else into text. */
  static List<String> command(Object... parts) {
    List<String> words = new ArrayList<>();
    for (Object part : parts) {
      (part instanceof List<?> list ? list : List.of(part)).forEach(w -> words.add(w.toString()));
    }
    return words;
  }

  static Cli run(Object... parts) {
    return Cli.run(command(parts).toArray());
  }

  /** The run, made once by {@code train}. */
  static synchronized RunFolder unbroken() throws IOException {
    if (unbroken == null) {
      Path out = Files.createTempDirectory(Path.of("target"), "unbroken").resolve("a run é");
      Cli result = run("train", MATCH, LEARNER, "--out", out);
      assertThat(result.code()).as(result.err()).isZero();
      unbroken = new RunFolder(out);
    }
    return unbroken;
  }

  static void assertEqualsUnbroken(RunFolder run) throws IOException {
    assertThat(run.readRecord().status()).isEqualTo(RunStatus.FINISHED);
    assertThat(run.readRecord().settings()).isEqualTo(unbroken().readRecord().settings());
    assertThat(run.readEvaluations())
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("seconds")
        .isEqualTo(unbroken().readEvaluations());
    for (int seat = 0; seat < 2; seat++) {
      assertThat(metricsWithoutTimes(run, seat)).isEqualTo(metricsWithoutTimes(unbroken(), seat));
      String[] files = unbroken().checkpointFolder(seat).toFile().list();
      assertThat(run.checkpointFolder(seat).toFile().list()).containsExactlyInAnyOrder(files);
      for (String file : files) {
        Map<String, Safetensors.Tensor> actual = tensors(run.checkpointFolder(seat).resolve(file));
        tensors(unbroken().checkpointFolder(seat).resolve(file))
            .forEach(
                (name, tensor) ->
                    assertThat(actual.get(name).bytes()).as(name).isEqualTo(tensor.bytes()));
      }
    }
  }

  private static Map<String, Safetensors.Tensor> tensors(Path file) throws IOException {
    return Safetensors.parse(Files.readAllBytes(file)).tensors();
  }

  private static List<List<String>> metricsWithoutTimes(RunFolder run, int seat)
      throws IOException {
    List<List<String>> rows =
        Files.readAllLines(run.metricsFile(seat)).stream()
            .<List<String>>map(line -> new ArrayList<>(Arrays.asList(line.split(",", -1))))
            .toList();
    int time = rows.get(0).indexOf("update_ms");
    rows.forEach(row -> row.remove(time));
    return rows;
  }

  static List<String> checkpointFiles(RunFolder run, int seat) {
    String[] names = run.checkpointFolder(seat).toFile().list();
    return names == null ? List.of() : List.of(names);
  }

  /** The step of a seat's newest checkpoint, or 0. */
  static long newestCheckpoint(RunFolder run, int seat) {
    return checkpointFiles(run, seat).stream()
        .filter(name -> name.matches("step-\\d+\\.safetensors"))
        .mapToLong(name -> Long.parseLong(name.replaceAll("\\D", "")))
        .max()
        .orElse(0);
  }

  static void await(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + Duration.ofMinutes(3).toNanos();
    while (!condition.call()) {
      assertThat(System.nanoTime() - deadline).as("still waiting for " + what).isNegative();
      LockSupport.parkNanos(500_000);
    }
  }

  /** Every file's name and contents. */
  static List<String> fingerprint(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.sorted().map(file -> file + " " + hash(file)).toList();
    }
  }

  private static int hash(Path file) {
    try {
      return Files.isRegularFile(file) ? Arrays.hashCode(Files.readAllBytes(file)) : 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
