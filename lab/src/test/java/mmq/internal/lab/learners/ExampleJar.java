package mmq.internal.lab.learners;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import mmq.internal.lab.process.Self;

/** One of the examples, compiled and packed as the manual says, and mmq with it installed. */
final class ExampleJar {
  private final Path jar;
  private final Path output;

  ExampleJar(String name, Path folder) throws IOException {
    Path example = Path.of("..", "examples", name);
    Path classes = folder.resolve("classes");
    jar = folder.resolve(name + ".jar");
    output = folder.resolve("output");
    String classPath = System.getProperty("java.class.path");
    try (Stream<Path> files = Files.list(example.resolve("src/example"))) {
      List<Path> sources = files.toList();
      for (Path source : sources) {
        assertThat(source).content().doesNotContain("mmq.internal");
      }
      tool(
          "javac",
          Stream.concat(
              Stream.of(
                  "-Xlint:all,-path,-processing",
                  "-Werror",
                  "-proc:none",
                  "-cp",
                  classPath,
                  "-d",
                  classes),
              sources.stream()));
    }
    tool("jar", Stream.of("-cf", jar, "-C", classes, ".", "-C", example.resolve("resources"), "."));
  }

  private static void tool(String name, Stream<?> arguments) {
    StringWriter said = new StringWriter();
    PrintWriter writer = new PrintWriter(said, true);
    String[] words = arguments.map(Object::toString).toArray(String[]::new);
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(writer, writer, words))
        .as(() -> name + ": " + said)
        .isZero();
  }

  /** Starts mmq with the jar at the end of its class path, as MMQ_CLASSPATH has it. */
  Process start(String... arguments) throws IOException {
    ProcessBuilder builder = Self.child(List.of(arguments));
    int classPath = builder.command().indexOf("-cp") + 1;
    builder.command().set(classPath, builder.command().get(classPath) + File.pathSeparator + jar);
    return builder.redirectErrorStream(true).redirectOutput(output.toFile()).start();
  }

  /** Runs mmq to a good end, and gives what it printed. */
  String mmq(String... arguments) throws IOException, InterruptedException {
    Process process = start(arguments);
    try {
      assertThat(process.waitFor()).as(Files.readString(output)).isZero();
      return Files.readString(output);
    } finally {
      process.destroy();
    }
  }
}
