package mmq.internal.lab.tasks;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Map;
import java.util.spi.ToolProvider;
import mmq.internal.lab.Cli;
import mmq.internal.tasks.TaskCatalog;
import mmq.task.TaskContract;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows docs/adding-a-task.md. */
class ExampleTaskTest {
  private static final String EXAMPLE = "../examples/java-task/";

  @Test
  void theExampleBuildsIntoAJarThatAddsItsTask(@TempDir Path folder) throws Exception {
    String classes = folder.resolve("classes").toString();
    Path jar = folder.resolve("lift.jar");
    String sources = EXAMPLE + "src/example/";
    run(
        "javac",
        "-proc:none",
        "-cp",
        System.getProperty("java.class.path"),
        "-d",
        classes,
        sources + "Lift.java",
        sources + "CheckLift.java");
    run("jar", "cf", jar.toString(), "-C", classes, ".", "-C", EXAMPLE + "src", "META-INF");
    assertThat(Cli.run("tasks").out()).doesNotContain("lift-v1");

    ClassLoader original = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, original)) {
      Thread.currentThread().setContextClassLoader(loader);
      assertThat(Cli.run("tasks").out()).contains("lift-v1", "max-tilt");
      assertThat(SimulateCommandTest.lines(Cli.run("simulate", EXAMPLE + "episode.json").out()))
          .extracting(line -> (float) line.reward())
          .containsExactly(0.225f, -1f);
      TaskContract.check(TaskCatalog.installed().find("lift-v1"), Map.of());
    } finally {
      Thread.currentThread().setContextClassLoader(original);
    }
  }

  private static void run(String tool, String... args) {
    assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, args))
        .as(tool)
        .isZero();
  }
}
