package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.internal.lab.process.Self;
import mmq.task.Scenario;
import mmq.task.Task;
import mmq.task.World;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A fault in a user's task or learner gives one line, and its stack trace is in the log named. */
class FaultsTest {
  @TempDir Path scratch;

  /** Its option says where it fails. */
  public static final class BrokenTask implements Task {
    private static final Option<Integer> EARLY = Option.integer("early", 0, 0, 1, "");

    @Override
    public String name() {
      return "broken-v1";
    }

    @Override
    public String summary() {
      return "Fails.";
    }

    @Override
    public List<Option<?>> options() {
      return List.of(EARLY);
    }

    @Override
    public Scenario configure(Options options) {
      if (options.get(EARLY) == 1) {
        throw new IllegalStateException("out of order");
      }
      return new Scenario() {
        @Override
        public List<Spaces> seats() {
          Box line = Box.of(new float[] {-1}, new float[] {1});
          return List.of(new Spaces(line, line));
        }

        @Override
        public int episodeLength() {
          return 5;
        }

        @Override
        public World newWorld() {
          System.out.println("{\"address\": \"what a task prints is no progress\"}");
          throw new IllegalStateException("out of order");
        }
      };
    }
  }

  public static final class BrokenLearner implements Learner {
    @Override
    public String name() {
      return "broken";
    }

    @Override
    public String summary() {
      return "Fails.";
    }

    @Override
    public List<Option<?>> options(String task) {
      return List.of();
    }

    @Override
    public Agent create(AgentContext context) {
      return turn -> {
        throw new AssertionError("out of order");
      };
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--task=broken-v1 --learner=random, BrokenTask$1.newWorld",
    "--task=broken-v1 --task-option=early=1, BrokenTask.configure",
    "--task=dg-v1 --learner=broken, BrokenLearner.lambda"
  })
  void oneLineNamesTheFaultAndItsLog(String flags, String frame) throws Exception {
    Path services = Files.createDirectories(scratch.resolve("META-INF/services"));
    Files.writeString(services.resolve(Task.class.getName()), BrokenTask.class.getName());
    Files.writeString(services.resolve(Learner.class.getName()), BrokenLearner.class.getName());
    List<String> words =
        Self.command(
            SmallRun.command(
                "train", SmallRun.words(flags), "--backend=simd", "--out", scratch.resolve("run")),
            "-Djava.io.tmpdir=" + scratch);
    int classPath = words.indexOf("-cp") + 1;
    words.set(classPath, words.get(classPath) + File.pathSeparator + scratch);

    try (Background train = new Background(scratch, new ProcessBuilder(words))) {
      assertThat(train.exitCode()).isEqualTo(1);
      // A busy machine has the time to show some progress first.
      Matcher line =
          Pattern.compile("mmq: .*out of order \\(stack trace in (.*)\\)\n")
              .matcher(train.output().replaceAll("(?m)^\\d+%.*\n", ""));
      assertThat(line.matches()).as(train.output()).isTrue();
      assertThat(Path.of(line.group(1))).content().contains("\tat ", frame);
    }
  }
}
