package mmq.internal.lab.learners;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.spi.ToolProvider;
import mmq.internal.lab.process.Self;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import mmq.internal.text.Numbers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows docs/java-agent.md: compile, pack, put on the class path, train, evaluate. */
class JavaAgentExampleTest {
  private static final Path EXAMPLE = Path.of("..", "examples", "java-agent");

  @TempDir Path folder;

  @Test
  void theExampleLearnsInARealMatchAndIsRestoredFromItsCheckpoint() throws Exception {
    Path classes = folder.resolve("classes");
    Path jar = folder.resolve("greedy.jar");
    Path sources = EXAMPLE.resolve("src/example");
    tool(
        "javac",
        "-Xlint:all,-path,-processing",
        "-Werror",
        "-proc:none",
        "-cp",
        System.getProperty("java.class.path"),
        "-d",
        classes,
        sources.resolve("Greedy.java"),
        sources.resolve("GreedyAgent.java"));
    tool("jar", "-cf", jar, "-C", classes, ".", "-C", EXAMPLE.resolve("resources"), ".");

    Path out = folder.resolve("run");
    mmq(
        jar,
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
    assertThat(mmq(jar, "evaluate", out.toString())).contains("4000," + Numbers.text(last) + ",");
  }

  private static void tool(String name, Object... arguments) {
    StringWriter said = new StringWriter();
    PrintWriter writer = new PrintWriter(said, true);
    String[] words = Arrays.stream(arguments).map(Object::toString).toArray(String[]::new);
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(writer, writer, words))
        .as(() -> name + ": " + said)
        .isZero();
  }

  /** Runs mmq with the jar at the end of its class path, as MMQ_CLASSPATH has it. */
  private String mmq(Path jar, String... arguments) throws IOException, InterruptedException {
    ProcessBuilder builder = Self.child(List.of(arguments));
    int classPath = builder.command().indexOf("-cp") + 1;
    builder.command().set(classPath, builder.command().get(classPath) + File.pathSeparator + jar);
    Path output = folder.resolve("output");
    Process process = builder.redirectErrorStream(true).redirectOutput(output.toFile()).start();
    try {
      assertThat(process.waitFor()).as(Files.readString(output)).isZero();
      return Files.readString(output);
    } finally {
      process.destroy();
    }
  }
}
