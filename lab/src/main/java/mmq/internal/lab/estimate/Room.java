package mmq.internal.lab.estimate;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The memory and disk that a run may use. What is not known is infinite.
 *
 * @param memory what can be used without swapping: the machine's, the cgroup's or the job's
 * @param memoryWithSwap what the system will certainly not go beyond
 * @param freeMemory as {@code memory}, less what other processes on the machine are using
 * @param heap of one JVM
 * @param disk the free space
 * @param diskCompresses whether more than {@code disk} may fit
 */
public record Room(
    double memory,
    double memoryWithSwap,
    double freeMemory,
    double heap,
    double disk,
    boolean diskCompresses) {
  private static final double UNKNOWN = Double.POSITIVE_INFINITY;
  private static final Set<String> PLAIN_DISKS = Set.of("ext2", "ext3", "ext4", "xfs", "tmpfs");
  private static final double IDLE_JVM_BYTES = 200e6;

  /** For a run in {@code folder}, which need not exist yet. */
  public static Room here(Path folder) {
    return of(Path.of("/"), System.getenv(), folder);
  }

  /** {@code root} holds /proc and /sys. */
  static Room of(Path root, Map<String, String> environment, Path folder) {
    String machine = read(root.resolve("proc/meminfo"));
    double memory = kilobytes(machine, "MemTotal");
    double swap = kilobytes(machine, "SwapTotal");
    double both = UNKNOWN;
    for (Path group : cgroups(root)) {
      memory = Math.min(memory, number(group.resolve("memory.max")));
      memory = Math.min(memory, number(group.resolve("memory.limit_in_bytes")));
      swap = Math.min(swap, number(group.resolve("memory.swap.max")));
      both = Math.min(both, number(group.resolve("memory.memsw.limit_in_bytes")));
    }
    both = Math.min(both, memory + swap);
    // A site need not enforce what a job has asked for, so that is no reason to refuse a run.
    memory = Math.min(memory, jobMemory(environment));
    double free = Math.min(memory, kilobytes(machine, "MemAvailable"));
    // Every JVM of a run has the options of this one.
    double heap = (double) Runtime.getRuntime().maxMemory();
    try {
      FileStore store = Files.getFileStore(nearest(folder));
      double disk = store.getTotalSpace() == 0 ? UNKNOWN : (double) store.getUsableSpace();
      return new Room(memory, both, free, heap, disk, !PLAIN_DISKS.contains(store.type()));
    } catch (IOException e) {
      return new Room(memory, both, free, heap, UNKNOWN, true);
    }
  }

  /**
   * How many idle JVMs each of a sweep's runs may keep. With a run on every core, they hold a tenth
   * of the free memory. There are none under a limit on memory, whose use is not known here.
   */
  public int spareProcesses() {
    double bytes = freeMemory / 10 / Runtime.getRuntime().availableProcessors();
    return freeMemory < memory && freeMemory > memory / 2 ? (int) (bytes / IDLE_JVM_BYTES) : 0;
  }

  /** The bytes of the files in a folder, which need not exist. */
  public static double takenBy(Path folder) {
    try (Stream<Path> files = Files.walk(folder.toRealPath())) {
      return files.mapToDouble(file -> (double) file.toFile().length()).sum();
    } catch (IOException | UncheckedIOException e) {
      return Files.exists(folder) ? UNKNOWN : 0;
    }
  }

  /** Of a job that has yet to start on some other machine. */
  public static Room ofJob(double memory) {
    return new Room(memory, UNKNOWN, memory, UNKNOWN, UNKNOWN, true);
  }

  /**
   * This process's memory cgroups of either version, and all above them. Slurm puts a job's limit
   * on one of those above, where the JDK does not look.
   */
  private static List<Path> cgroups(Path root) {
    List<Path> groups = new ArrayList<>();
    for (String line : read(root.resolve("proc/self/cgroup")).lines().toList()) {
      String[] fields = line.split(":", 3);
      if (fields.length == 3 && (fields[1].isEmpty() || fields[1].equals("memory"))) {
        // A container sees its own group at the top, and not the path that leads to it.
        Path top = root.resolve("sys/fs/cgroup").resolve(fields[1]);
        for (Path group = top.resolve("." + fields[2]).normalize();
            group != null && group.startsWith(top);
            group = group.getParent()) {
          groups.add(group);
        }
      }
    }
    return groups;
  }

  private static double jobMemory(Map<String, String> environment) {
    double perNode = parse(environment.getOrDefault("SLURM_MEM_PER_NODE", ""));
    double perCpu = parse(environment.getOrDefault("SLURM_MEM_PER_CPU", ""));
    double cpus = parse(environment.getOrDefault("SLURM_CPUS_ON_NODE", ""));
    double mebibytes = Math.min(perNode, perCpu * cpus);
    return mebibytes > 0 ? mebibytes * (1 << 20) : UNKNOWN; // 0 asks for the whole node.
  }

  private static Path nearest(Path folder) {
    Path place = folder.toAbsolutePath();
    while (!Files.exists(place) && place.getParent() != null) {
      place = place.getParent();
    }
    return place;
  }

  private static double kilobytes(String meminfo, String name) {
    Matcher line = Pattern.compile("(?m)^" + name + ": +(\\d+) kB").matcher(meminfo);
    return line.find() ? 1024 * parse(line.group(1)) : UNKNOWN;
  }

  private static double number(Path file) {
    return parse(read(file).strip());
  }

  private static double parse(String text) {
    return text.matches("\\d+") ? Double.parseDouble(text) : UNKNOWN;
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      return "";
    }
  }
}
