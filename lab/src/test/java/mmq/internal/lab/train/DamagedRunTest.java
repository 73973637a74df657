package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import mmq.internal.lab.Cli;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** With a file missing, empty or cut short, a command works, or names it and changes nothing. */
class DamagedRunTest {
  private static final List<String> NEEDED_TO_RESUME =
      List.of(
          "run.json",
          "agent-1/checkpoints/step-300",
          "agent-*/checkpoints/step-300",
          "agent-1/checkpoints/replay.rows-0-100",
          "agent-*/checkpoints/replay.rows-100-200",
          "agent-0/checkpoints/replay.rows-200-300",
          "agent-*/checkpoints/replay",
          "agent-1/checkpoints/",
          "agent-*/checkpoints/");

  private static final List<String> REBUILT =
      List.of("evaluations.csv", "episodes.json", "agent-0/metrics.csv", "agent-*/metrics.csv");

  private enum Damage {
    MISSING,
    EMPTY,
    CUT
  }

  @TempDir Path scratch;

  static Stream<Arguments> needed() {
    return NEEDED_TO_RESUME.stream().flatMap(DamagedRunTest::eachDamage);
  }

  static Stream<Arguments> all() {
    return Stream.concat(needed(), REBUILT.stream().flatMap(DamagedRunTest::eachDamage));
  }

  private static Stream<Arguments> eachDamage(String files) {
    return Stream.of(Damage.values()).map(damage -> Arguments.of(files, damage));
  }

  /** Damages every file whose name starts with {@code prefix}. */
  private static void damage(RunFolder run, String prefix, Damage damage) throws IOException {
    var matcher = run.path().getFileSystem().getPathMatcher("glob:" + prefix + "*");
    List<Path> hit;
    try (Stream<Path> files = Files.walk(run.path())) {
      hit =
          files
              .filter(Files::isRegularFile)
              .filter(file -> matcher.matches(run.path().relativize(file)))
              .toList();
    }
    assertThat(hit).isNotEmpty();
    for (Path file : hit) {
      byte[] whole = Files.readAllBytes(file);
      Files.delete(file);
      if (damage != Damage.MISSING) {
        Files.write(file, Arrays.copyOf(whole, damage == Damage.EMPTY ? 0 : whole.length * 2 / 3));
      }
    }
  }

  private RunFolder stored() throws IOException {
    return StoredRuns.copy(StoredRuns.FORMAT_1, scratch.resolve("run"));
  }

  @ParameterizedTest
  @MethodSource("needed")
  void resumeNamesWhatItLacksAndChangesNothing(String files, Damage damage) throws IOException {
    RunFolder run = stored();
    damage(run, files, damage);
    List<String> before = SmallRun.fingerprint(run.path());

    Cli resumed = Cli.run("resume", run.path());

    assertThat(resumed.code()).as(resumed.err()).isEqualTo(2);
    assertThat(resumed.err())
        .hasLineCount(1)
        .contains(files.replace("*", "1").replaceAll("-\\d{1,3}(-\\d+)?$", ""));
    assertThat(SmallRun.fingerprint(run.path())).isEqualTo(before);
  }

  @ParameterizedTest
  @MethodSource("all")
  void evaluateAndReportWorkOrNameTheFile(String files, Damage damage) throws IOException {
    RunFolder run = stored();
    damage(run, files, damage);
    List<String> before = SmallRun.fingerprint(run.path());

    Cli evaluated = Cli.run("evaluate", run.path(), "--episodes=1");
    if (files.matches("run.json|.*(step-300|checkpoints/)")) {
      assertThat(evaluated.code()).isEqualTo(2);
      assertThat(evaluated.err())
          .hasLineCount(1)
          .containsPattern("run.json|step-300|agent-. has no checkpoint");
    } else {
      assertThat(evaluated.out()).as(evaluated.err()).contains("\n300,");
    }
    assertThat(SmallRun.fingerprint(run.path())).isEqualTo(before);

    Cli reported = Cli.run("report", run.path());
    if (reported.code() != 0) {
      assertThat(reported.err()).hasLineCount(1).contains(files);
      assertThat(SmallRun.fingerprint(run.path())).isEqualTo(before);
    }
  }

  @Tag("slow")
  @Test
  void aSweepNamesWhatEachRunLacksAndChangesNone() throws IOException {
    List<String> lacking =
        List.of(
            "run.json",
            "agent-1/checkpoints/step-300",
            "run.json",
            "agent-*/checkpoints/replay",
            "agent-0/checkpoints/replay.rows-200-300");
    Path out = scratch.resolve("out");
    Path file =
        Files.writeString(
            scratch.resolve("sweep.toml"),
            """
            tasks = "cn-v1"
            learners = { name = "mmq,i2q", hidden = 4, batch = 8, warmup = 100, max-increment = 0 }
            seeds = [0, 1, 2, 3, 4]
            steps = 400
            evaluate-every = 200
            evaluation-lanes = 2
            final-episodes = 4
            checkpoint-every = 100
            recorded-episodes = 1
            """);
    List<String> cells = Cli.run("sweep", file, "--out", out, "--dry-run").out().lines().toList();
    Map<Path, List<String>> before = new HashMap<>();
    for (int seed = 0; seed < lacking.size(); seed++) {
      Path folder = out.resolve(cells.get(seed).replaceFirst("new +", ""));
      RunFolder run = StoredRuns.copy(StoredRuns.FORMAT_1, folder);
      RunRecord record = run.readRecord();
      run.writeRecord(record.with(record.settings().with(MatchSettings.SEED, (long) seed)));
      damage(run, lacking.get(seed), Damage.values()[seed % 3]);
      before.put(folder, SmallRun.fingerprint(folder));
    }

    Cli swept = Cli.run("sweep", file, "--out", out);

    assertThat(swept.code()).isEqualTo(1);
    for (int seed = 0; seed < lacking.size(); seed++) {
      String name = lacking.get(seed).replace("*", "0").replaceAll("-\\d+(-\\d+)?$", "");
      assertThat(swept.err()).contains("seed-" + seed + "/" + name);
    }
    for (Path folder : before.keySet()) {
      assertThat(SmallRun.fingerprint(folder)).isEqualTo(before.get(folder));
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource(Damage.class)
  void resumeGoesOnWithoutTablesLogsAndRecordings(Damage damage) throws IOException {
    RunFolder run = stored();
    for (String files : List.of("evaluations.csv", "episodes.json", "agent-*/metrics.csv")) {
      damage(run, files, damage);
    }

    Cli resumed = Cli.run("resume", run.path());

    assertThat(resumed.code()).as(resumed.err()).isZero();
    assertThat(resumed.err()).contains("agent-1/metrics.csv has lost rows");
    assertThat(run.readEvaluations()).map(EvaluationRow::step).containsExactly(0L, 200L, 400L);
    assertThat(run.readEvaluations().get(2).meanReturn())
        .isCloseTo(StoredRunTest.FINAL_RETURN, within(1e-4));
  }
}
