package mmq.internal.lab.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import mmq.core.InputException;
import mmq.core.Rng;
import mmq.internal.lab.Cli;
import mmq.internal.lab.process.Self;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.SeatRecord;
import mmq.internal.server.EnvServer;
import mmq.internal.server.ServerSettings;
import mmq.internal.tasks.TaskCatalog;
import mmq.internal.text.Names;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Spoils one file of a stored run, and has everything that reads runs read it, in a JVM with a heap
 * of 512 MB. Each must work or refuse in one line. {@code -Dmmq.fuzzSeeds=FIRST-LAST} tries others.
 */
@Tag("slow")
class RunFuzzTest {
  private static final int PATIENCE_SECONDS = 120;
  private static final Pattern CRASH = Pattern.compile("\\w(Exception|Error)\\b|stack trace");

  @Test
  @Timeout(value = 2, unit = TimeUnit.HOURS) // Each seed has its own limit.
  void noSpoiltFileCrashesHangsOrExhaustsAReader(@TempDir Path scratch) throws Exception {
    String seeds = System.getProperty("mmq.fuzzSeeds", "0-49");
    List<String> words =
        new ArrayList<>(Self.command(List.of(), "-Xmx512m", "-XX:+ExitOnOutOfMemoryError"));
    words.set(words.size() - 1, RunFuzzTest.class.getName());
    words.addAll(List.of(scratch.toString(), seeds));
    try (Background fuzzer = new Background(scratch, new ProcessBuilder(words))) {
      int code = fuzzer.process.waitFor();
      List<String> lines = fuzzer.output().lines().toList();
      assertThat(lines).filteredOn(line -> line.startsWith("FAULT")).isEmpty();
      assertThat(code)
          .as("%s", lines.subList(Math.max(0, lines.size() - 9), lines.size()))
          .isZero();
      assertThat(lines).contains("  resumed: true", "  resumed: false");
    }
  }

  public static void main(String[] args) throws Exception {
    long[] seeds = Arrays.stream(args[1].split("-")).mapToLong(Long::parseLong).toArray();
    ExecutorService threads = Executors.newCachedThreadPool();
    for (long seed = seeds[0]; seed <= seeds[1]; seed++) {
      long number = seed;
      Path folder = Path.of(args[0], "run-" + seed);
      Future<?> done = threads.submit(() -> fuzz(number, folder, threads));
      try {
        done.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
      } catch (ExecutionException e) {
        System.out.println("FAULT in seed " + seed + ": " + Names.oneLine(e.getMessage()));
      } catch (TimeoutException e) {
        System.out.println("FAULT in seed " + seed + ": no end");
        System.exit(1);
      }
      try (Stream<Path> files = Files.walk(folder)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
    System.exit(0);
  }

  private static Void fuzz(long seed, Path folder, ExecutorService threads) throws Exception {
    Mutations mutations = new Mutations(new Random(Rng.of(seed).nextLong()));
    RunFolder run =
        StoredRuns.copy(mutations.pick(List.of(StoredRuns.FORMAT_1, StoredRuns.FORMAT_2)), folder);
    RunRecord sound = run.readRecord();
    List<Path> files = new ArrayList<>(Collections.nCopies(5, run.recordFile()));
    try (Stream<Path> walk = Files.walk(folder)) {
      walk.filter(Files::isRegularFile).sorted().forEach(files::add);
    }
    files.addAll(files.stream().filter(file -> file.toString().contains("step-")).toList());
    Path file = mutations.pick(files);
    String what = Names.oneLine(folder.relativize(file) + " " + mutations.spoil(file));
    System.out.println("seed " + seed + ": " + what);

    judge(what, Cli.run("report", folder));
    // A spoilt length would only be a long evaluation.
    judge(what, Cli.run("evaluate", folder, "--episodes=1", "--task-option=episode-length=2"));
    judge(what, Cli.run("evaluate", folder, "--step=best", "--task=matrix-v1"));
    try {
      Resumption.check(run, run.readRecord(), false);
    } catch (InputException | UncheckedIOException e) {
      assertThat(e.getMessage()).as(what).contains(folder.toString());
    }
    System.out.println("  resumed: " + resume(what, run, sound, threads));
    return null;
  }

  /** Real agents on the spoilt folder, in the match that it had while it was sound. */
  private static boolean resume(
      String what, RunFolder run, RunRecord sound, ExecutorService threads) throws Exception {
    try (EnvServer server = EnvServer.start(ServerSettings.loopback(), TaskCatalog.installed())) {
      MatchSettings match =
          MatchSettings.of(sound.settings(), TaskCatalog.installed())
              .extending(sound.earlierBudgets());
      String id = server.host(match, true).getMatch().getId();
      CompletionService<Cli> agents = new ExecutorCompletionService<>(threads);
      for (int seat = 0; seat < 2; seat++) {
        SeatRecord player = sound.settings().seats().get(seat);
        List<String> words =
            SmallRun.command(
                "agent",
                "--server",
                server.address(),
                "--match",
                id,
                "--seat",
                seat,
                "--out",
                run.path(),
                "--backend=simd");
        if (!player.isSaved()) {
          words.add("--learner=" + player.learner());
          player
              .options()
              .forEach((key, value) -> words.add("--learner-option=" + key + "=" + value));
        }
        var unused = agents.submit(() -> Cli.run(words.toArray()));
      }
      Cli first = agents.take().get();
      server.abort(id, "its mate has stopped");
      judge(what, first);
      judge(what, agents.take().get());
      return first.code() == 0;
    }
  }

  private static void judge(String what, Cli result) {
    assertThat(result.err()).as(what).doesNotContainPattern(CRASH);
    if (result.code() != 0) {
      assertThat(result.err().lines()).as(what).last().asString().startsWith("mmq: ");
    }
  }
}
