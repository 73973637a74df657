package mmq.internal.lab.check;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import mmq.internal.match.MatchSettings;
import mmq.internal.server.EnvServer;
import mmq.internal.tasks.TaskCatalog;
import mmq.internal.text.Names;

/** Launches an agent as often as the rules need, usually twice, and holds the verdicts. */
final class Check {
  private final Program program;
  private final Duration patience;
  private final Stage stage;
  private final Set<Rule> kept = EnumSet.noneOf(Rule.class);
  private final Map<Rule, Breach> breaches = new EnumMap<>(Rule.class);

  private Check(Program program, Duration patience, Stage stage) {
    this.stage = stage;
    this.program = program;
    this.patience = patience;
  }

  /** {@code patience} is for each thing that the agent must do, its start included. */
  static Check of(Program program, Duration patience, Stage stage) throws InterruptedException {
    Check check = new Check(program, patience, stage);
    check.launch(Script.CALM);
    if (check.passed(Rule.LANES)) {
      check.launch(Script.stormy(check.passed(Rule.EVALUATION)));
      if (!check.passed(Rule.ABORT) && !check.failed(Rule.ABORT)) {
        check.launch(Script.ABORT_ONLY);
      }
    }
    return check;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The referee hears of the exit.
  private void launch(Script script) throws InterruptedException {
    Referee referee = new Referee(script, patience);
    MatchSettings settings = stage.match(script);
    TaskCatalog tasks = new TaskCatalog(List.of(settings.task()));
    try (EnvServer server = EnvServer.startTapped(tasks, new Tap(referee))) {
      String match = server.host(settings, false).getMatch().getId();
      stage.otherSeats().forEach(seat -> server.fill(match, seat));
      Program.Launch launch = program.launch(server.address());
      try (launch) {
        CountDownLatch exit = new CountDownLatch(1);
        launch.exitCode().thenAccept(referee::exited).thenRun(exit::countDown);
        while (referee.await()) {
          server.abort(match, "check-agent aborted the match, to see that the agent stops");
        }
        // A program that has just been refused something may be about to say why.
        exit.await(1, SECONDS);
      }
      stage.requireSound();
      kept.addAll(referee.kept());
      Breach breach = referee.breach(launch.errorTail());
      if (breach != null) {
        breaches.putIfAbsent(breach.rule(), breach);
      }
    }
  }

  boolean passed(Rule rule) {
    return kept.contains(rule) && !failed(rule);
  }

  boolean failed(Rule rule) {
    return breaches.containsKey(rule);
  }

  boolean passedAll() {
    return breaches.isEmpty() && kept.size() == Rule.values().length;
  }

  void report(PrintWriter out) {
    for (Rule rule : Rule.values()) {
      Breach breach = breaches.get(rule);
      if (breach == null) {
        out.println(
            passed(rule) ? "pass  " + rule.title : "skip  " + rule.title + " (not reached)");
        continue;
      }
      out.println("FAIL  " + rule.title);
      out.println("      expected: " + breach.expected());
      out.println("      came:     " + Names.oneLine(breach.came()));
      out.println("      stderr:" + (breach.errorTail().isEmpty() ? "   (empty)" : ""));
      breach.errorTail().forEach(line -> out.println("      | " + Names.oneLine(line)));
    }
    long passes = kept.stream().filter(this::passed).count();
    out.println(passes + " of " + Rule.values().length + " rules passed");
  }
}
