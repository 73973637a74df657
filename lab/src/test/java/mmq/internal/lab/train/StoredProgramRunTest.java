package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import mmq.internal.lab.Cli;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoredProgramRunTest {
  @Test
  void aStoredRunNamesItsProgramWhichIsShownAndNotRun(@TempDir Path run) throws IOException {
    Files.copy(
        Path.of("src/test/resources/runs/format-2-program/run.json"), run.resolve("run.json"));
    RunSettings settings = new RunFolder(run).readRecord().settings();

    Cli cli = Cli.run("resume", run);

    assertThat(settings.directory()).isEqualTo("/project");
    assertThat(settings.seats().get(1).learner()).isEqualTo("mine");
    assertThat(cli.code()).isEqualTo(2);
    assertThat(cli.err())
        .contains("the program python agent.py --fast with lr=0.001, in ", "--yes");
    assertThat(run.resolve("agent-1")).doesNotExist();
  }
}
