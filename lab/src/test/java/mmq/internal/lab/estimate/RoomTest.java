package mmq.internal.lab.estimate;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A folder stands in for /proc and /sys. */
class RoomTest {
  private static final double MEBIBYTE = 1 << 20;

  @TempDir Path root;

  @BeforeEach
  void describeAMachine() throws IOException {
    write(
        "proc/meminfo",
        "MemTotal:  8192000 kB\nMemAvailable:  4096000 kB\nSwapTotal:  1024000 kB\n");
  }

  @Test
  void withoutLimitsTheMachineDecides() {
    Room room = room(Map.of("SLURM_MEM_PER_NODE", "0"));

    assertThat(room.memory()).isEqualTo(8000 * MEBIBYTE);
    assertThat(room.freeMemory()).isEqualTo(4000 * MEBIBYTE);
    assertThat(room.memoryWithSwap()).isEqualTo(9000 * MEBIBYTE);
    assertThat(room.disk()).isPositive().isFinite();
  }

  @Test
  void aJobsLimitIsOnAGroupAboveTheProcesss() throws IOException {
    write("proc/self/cgroup", "0::/slurm/job_7/step_batch/task_0\n");
    write("sys/fs/cgroup/slurm/job_7/step_batch/task_0/memory.max", "max\n");
    write("sys/fs/cgroup/slurm/job_7/memory.max", "2000000000\n");
    write("sys/fs/cgroup/slurm/job_7/memory.swap.max", "5\n");

    assertThat(room(Map.of()).freeMemory()).isEqualTo(2e9);
    assertThat(room(Map.of()).memoryWithSwap()).isEqualTo(2e9 + 5);
  }

  @Test
  void aContainerOfTheFirstVersionSeesItsGroupAtTheTop() throws IOException {
    write("proc/self/cgroup", "5:cpu,cpuacct:/docker/ab\n4:memory:/docker/ab\n0::/\n");
    write("sys/fs/cgroup/memory/memory.limit_in_bytes", "1000000000\n");
    write("sys/fs/cgroup/memory/memory.memsw.limit_in_bytes", "1500000000\n");

    assertThat(room(Map.of()).memory()).isEqualTo(1e9);
    assertThat(room(Map.of()).memoryWithSwap()).isEqualTo(1.5e9);
  }

  @Test
  void whatAJobAskedForIsNoHardLimit() {
    Room room = room(Map.of("SLURM_MEM_PER_CPU", "500", "SLURM_CPUS_ON_NODE", "3"));

    assertThat(room.memory()).isEqualTo(1500 * MEBIBYTE);
    assertThat(room.memoryWithSwap()).isEqualTo(9000 * MEBIBYTE);
  }

  @Test
  void idleProcessesAreKeptOnlyWhileMostOfTheMemoryIsKnownToBeFree() {
    double cores = Runtime.getRuntime().availableProcessors();
    double all = 10e9 * cores, unknown = Double.POSITIVE_INFINITY;

    assertThat(new Room(all, all, 0.7 * all, all, all, false).spareProcesses()).isEqualTo(3);
    assertThat(new Room(all, all, 0.4 * all, all, all, false).spareProcesses()).isZero();
    assertThat(Room.ofJob(all).spareProcesses()).isZero();
    assertThat(Room.ofJob(unknown).spareProcesses()).isZero();
  }

  @Test
  void aSystemThatTellsNothingLimitsNothing() throws IOException {
    Files.delete(root.resolve("proc/meminfo"));

    assertThat(room(Map.of()).memoryWithSwap()).isInfinite();
  }

  private Room room(Map<String, String> environment) {
    return Room.of(root, environment, root.resolve("runs/new"));
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    Files.writeString(root.resolve(name), text);
  }
}
