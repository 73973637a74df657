package mmq.internal.lab.learners;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import mmq.internal.text.Numbers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows docs/java-agent.md: compile, pack, put on the class path, train, evaluate. */
class JavaAgentExampleTest {
  @TempDir Path folder;

  @Test
  void theExampleLearnsInARealMatchAndIsRestoredFromItsCheckpoint() throws Exception {
    ExampleJar example = new ExampleJar("java-agent", folder);
    Path out = folder.resolve("run");
    example.mmq(
        "train",
        "--learner=greedy",
        "--learner-option=choices=8",
        "--steps=4000",
        "--evaluate-every=4000",
        "--evaluation-lanes=30",
        "--final-episodes=100",
        "--out=" + out);

    RunFolder run = new RunFolder(out);
    List<EvaluationRow> rows = run.readEvaluations();
    double last = rows.get(rows.size() - 1).meanReturn();
    assertThat(last).isGreaterThan(rows.get(0).meanReturn() + 2);
    assertThat(Files.readAllLines(run.metricsFile(0))).first().isEqualTo("step,reward_loss");
    assertThat(example.mmq("evaluate", out.toString()))
        .contains("4000," + Numbers.text(last) + ",");
  }
}
