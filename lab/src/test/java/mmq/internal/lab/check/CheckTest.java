package mmq.internal.lab.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Arrays;
import mmq.internal.lab.check.FlawedAgent.Flaw;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @Test
  void aSoundAgentOnBareStubsPassesInTwoLaunches() throws Exception {
    FlawedAgent agent = new FlawedAgent(Flaw.NONE);
    assertThat(Check.of(agent, PATIENCE, Stage.BUILT_IN).passedAll()).isTrue();
    assertThat(agent.launches).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "ASKS_FOR_SEAT_NINE, SEAT, 0, no seat 9",
    "ANSWERS_ONE_LANE, LANES, 1, sent 2 action values; expected 6",
    "ANSWERS_TERMINATED_LANES, EARLY_ENDINGS, 5, sent 6 action values; expected 4",
    "EXPECTS_EVERY_LANE, EARLY_ENDINGS, 5, '2 of lanes [0, 2] go on'",
    "SIZES_BUFFERS_FOR_TRAINING, EVALUATION, 6, | java.lang.IllegalStateException: surprised",
    "NEVER_TRAINS_AFTER_EVALUATION, EVALUATION, 5, an answer to training tick 6",
    "FAILS_AT_FINISH, FINISH, 7, exited with code 3",
    "NEVER_REJOINS, BROKEN_STREAM, 6, exited with code 70",
    "REJOINS_WITHOUT_KEY, BROKEN_STREAM, 6, ALREADY_EXISTS",
    "ACTS_AGAIN_ON_REPEAT, REPEATED_TICK, 7, another answer",
    "IGNORES_ABORT, ABORT, 7, exited with code 0",
    "HANGS_AFTER_ABORT, ABORT, 7, nothing within 10 s"
  })
  void eachFlawFailsItsOwnRuleAndNoOther(Flaw flaw, Rule rule, int passes, String explanation)
      throws Exception {
    Check check = Check.of(new FlawedAgent(flaw), PATIENCE, Stage.BUILT_IN);
    StringWriter report = new StringWriter();
    check.report(new PrintWriter(report, true));
    assertThat(report.toString()).contains("FAIL  " + rule.title, explanation, passes + " of 8");
    assertThat(Arrays.stream(Rule.values()).filter(check::failed)).containsExactly(rule);
    assertThat(check.passedAll()).isFalse();
  }
}
