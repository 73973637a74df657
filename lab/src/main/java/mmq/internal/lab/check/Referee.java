package mmq.internal.lab.check;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.Status;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import mmq.v1.Answer;
import mmq.v1.Phase;
import mmq.v1.PlayRequest;
import mmq.v1.PlayResponse;
import mmq.v1.Tick;
import org.jspecify.annotations.Nullable;

/**
 * Judges one launch. It always expects one thing, under one rule; a rule is kept when the agent
 * gets past it, and the first disappointment ends the launch. Thread-safe.
 */
final class Referee {
  /** A program that outlives its aborted match by more than this would hang a user's job. */
  private static final Duration PROMPTLY = Duration.ofSeconds(10);

  /** What becomes of a message. */
  enum Fate {
    PASS,
    DROP,
    CUT
  }

  private final Script script;
  private final Duration patience;
  private final Set<Rule> kept = EnumSet.noneOf(Rule.class);

  private Rule rule = Rule.SEAT;
  private String expected = "a Join on the Play stream of the server in MMQ_SERVER or {server}";
  private long expectedSince = System.nanoTime();
  private @Nullable String came;
  private boolean over;
  private boolean abortDue;
  private long newestTick;
  private @Nullable Answer lostAnswer;

  Referee(Script script, Duration patience) {
    this.script = script;
    this.patience = patience;
  }

  synchronized Fate sent(PlayResponse response) {
    switch (response.getKindCase()) {
      case TICK -> {
        return sent(response.getTick());
      }
      case REFUSED ->
          disappoint("an answer that was refused: " + response.getRefused().getReason());
      case FINISHED -> expect(Rule.FINISH, "exit code 0 after Finished");
      case ABORTED -> expect(Rule.ABORT, "a prompt exit, with a code other than 0, after Aborted");
      default -> {}
    }
    return Fate.PASS;
  }

  private Fate sent(Tick tick) {
    boolean again = tick.getId() == newestTick;
    newestTick = tick.getId();
    if (!again && tick.getId() == script.withheld()) {
      expectRejoin(Rule.BROKEN_STREAM);
      return Fate.CUT;
    }
    if (lostAnswer != null && lostAnswer.getTick() == tick.getId()) {
      expect(
          Rule.REPEATED_TICK,
          "the same answer to tick " + tick.getId() + " as before: " + lostAnswer.getActionsList());
    } else if (!again || tick.getId() == script.withheld()) {
      expect(script.ruleOf(tick), describe(tick));
    }
    return Fate.PASS;
  }

  private static String describe(Tick tick) {
    int going = 0;
    for (int row = 0; row < tick.getLanesCount(); row++) {
      going += tick.getTerminated(row) || tick.getTruncated(row) ? 0 : 1;
    }
    return ("an answer to " + (tick.getPhase() == Phase.PHASE_TRAINING ? "training" : "evaluation"))
        + (" tick " + tick.getId() + ", in which " + going + " of lanes " + tick.getLanesList())
        + " go on";
  }

  synchronized Fate received(PlayRequest request) {
    Answer answer = request.getAnswer();
    if (newestTick == 0 || answer.getTick() != newestTick) {
      return Fate.PASS;
    }
    if (newestTick == script.aborted()) {
      abortDue = true;
      notifyAll();
      return Fate.DROP;
    }
    if (newestTick == script.repeated()) {
      if (lostAnswer == null) {
        lostAnswer = answer;
        expectRejoin(Rule.REPEATED_TICK);
        return Fate.CUT;
      } else if (!answer.getActionsList().equals(lostAnswer.getActionsList())) {
        disappoint("another answer: " + answer.getActionsList());
      }
    }
    return Fate.PASS;
  }

  /** An agent may drop or replace its own stream, as long as it plays on. */
  synchronized void closed(Status status) {
    Status.Code code = status.getCode();
    if (!status.isOk() && code != Status.Code.CANCELLED && code != Status.Code.ABORTED) {
      disappoint("a message that was refused with " + code + ": " + status.getDescription());
    }
  }

  synchronized void exited(int code) {
    if (!over && (rule == Rule.FINISH ? code == 0 : rule == Rule.ABORT && code != 0)) {
      kept.add(rule);
      over = true;
      notifyAll();
    }
    disappoint("the program exited with code " + code);
  }

  private void expectRejoin(Rule next) {
    expect(
        next, "a new Play stream with the seat's key, after the old one failed with UNAVAILABLE");
  }

  private void expect(Rule next, String what) {
    if (over) {
      return;
    }
    if (next != rule) {
      kept.add(rule);
    }
    rule = next;
    expected = what;
    expectedSince = System.nanoTime();
    notifyAll();
  }

  private void disappoint(String what) {
    if (!over) {
      came = what;
      over = true;
      notifyAll();
    }
  }

  /**
   * Waits until the launch has its verdict or its match is to be aborted.
   *
   * @return true if the caller must abort the match and call again
   */
  synchronized boolean await() throws InterruptedException {
    while (!over && !abortDue) {
      Duration limit = rule == Rule.ABORT && patience.compareTo(PROMPTLY) > 0 ? PROMPTLY : patience;
      long left = limit.toNanos() - (System.nanoTime() - expectedSince);
      if (left > 0) {
        NANOSECONDS.timedWait(this, left);
      } else {
        disappoint("nothing within " + limit.toSeconds() + " s, and the program was still running");
      }
    }
    abortDue = false;
    return !over;
  }

  synchronized Set<Rule> kept() {
    return Set.copyOf(kept);
  }

  synchronized @Nullable Breach breach(List<String> errorTail) {
    return came == null ? null : new Breach(rule, expected, came, errorTail);
  }
}
