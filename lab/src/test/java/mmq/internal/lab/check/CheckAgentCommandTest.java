package mmq.internal.lab.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import mmq.internal.lab.Cli;
import mmq.internal.lab.process.Self;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckAgentCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"random", "mmq"})
  void ourJavaAgentPasses(String learner) {
    List<String> words = new ArrayList<>(List.of("check-agent", "--"));
    words.addAll(Self.command(List.of("agent", "--learner", learner), "-XX:TieredStopAtLevel=1"));
    Cli cli = Cli.run(words.toArray());
    assertThat(cli.out()).contains("8 of 8 rules passed");
    assertThat(cli.code()).isZero();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aProgramThatExitsIsQuotedAndLeavesNoOrphan() throws Exception {
    Path pids = folder.resolve("pids");
    String script =
        "seq 100000 >&2; test $1 = $MMQ_SERVER && printf 'at\\033%s\\n' $1 >&2;"
            + " (sleep 600 & echo $! >\"$2\"); exit 5";
    Cli cli = Cli.run("check-agent", "--", "sh", "-c", script, "sh", "{server}", pids);
    assertThat(cli.code()).isOne();
    assertThat(cli.out())
        .contains("FAIL  taking a seat", "exited with code 5", "| 100000", "| at 127.0.0.1:")
        .contains("skip  several lanes")
        .hasLineCount(27);
    awaitGone(pids);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aProgramThatHangsIsEndedWithChildrenThatLeftItsGroup() throws Exception {
    Path pids = folder.resolve("pids");
    String script = "trap '' TERM; setsid sleep 600 & printf '%s\\n' $$ $! >\"$1\"; wait";
    Cli cli = Cli.run("check-agent", "--timeout", 1, "--", "sh", "-c", script, "sh", pids);
    assertThat(cli.out()).contains("nothing within 1 s");
    awaitGone(pids);
  }

  /** A killed process that nobody has reaped yet has no command. */
  private static void awaitGone(Path pids) throws Exception {
    assertThat(pids).isNotEmptyFile();
    for (String pid : Files.readAllLines(pids)) {
      while (ProcessHandle.of(Long.parseLong(pid)).flatMap(p -> p.info().command()).isPresent()) {
        Thread.sleep(10);
      }
    }
  }

  @Test
  void theUsersOwnServerAndSecretsAreKeptFromTheProgram() {
    Map<String, String> environment = new HashMap<>();
    for (String name : List.of("MMQ_SERVER", "MMQ_TOKEN", "MMQ_TOKEN_FILE", "MMQ_TLS_CA", "HOME")) {
      environment.put(name, "mine");
    }
    ChildProgram.aim(environment, "private");
    assertThat(environment).isEqualTo(Map.of("MMQ_SERVER", "private", "HOME", "mine"));
  }

  @Test
  void wrongInputIsOneLine() {
    for (Cli cli :
        List.of(
            Cli.run("check-agent"),
            Cli.run("check-agent", "--timeout", "0", "--", "true"),
            Cli.run("check-agent", "--", folder.resolve("absent")))) {
      assertThat(cli.code()).isEqualTo(2);
      assertThat(cli.err()).containsPattern("mmq: .*(COMMAND|timeout|cannot run)");
    }
  }
}
