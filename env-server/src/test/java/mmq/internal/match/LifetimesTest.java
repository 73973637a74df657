package mmq.internal.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import mmq.internal.match.MatchStatus.State;
import mmq.internal.match.Table.Chair;
import org.junit.jupiter.api.Test;

class LifetimesTest {
  private final Table table = new Table();

  private void pass(int seconds) {
    for (int i = 0; i < seconds; i++) {
      table.matches.sweep(Duration.ofSeconds(1));
    }
  }

  @Test
  void eachTickHasTheWholeDeadlineAndThenTheMissingSeatsAreNamed() {
    Match match = table.create("seats=3 deadline-seconds=10");
    List<Chair> team = Table.fill(match);
    pass(10);
    team.forEach(Chair::answer);
    pass(10);
    assertThat(match.status().state()).isEqualTo(State.RUNNING);
    team.get(1).answer();
    match.leave(2, team.get(2));
    pass(2);
    assertThat(team.get(1).ending.reason())
        .isEqualTo("seat 0, seat 2 (disconnected) missed the deadline of 10 s on tick 2");
  }

  @Test
  void neitherRefusedAnswersNorRejoinsExtendTheDeadline() {
    Match match = table.create("deadline-seconds=10");
    String key = Table.fill(match).get(0).key;
    for (int i = 0; i < 12; i++) {
      match.answer(0, Chair.join(match, key), 1, new float[99]);
      pass(1);
    }
    assertThat(match.status().state()).isEqualTo(State.ABORTED);
  }

  @Test
  void aMatchThatNobodyJoinsIsAbortedAndLaterFreed() {
    Match match = table.create("");
    pass(1800);
    assertThat(match.status().state()).isEqualTo(State.WAITING);
    pass(601);
    assertThat(table.matches.find(match.id()).status().reason()).contains("no seat was connected");
    assertThat(table.task.open).hasValue(0);
    pass(1);
    assertThatThrownBy(() -> table.matches.find(match.id())).hasMessageContaining("freed");
  }

  @Test
  void aMatchThatAllSeatsHaveLeftIsAbortedWhateverItsDeadline() {
    Match match = table.create("deadline-seconds=600000");
    List<Chair> team = Table.fill(match);
    match.leave(0, team.get(0));
    pass(2000);
    match.leave(1, team.get(1));
    pass(1800);
    assertThat(match.status().state()).isEqualTo(State.RUNNING);
    pass(1);
    assertThat(match.status().state()).isEqualTo(State.ABORTED);
  }

  @Test
  void aSeatMayWaitForItsTeamForEverAndSoMayTheServersOwnMatch() {
    Match attended = table.create("");
    Chair.join(attended, "");
    Match hosted = table.matches.create(table.settings(""), false, true);
    pass(5000);
    assertThat(table.matches.all()).containsExactly(attended, hosted);
    assertThat(table.matches.all()).allMatch(match -> match.state() == State.WAITING);
  }
}
