package mmq.internal.lab.train;

import static mmq.internal.lab.train.SmallRun.run;
import static mmq.internal.lab.train.SmallRun.unbroken;
import static mmq.internal.lab.train.SmallRun.words;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import mmq.internal.lab.Cli;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainTest {
  @TempDir Path scratch;

  @Test
  void leavesARunFolderWithEveryResolvedSetting() throws Exception {
    RunFolder run = unbroken();
    RunRecord record = run.readRecord();

    assertThat(record.status()).isEqualTo(RunStatus.FINISHED);
    assertThat(record.settings().taskOptions()).containsEntry("penalty", "0.2");
    assertThat(record.settings().schedule()).containsEntry("lanes", "2");
    assertThat(record.settings().seats().get(1).options())
        .containsEntry("hidden", "16")
        .containsEntry("samples", "15");
    assertThat(record.versions()).containsKeys("mmq", "java");
    assertThat(run.readEvaluations())
        .map(EvaluationRow::step)
        .isEqualTo(LongStream.rangeClosed(0, 12).map(n -> 1000 * n).boxed().toList());
    assertThat(run.path().toFile().list()).contains("report.html", "episodes.json", "tensorboard");
    assertThat(Files.readAllLines(run.metricsFile(0))).hasSize(1 + 24);
  }

  @Test
  void neverOverwritesARun() throws Exception {
    List<String> before = SmallRun.fingerprint(unbroken().path());
    for (String command : List.of("train", "serve --port 0 --task dg-v1")) {
      Cli result = run(words(command), "--out", unbroken().path());
      assertThat(result.code()).isEqualTo(2);
      assertThat(result.err()).contains("already holds a run");
    }
    assertThat(SmallRun.fingerprint(unbroken().path())).isEqualTo(before);
  }

  @Test
  void evaluateRepeatsTheFinalEvaluationAndChangesNothing() throws Exception {
    List<String> before = SmallRun.fingerprint(unbroken().path());
    String last = unbroken().readEvaluations().get(12).toCsv();
    String withoutSeconds = last.substring(0, last.lastIndexOf(','));

    assertThat(run("evaluate", unbroken().path()).out()).contains(withoutSeconds);
    Cli longer = run("evaluate", unbroken().path(), words("--task-option Episode_Length=50"));
    assertThat(longer.code()).as(longer.err()).isZero();
    assertThat(longer.out()).contains("\n12000,").doesNotContain(withoutSeconds);
    assertThat(SmallRun.fingerprint(unbroken().path())).isEqualTo(before);
  }

  @Test
  void evaluateRefusesOptionsThatTheTeamDoesNotFit() throws Exception {
    Cli result = run("evaluate", unbroken().path(), "--task-option", "agents=3");
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains("the task has 3 seats, and the saved team has 2");
  }

  @Test
  void aDivergedAgentStopsTheRunWithItsReasonAndLeavesNoProcess() throws Exception {
    Path out = scratch.resolve("run");
    Cli result =
        run("train", SmallRun.LEARNER, words("--learner-option learning-rate=1e30 --out"), out);

    assertThat(result.code()).as(result.err()).isEqualTo(1);
    assertThat(result.err().lines().reduce((a, b) -> b).orElseThrow())
        .matches("mmq: agent \\d: .*step \\d+.*");
    assertThat(new RunFolder(out).readRecord().status()).isEqualTo(RunStatus.FAILED);
    assertThat(ProcessHandle.current().descendants()).isEmpty();
  }

  @Test
  void anExternalSeatIsAnnouncedAndWaitedForWhileTheFolderStaysLocked() throws Exception {
    Path out = scratch.resolve("run");
    try (Background train =
        new Background(
            scratch,
            words("train --learner random,external --steps 100 --final-episodes 4 --out"),
            out)) {
      String address = train.awaitLine("MMQ_SERVER=");
      for (String other : List.of("resume", "serve --port 0 --resume")) {
        assertThat(run(words(other), out).err()).contains("is in use by another mmq command");
      }

      Cli guest = run("agent", "--server", address, "--learner", "random");

      assertThat(guest.err()).contains("playing seat 1");
      assertThat(train.exitCode()).isZero();
      assertThat(train.output()).contains(guest.out());
    }
  }
}
