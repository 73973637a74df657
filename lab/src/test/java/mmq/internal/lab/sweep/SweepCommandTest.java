package mmq.internal.lab.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.concurrent.TimeUnit;
import mmq.internal.lab.Cli;
import mmq.internal.lab.process.Self;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SweepCommandTest {
  @TempDir Path temp;

  /** One story, since every real run costs four starts of a JVM. */
  @Test
  @Tag("slow")
  void aKilledSweepLeavesNoProcessThenResumesSkipsAndAdds() throws Exception {
    Path file = sweep("[0]");
    RunFolder first = folder(SweepFile.read(file).cells().get(0));
    Process sweep =
        new ProcessBuilder(Self.command(List.of("sweep", "" + file, "--out", "" + out())))
            .redirectErrorStream(true)
            .redirectOutput(temp.resolve("killed.log").toFile())
            .start();
    List<ProcessHandle> family;
    try {
      while (sweep.isAlive() && !Files.exists(first.agentFolder(1))) {
        Thread.sleep(20);
      }
      family = sweep.descendants().toList();
    } finally {
      sweep.destroyForcibly();
    }
    assertThat(family).as(Files.readString(temp.resolve("killed.log"))).hasSize(4);
    for (ProcessHandle process : family) {
      process.onExit().get(2, TimeUnit.MINUTES);
    }
    assertThat(run(file, "--dry-run").out()).startsWith("unfinished");

    Cli resumed = run(file, "--jobs=1");
    assertThat(resumed.code()).as(resumed.err()).isZero();
    assertThat(resumed.out()).contains("mmq(hidden=16 warmup=200),random");
    FileTime finished = Files.getLastModifiedTime(first.path().resolve("run.json"));

    Cli added = run(sweep("[1, 0]"), "--jobs=1");
    assertThat(added.err()).contains("2 runs: 1 finished, 1 to do", "report.html");
    assertThat(Files.getLastModifiedTime(first.path().resolve("run.json"))).isEqualTo(finished);
    assertThat(Files.readString(out().resolve("summary.csv"))).contains("random\",2,");
  }

  @Test
  void aFolderThatHoldsAnotherRunIsNeverTakenForTheRun() throws IOException {
    Path file = sweep("[0, 1]");
    List<Cell> cells = SweepFile.read(file).cells();
    RunRecord ofSeed1 =
        RunRecord.starting(cells.get(1).settings(), "torch", "cpu").with(RunStatus.FINISHED, "");
    for (Cell cell : cells) {
      Files.createDirectories(folder(cell).path());
      folder(cell).writeRecord(ofSeed1);
    }

    Cli cli = run(file, "--jobs=1");

    assertThat(cli.code()).isEqualTo(1);
    assertThat(cli.err())
        .contains(
            "seed-0: its folder holds a run with other settings (seed 1, where the file has 0)")
        .contains("seed-1: its folder holds a run on the torch back end")
        .endsWith("mmq: 2 of 2 runs failed\n");
    assertThat(folder(cells.get(0)).readRecord()).isEqualTo(ofSeed1);
  }

  private Path sweep(String seeds) throws IOException {
    return Files.writeString(
        temp.resolve("sweep.toml"),
        """
        steps = 3000
        final-episodes = 20
        checkpoint-every = 1000
        backend = "simd"
        tasks = ["dg-v1"]
        learners = [{ name = "mmq,random", hidden = 16, warmup = 200 }]
        seeds = \
        """
            + seeds);
  }

  private Cli run(Path file, String flag) {
    return Cli.run("sweep", file, "--out", out(), flag);
  }

  private Path out() {
    return temp.resolve("my runs");
  }

  private RunFolder folder(Cell cell) {
    return new RunFolder(out().resolve(cell.name()));
  }
}
