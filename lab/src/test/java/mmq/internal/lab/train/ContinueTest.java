package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import mmq.internal.lab.Cli;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import mmq.internal.run.SeatRecord;
import mmq.internal.tasks.TaskCatalog;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code serve --continue}, which scripts/test-containers takes through a stop and a restart. */
class ContinueTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --task dg-v1 --steps 2k                        | has finished
          --task dg-v1                                   | steps 2000 in place of 500000
          --task dg-v1 --steps 2k --task-option agents=3 | agents 2 in place of 3
          --env some:thing --steps 2k                    | task dg-v1 in place of some:thing
          """)
  void onlyTheSameMatchIsResumed(String flags, String answer, @TempDir Path out) {
    MatchSettings match =
        MatchSettings.resolve(TaskCatalog.installed(), "dg-v1", Map.of(), Map.of("steps", "2000"));
    List<SeatRecord> seats = Collections.nCopies(2, new SeatRecord("random", Map.of()));
    RunRecord stored =
        RunRecord.starting(match.playedBy(seats), "simd", "cpu").with(RunStatus.FINISHED, "");
    new RunFolder(out).writeRecord(stored);

    Cli cli = SmallRun.run("serve", "--port=0", "--continue", "--out", out, SmallRun.words(flags));

    assertThat(cli.code()).isEqualTo(2);
    assertThat(cli.err()).contains(answer);
    assertThat(new RunFolder(out).readRecord()).isEqualTo(stored);
  }
}
