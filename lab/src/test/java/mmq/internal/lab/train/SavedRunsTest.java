package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import mmq.internal.lab.Cli;
import mmq.internal.lab.saved.SavedRun;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Document;

/** Choosing among a run's checkpoints, mixing teams, and what is refused before a run starts. */
class SavedRunsTest {
  @TempDir Path scratch;

  private static String[] evaluate(Object... words) {
    Cli result = SmallRun.run("evaluate", List.of(words));
    assertThat(result.code()).as(result.err()).isZero();
    return result.out().lines().toList().get(1).split(",", -1);
  }

  /** The stored team of format 1, with these of its agents in seats 0 and 1. */
  private Path team(String name, int... agents) throws IOException {
    RunFolder stored = new RunFolder(StoredRuns.FORMAT_1);
    RunFolder run = new RunFolder(Files.createDirectory(scratch.resolve(name)));
    Files.copy(stored.recordFile(), run.recordFile());
    for (int seat = 0; seat < agents.length; seat++) {
      StoredRuns.copy(stored.agentFolder(agents[seat]), run.agentFolder(seat));
    }
    return run.path();
  }

  @Test
  void aCellOfCrossPlayIsTheReturnOfThatMixedTeam() throws Exception {
    Path straight = team("a <&> b", 0, 1);
    Path swapped = team("swapped", 1, 0);
    Path map = scratch.resolve("map.svg");
    List<String> alone =
        Stream.of(straight, team("first", 0, 0), team("second", 1, 1), swapped)
            .map(run -> evaluate(run)[1])
            .toList();

    Cli matrix = Cli.run("evaluate", straight, swapped, "--heat-map", map);

    assertThat(alone).doesNotHaveDuplicates();
    assertThat(matrix.out().lines())
        .containsExactly(
            "seat_0," + straight + "," + swapped,
            straight + "," + alone.get(0) + "," + alone.get(1),
            swapped + "," + alone.get(2) + "," + alone.get(3));
    Document drawn = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(map.toFile());
    assertThat(drawn.getDocumentElement().getTextContent())
        .contains(
            straight.toString(), String.format(Locale.ROOT, "%.2f", Double.valueOf(alone.get(1))));
  }

  @ParameterizedTest
  @CsvSource({"-1, -2, 100", "-2, -1, 200"})
  void theBestIsChosenOnPeriodicEvaluationsAlone(double at100, double at200, String best)
      throws IOException {
    RunFolder run = StoredRuns.copy(StoredRuns.FORMAT_2, scratch);
    run.writeRecord(run.readRecord().extended(MatchSettings.STEPS, 300));
    run.writeEvaluations(
        List.of(
            new EvaluationRow(0, 5, 0, 2, 0),
            new EvaluationRow(100, at100, 0, 2, 0),
            new EvaluationRow(200, at200, 0, 2, 0),
            new EvaluationRow(300, 9, 0, 4, 0)));

    String[] row = evaluate(scratch, "--step=best", "--episodes=20");

    assertThat(row).startsWith(best, evaluate(scratch, "--step", best, "--episodes=20")[1]);
  }

  @Test
  void aStepNamesTheCheckpointOfTheRoundThatReachedIt() {
    SavedRun run = new SavedRun(new RunFolder(StoredRuns.FORMAT_2_HOSTED));

    assertThat(run.chosen("100", run.seats(), warning -> {}).get(0).checkpoint().step())
        .isEqualTo(109);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--from RUN --task dg-v1 | observes 2 values and gives 1",
        "--from RUN --task-option agents=3 | has 3 seats",
        "--from RUN --learner mmq --learner-option hidden=8 | has shape [4, 8], not [8, 8]",
        "--from RUN --learner ippo | has no observation",
        "--from RUN --learner external | this team has none",
        "--from RUN --from-step 150 | it has 100, 200",
        "--from RUN-hosted | add --yes",
        "--from-step 100 | needs --from",
        "--learner saved:RUN/agent-1,mmq | observes 2 values and gives 1",
        "--learner saved:RUN/agent-2,mmq | agent-2 is missing",
        "--learner saved:RUN,mmq | saved:RUN/agent-N",
        "--keep-checkpoints 0 | keep-checkpoints must be"
      })
  void whatDoesNotFitLeavesNoRunBehind(String flags, String complaint) {
    Path out = scratch.resolve("new");

    Cli result =
        SmallRun.run(
            "train", SmallRun.words(flags.replace("RUN", "" + StoredRuns.FORMAT_2)), "--out", out);

    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(complaint);
    assertThat(out).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({
    "origin/agent-0.safetensors, 300, origin/agent-0.safetensors is missing",
    "agent-1/checkpoints/replay.rows-0-100.safetensors, 300, replay.rows-*-100",
    "episodes.json, 199, at least the 200 steps played"
  })
  void aFinishedRunThatCannotBeExtendedStaysAsItWas(String lost, int steps, String complaint)
      throws IOException {
    StoredRuns.copy(StoredRuns.FORMAT_2, scratch);
    Files.delete(scratch.resolve(lost));
    List<String> before = SmallRun.fingerprint(scratch);

    Cli result = Cli.run("resume", scratch, "--steps", steps);

    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(complaint);
    assertThat(SmallRun.fingerprint(scratch)).isEqualTo(before);
  }
}
