package mmq.internal.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PipedReader;
import java.io.PipedWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import mmq.internal.serve.ServeCommand;

/** Plays a tiny run in one JVM, so that {@code mmq-warm-up} can archive the classes it loads. */
final class WarmUp {
  private static final PrintWriter NOWHERE = new PrintWriter(Writer.nullWriter());
  private static final List<String> LEARNERS = List.of("mmq", "mmq-plus");

  private WarmUp() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("mmq-warm-up");
    PipedReader served = new PipedReader();
    PrintWriter toAgents = new PrintWriter(new PipedWriter(served), true);
    List<Thread> team = new ArrayList<>();
    team.add(
        start(
            toAgents,
            "serve --task=cn-v1 --port=0 --steps=100 --evaluation-lanes=2 --final-episodes=2 --exit-when-done",
            "--out=" + folder));
    String address = new BufferedReader(served).readLine().replace(ServeCommand.LISTENING, "");
    for (int seat = 0; seat < LEARNERS.size(); seat++) {
      team.add(
          start(
              NOWHERE,
              "agent --backend=simd --learner-option=warmup=50 --learner-option=hidden=8"
                  + (" --learner=" + LEARNERS.get(seat))
                  + (" --learner-option=batch=4 --seat=" + seat + " --server=" + address),
              "--out=" + folder));
    }
    for (Thread member : team) {
      member.join();
    }
    start(NOWHERE, "resume", folder.toString()).join();
    start(NOWHERE, "report", folder.toString()).join();
    Main.run(
        NOWHERE, NOWHERE, "train", "--out=" + folder); // Refused, once it has checked the rest.
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
    System.exit(0);
  }

  private static Thread start(PrintWriter out, String words, String lastWord) {
    String[] args =
        Stream.concat(Stream.of(words.split(" ")), Stream.of(lastWord)).toArray(String[]::new);
    Thread thread =
        new Thread(
            () -> {
              if (Main.run(out, new PrintWriter(System.err, true, UTF_8), args) != 0) {
                System.exit(1);
              }
            });
    thread.start();
    return thread;
  }
}
