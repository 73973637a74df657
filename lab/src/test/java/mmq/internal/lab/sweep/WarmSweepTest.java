package mmq.internal.lab.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import mmq.internal.lab.Cli;
import mmq.internal.lab.estimate.Room;
import mmq.internal.run.RunFolder;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A sweep keeps its processes from one run to the next. */
@Tag("slow")
class WarmSweepTest {
  private static final String SCHEDULE =
      """
      steps = 600
      evaluation-lanes = 3
      final-episodes = 3
      """;

  @TempDir Path temp;

  private final Set<ProcessHandle> seen = ConcurrentHashMap.newKeySet();

  @Test
  void laterRunsStartNoProcessAndEndAsTheyWouldAlone() throws Exception {
    Path file =
        write(
            """
            tasks = "dg-v1"
            seeds = [0, 1]
            learners = [
              { name = "iddpg", hidden = 8, warmup = 100 },
              { name = "ippo", variant = "modern", hidden = 8, rollout = 100 },
            ]
            """);

    Cli warm = sweepAndWatch(file);

    assertThat(warm.code()).as(warm.err()).isZero();
    assertThat(seen).as("one supervisor, one server and two agents").hasSize(4);
    assertThat(seen).noneMatch(ProcessHandle::isAlive);
    List<Cell> cells = SweepFile.read(file).cells();
    Cell last = cells.get(cells.size() - 1);
    Cli.run("sweep", file, "--out", temp.resolve("alone"), "--only", last.name());
    RunFolder alone = last.folder(temp.resolve("alone"));
    assertThat(last.folder(temp.resolve("out")).readEvaluations())
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("seconds")
        .hasSizeGreaterThan(1)
        .isEqualTo(alone.readEvaluations());
  }

  @Test
  void aSmallTeamLeavesItsSpareProcessesToALargerOne() throws Exception {
    assumeThat(Room.here(temp).spareProcesses()).isGreaterThan(1);
    Path file =
        write(
            """
            tasks = { name = "dg-v1", agents = [3, 2] }
            seeds = [0, 1]
            learners = "random"
            """);

    Cli cli = sweepAndWatch(file);

    assertThat(cli.code()).as(cli.err()).isZero();
    assertThat(seen).as("one supervisor, one server and three agents").hasSize(5);
    assertThat(seen).noneMatch(ProcessHandle::isAlive);
  }

  @Test
  void aRunThatFailsLeavesNothingToTheNext() throws Exception {
    Path file =
        write(
            """
            tasks = "dg-v1"
            learners = [
              { name = "iddpg", hidden = 8, warmup = 100, learning-rate = 1e30 },
              { name = "iddpg", hidden = 8, warmup = 100 },
            ]
            """);

    Cli cli = sweepAndWatch(file);

    assertThat(cli.err()).contains("[1/2] failed", "diverged", "[2/2] finished");
    assertThat(seen).hasSize(8).noneMatch(ProcessHandle::isAlive);
  }

  private Path write(String runs) throws IOException {
    return Files.writeString(temp.resolve("sweep.toml"), SCHEDULE + runs);
  }

  private Cli sweepAndWatch(Path file) throws Exception {
    Set<ProcessHandle> before = ProcessHandle.current().descendants().collect(Collectors.toSet());
    FutureTask<Cli> sweep =
        new FutureTask<>(() -> Cli.run("sweep", file, "--out", temp.resolve("out"), "--jobs", 1));
    new Thread(sweep).start();
    while (!sweep.isDone()) {
      ProcessHandle.current()
          .descendants()
          .filter(process -> !before.contains(process))
          .filter(process -> process.info().command().orElse("").endsWith("/java"))
          .forEach(seen::add);
      Thread.sleep(100);
    }
    return sweep.get();
  }
}
