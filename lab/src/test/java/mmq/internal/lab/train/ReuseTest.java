package mmq.internal.lab.train;

import static mmq.internal.lab.train.SmallRun.words;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import mmq.internal.io.Safetensors;
import mmq.internal.lab.Cli;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What people do next with a trained team, with real processes. */
@Tag("slow")
class ReuseTest {
  private static final List<String> SCHEDULE =
      words("--evaluate-every 200 --checkpoint-every 200 --evaluation-lanes 4 --final-episodes 6");

  private static final List<String> TEAM =
      words(
          "--task cn-v1 --learner-option hidden=8 --learner-option warmup=100"
              + " --learner-option batch=8 --learner-option replay=300 --keep-checkpoints all");

  @TempDir static Path scratch;
  private static RunFolder trained;

  @BeforeAll
  static void trainOne() {
    trained = train("trained", TEAM, "--steps=1000");
  }

  private static RunFolder train(String name, Object... flags) {
    Path out = scratch.resolve(name);
    Cli result = SmallRun.run("train", SCHEDULE, SmallRun.command(flags), "--out", out);
    assertThat(result.code()).as(result.err()).isZero();
    return new RunFolder(out);
  }

  private static Map<String, String> tensors(RunFolder run, int seat, long step)
      throws IOException {
    Path file = run.checkpointFolder(seat).resolve("step-" + step + ".safetensors");
    Map<String, String> tensors = new TreeMap<>();
    Safetensors.parse(Files.readAllBytes(file))
        .tensors()
        .forEach((name, tensor) -> tensors.put(name, Arrays.toString(tensor.values())));
    return tensors;
  }

  private static double finalReturn(RunFolder run) {
    List<EvaluationRow> rows = run.readEvaluations();
    return rows.get(rows.size() - 1).meanReturn();
  }

  /** The shorter run ends at 400, where the longer one has a periodic evaluation. */
  @Test
  void anExtendedRunEndsLikeOneThatHadTheBudgetFromTheStart() throws IOException {
    RunFolder run = train("extended", TEAM, "--steps=380");

    Cli extended = Cli.run("resume", run.path(), "--steps=1k");

    assertThat(extended.code()).as(extended.err()).isZero();
    assertThat(run.agentLog(0).path()).content().contains("resumed from step 400");
    assertThat(run.readRecord().settings()).isEqualTo(trained.readRecord().settings());
    assertThat(run.readEvaluations())
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("seconds")
        .isEqualTo(trained.readEvaluations());
    assertThat(tensors(run, 0, 1000)).isEqualTo(tensors(trained, 0, 1000));
    assertThat(tensors(run, 1, 1000)).isEqualTo(tensors(trained, 1, 1000));
  }

  @Test
  void oldCheckpointsAreKeptWithoutTheirReplay() {
    assertThat(SmallRun.checkpointFiles(trained, 0))
        .filteredOn(name -> name.startsWith("step-"))
        .hasSize(5);
    assertThat(SmallRun.checkpointFiles(trained, 0))
        .filteredOn(name -> name.startsWith("replay"))
        .map(name -> name.replaceAll("[^\\d-]", ""))
        .containsExactlyInAnyOrder("-400-600", "-600-800", "-800-1000");
  }

  @Test
  void aRunStartsFromTheWeightsOfOneThatHasLostItsReplay() throws IOException {
    RunFolder source = StoredRuns.copy(trained.path(), scratch.resolve("source"));
    for (int seat = 0; seat < 2; seat++) {
      for (String name : SmallRun.checkpointFiles(source, seat)) {
        if (name.startsWith("replay")) {
          Files.delete(source.checkpointFolder(seat).resolve(name));
        }
      }
    }
    List<String> before = SmallRun.fingerprint(source.path());

    RunFolder heir = train("heir", "--from", source.path(), "--steps=0");

    assertThat(finalReturn(heir)).isEqualTo(finalReturn(trained));
    assertThat(heir.readRecord().settings().origin())
        .containsEntry("run", source.path().toString())
        .containsEntry("step", "1000");
    assertThat(SmallRun.fingerprint(source.path())).isEqualTo(before);
  }

  @Test
  void aFrozenSeatKeepsItsWeightsWhileItsMateLearnsOnAnotherTask() throws IOException {
    RunFolder run =
        train(
            "frozen",
            words("--task cn-more-penalty-v1 --steps 400 --from-step 600 --from"),
            trained.path(),
            "--learner=saved:" + trained.agentFolder(1) + ",mmq");

    assertThat(tensors(run, 0, 400)).isEqualTo(tensors(trained, 1, 1000));
    assertThat(tensors(run, 1, 400).get("actor.0.weight"))
        .isNotEqualTo(tensors(trained, 1, 600).get("actor.0.weight"));
    assertThat(run.readRecord().settings().origin()).containsEntry("step", "600");
    assertThat(Cli.run("evaluate", run.path()).out()).contains("\n400," + finalReturn(run) + ",");
  }
}
