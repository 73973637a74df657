package mmq.internal.match;

import java.util.List;
import mmq.internal.hosted.TaskSeat;
import mmq.task.Scenario;

/**
 * What each lane of a match holds.
 *
 * @param seats the task's own, also in a centralised match
 * @param stateSize 0 unless the match is centralised, so that no other is ever given the state
 */
record Layout(List<TaskSeat> seats, int episodeLength, List<String> metrics, int stateSize) {
  Layout {
    if (seats.isEmpty() || episodeLength < 1) {
      throw new IllegalStateException("a task needs a seat, and episodes of at least one step");
    }
  }

  static Layout of(Scenario scenario, MatchSettings settings) {
    return new Layout(
        TaskSeat.allOf(scenario),
        scenario.episodeLength(),
        settings.metrics(),
        settings.centralised() ? scenario.stateSize() : 0);
  }
}
