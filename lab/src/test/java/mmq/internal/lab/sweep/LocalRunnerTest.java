package mmq.internal.lab.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import mmq.internal.cli.StopSignal;
import mmq.internal.lab.process.Child;
import mmq.internal.net.Gpu;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Shell scripts stand in for the runs here; {@link SweepCommandTest} has real ones. */
class LocalRunnerTest {
  @TempDir Path out;
  private List<Cell> pairs;
  private Cell triple;
  private final StringWriter shown = new StringWriter();
  private GpuPool gpus = new GpuPool(List.of());

  @BeforeEach
  void readCells() throws IOException {
    String text = "seeds = [0, 1, 2, 3]\ntasks = ['spread-v1', 'dg-v1']\nlearners = ['random']";
    List<Cell> cells = SweepFile.read(Files.writeString(out.resolve("sweep.toml"), text)).cells();
    pairs = cells.stream().filter(cell -> cell.cores() == 2).toList();
    triple = cells.get(0);
  }

  @Test
  void runsFillTheCoresAndNoMore() {
    Capacity fourCores = Capacity.ofCores(4);
    assertThat(fourCores.admits(pairs.get(0), pairs.subList(1, 2))).isTrue();
    assertThat(fourCores.admits(pairs.get(0), pairs.subList(1, 3))).isFalse();
    assertThat(fourCores.admits(triple, pairs.subList(1, 2))).isFalse();
    assertThat(Capacity.ofCores(1).admits(triple, List.of())).isTrue();
    assertThat(Capacity.ofJobs(3).admits(triple, pairs.subList(0, 2))).isTrue();
    assertThat(Capacity.ofJobs(3).admits(triple, pairs.subList(0, 3))).isFalse();
  }

  @Test
  void runsFillTheMemoryAndNoMore() {
    Capacity forThree = Capacity.ofMemory(3.5 * pairs.get(0).memory());
    assertThat(forThree.admits(pairs.get(0), pairs.subList(1, 3))).isTrue();
    assertThat(forThree.admits(pairs.get(0), pairs.subList(1, 4))).isFalse();
    assertThat(Capacity.ofMemory(1).admits(triple, List.of())).isTrue();
  }

  @Test
  void runsThatFitAreStartedTogether() throws InterruptedException {
    // None ends until all four have started.
    assertThat(run(8, "touch $$.up; until [ $(ls *.up | wc -l) = 4 ]; do sleep 0.05; done"))
        .isEmpty();
  }

  @Test
  void runsAreSpreadOverTheGpus() throws InterruptedException, IOException {
    gpus = new GpuPool(List.of(gpu(0, 8), gpu(2, 8), gpu(5, 8)));
    String script =
        "echo \"$*\" >${1##*/}.up; until [ $(ls *.up | wc -l) = 4 ]; do sleep 0.05; done";
    assertThat(run(8, script)).isEmpty();
    List<String> devices = List.of("0,2", "5,0", "2,5", "0,2");
    for (int seed = 0; seed < 4; seed++) {
      assertThat(Files.readString(out.resolve("seed-" + seed + ".up")))
          .contains(" --device=cuda:" + devices.get(seed) + " ");
    }
    assertThat(gpus.take(triple, record("auto"))).containsExactly("--device=cuda:0,2,5");
  }

  @Test
  void aRunThatHasBegunKeepsItsGpuAndMemoryLimitsTheSeats() {
    gpus = new GpuPool(List.of(gpu(0, 2), gpu(1, 2)));
    assertThat(gpus.take(pairs.get(0), record("cuda:0"))).isEmpty();
    assertThat(gpus.take(pairs.get(1), record("cpu"))).isEmpty();
    assertThat(gpus.take(pairs.get(2), record("auto"))).containsExactly("--device=cuda:1");
    assertThat(gpus.capacity().admits(pairs.get(0), pairs.subList(1, 2))).isTrue();
    assertThat(gpus.capacity().admits(triple, pairs.subList(1, 2))).isFalse();
  }

  @Test
  void aGpuInExclusiveProcessModeGetsOneSeat() {
    Gpu first = new Gpu(0, "", 8L << 30, true, "");
    gpus = new GpuPool(List.of(first, new Gpu(1, "", 8L << 30, true, "")));
    assertThat(gpus.take(triple, record("auto"))).isEmpty();
    assertThat(gpus.take(pairs.get(0), record("auto"))).containsExactly("--device=cuda:0,1");
    assertThat(gpus.capacity().admits(pairs.get(1), pairs.subList(0, 1))).isFalse();
    gpus = new GpuPool(List.of(first, gpu(1, 1)));
    assertThat(gpus.take(triple, record("auto"))).containsExactly("--device=cuda:0,1,1");
  }

  private static Gpu gpu(int index, long gibibytes) {
    return new Gpu(index, "", gibibytes << 30, "");
  }

  private RunRecord record(String device) {
    return RunRecord.starting(triple.settings(), "auto", device);
  }

  @Test
  void aFailedRunIsExplainedAndDoesNotStopTheRest() throws InterruptedException {
    String failures =
        run(
            2,
            """
            case "$*" in
              *seed-0) echo 10% >&2; echo 'mmq: the disk is full' >&2; exit 1 ;;
              *seed-2) echo 10% >&2; kill -9 $$ ;;
              *seed-3) touch last ;;
            esac
            """);

    assertThat(failures)
        .isEqualTo(
            """
            failed: dg-v1/random/seed-0: the disk is full
            failed: dg-v1/random/seed-2: killed by signal 9
            """);
    assertThat(pairs.get(2).folder(out).readRecord().status()).isEqualTo(RunStatus.FAILED);
    assertThat(out.resolve("last")).exists();
  }

  @Test
  void everyRestartAndEachRunsReturnAreShown() throws InterruptedException {
    String script =
        """
        echo 'restart: agent 1 was killed' >&2
        echo '{"address": "a:1", "steps": 700, "latest_return": -1.5, "figures": {}}'
        """;

    assertThat(run(2, script)).isEmpty();

    for (Cell cell : pairs) {
      assertThat(shown.toString())
          .contains("restarting " + cell.name() + ": agent 1 was killed\n")
          .contains("finished " + cell.name() + "  700 steps  return -1.50\n");
    }
  }

  /** Gives the list of failures. */
  private String run(int cores, String script) throws InterruptedException {
    Failures failures = new Failures();
    try (StopSignal stop = new StopSignal(() -> {})) {
      new LocalRunner(
              pairs,
              out,
              Capacity.ofCores(cores),
              gpus,
              new Extension(out, pairs),
              (name, words, listener) ->
                  Child.start(
                      name,
                      new ProcessBuilder("sh", "-c", script, "sh", String.join(" ", words))
                          .directory(out.toFile()),
                      listener),
              new PrintWriter(shown))
          .run(stop, failures);
    }
    StringWriter listed = new StringWriter();
    failures.print(new PrintWriter(listed));
    return listed.toString();
  }
}
