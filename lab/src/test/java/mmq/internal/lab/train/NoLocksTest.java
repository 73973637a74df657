package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import mmq.internal.lab.Cli;
import mmq.internal.lab.process.Self;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunStatus;
import mmq.internal.serve.ServeCommand;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real processes on what seems to them a file system without locks. */
@Tag("slow")
@EnabledOnOs(OS.LINUX)
class NoLocksTest {
  @TempDir Path scratch;

  private Background start(Object... command) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(Self.command(SmallRun.command(command)));
    builder.environment().put("LD_PRELOAD", scratch.resolve("no-locks.so").toString());
    return new Background(scratch, builder);
  }

  private void withoutLocks(String error) throws Exception {
    Path source = Path.of(getClass().getResource("no-locks.c").toURI());
    List<String> compile =
        SmallRun.command(
            "gcc",
            "-shared",
            "-fPIC",
            "-DERROR=" + error,
            "-o",
            scratch.resolve("no-locks.so"),
            source,
            "-ldl");
    try (Background gcc = new Background(scratch, new ProcessBuilder(compile))) {
      assertThat(gcc.exitCode()).as(gcc.output()).isZero();
    }
  }

  @Test
  void pyTorchLoadsFromItsCache() throws Exception {
    withoutLocks("ENOSYS");
    try (Background check = start("check-device", "--device=cpu", "--rounds=1")) {
      assertThat(check.exitCode()).as(check.output()).isZero();
    }
  }

  /** Java takes the second error to mean that another process has the lock. */
  @ParameterizedTest
  @ValueSource(strings = {"ENOSYS", "EACCES"})
  void aRunHasOneWriterAndOutlivesAKill(String error) throws Exception {
    withoutLocks(error);
    RunFolder run = StoredRuns.copy(StoredRuns.FORMAT_1, scratch.resolve("run"));

    // With no agents, this one holds the folder until it is killed.
    try (Background first = start("serve", "--port=0", "--resume", run.path())) {
      first.awaitLine(ServeCommand.LISTENING);
      try (Background second = start("resume", run.path())) {
        assertThat(second.exitCode()).isEqualTo(2);
        assertThat(second.output()).contains("is in use by another mmq command");
      }
      assertThat(Cli.run("resume", run.path()).err()).as("where locks work").contains("is in use");
      first.process.destroyForcibly().waitFor();
    }
    try (Background resume = start("resume", run.path())) {
      assertThat(resume.exitCode()).as(resume.output()).isZero();
    }
    assertThat(run.readRecord().status()).isEqualTo(RunStatus.FINISHED);
  }
}
