package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import mmq.internal.lab.Cli;
import mmq.internal.lab.report.Setting;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunSettings;
import mmq.internal.tasks.TaskCatalog;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What users have stored must open in every later release. The fixture is a run of format 1 that
 * stopped before its last checkpoint. Never regenerate it: add one for each new format.
 */
class StoredRunTest {
  private static final Path FIXTURE = Path.of("src/test/resources/runs/format-1");

  /** The final return of the same run, unbroken. */
  static final double FINAL_RETURN = -55.55616062205753;

  /** The fixture's task had no option quorum. */
  @Test
  void anOptionAddedLaterCountsAsItsDefault() {
    RunSettings stored = new RunFolder(FIXTURE).readRecord().settings();
    RunSettings today = MatchSettings.of(stored, TaskCatalog.installed()).playedBy(stored.seats());

    assertThat(stored.taskOptions()).isNotEqualTo(today.taskOptions());
    assertThat(Setting.of(stored)).isEqualTo(Setting.of(today));
  }

  @Test
  void aRunOfFormat1IsReportedEvaluatedAndResumed(@TempDir Path run) throws IOException {
    try (Stream<Path> files = Files.walk(FIXTURE)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, run.resolve(FIXTURE.relativize(file)));
      }
    }
    assertThat(Cli.run("report", run).code()).isZero();
    assertThat(Cli.run("evaluate", run).out()).contains("\n300,");

    Cli resumed = Cli.run("resume", run);

    assertThat(resumed.code()).as(resumed.err()).isZero();
    assertThat(run.resolve("agent-0/agent.log")).content().contains("resumed from step 300");
    List<EvaluationRow> evaluations = new RunFolder(run).readEvaluations();
    assertThat(evaluations).map(EvaluationRow::step).containsExactly(0L, 200L, 400L);
    assertThat(evaluations.get(2).meanReturn()).isCloseTo(FINAL_RETURN, within(1e-4));
  }
}
