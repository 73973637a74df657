package mmq.internal.lab.prey;

import java.util.List;
import java.util.function.BiFunction;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.internal.client.Connection;
import mmq.v1.MatchSpec;

/** How a prey fared over some episodes of tag-v1, as worked out from what the first seat saw. */
final class Chase implements Team {
  static final String TASK = "tag-v1";

  private static final double REWARD_PER_TOUCH = 10;

  private final BiFunction<Integer, Turn, float[]> players;
  private final int episodes;
  private double touches;
  private long steps;
  private long stepsInside;
  private double farthest;

  private Chase(BiFunction<Integer, Turn, float[]> players, int episodes) {
    this.players = players;
    this.episodes = episodes;
  }

  /** A match of tag-v1 with nothing scheduled yet. {@code prey} is the task's option. */
  static MatchSpec.Builder match(int predators, String prey, long seed) {
    return MatchSpec.newBuilder()
        .setTask(TASK)
        .putOptions("agents", Integer.toString(predators))
        .putOptions("prey", prey)
        .setSeed(seed)
        .setSteps(0)
        .setEvaluateEvery(0)
        .setCheckpointEvery(0)
        .setFinalEpisodes(0)
        .setRecordedEpisodes(0);
  }

  /**
   * Plays evaluation episodes of a {@link #match}, asking {@code players} for each seat's actions.
   */
  static Chase play(
      Connection connection,
      MatchSpec.Builder match,
      int episodes,
      BiFunction<Integer, Turn, float[]> players)
      throws InterruptedException {
    Chase chase = new Chase(players, episodes);
    AllSeats.play(connection, match.setFinalEpisodes(episodes).build(), chase);
    return chase;
  }

  @Override
  public float[] act(int seat, Turn turn) {
    return players.apply(seat, turn);
  }

  @Override
  public void observe(List<Transitions> bySeat) {
    Transitions predator = bySeat.get(0);
    float[] seen = predator.nextObservations();
    int size = seen.length / predator.rows();
    for (int row = 0; row < predator.rows(); row++) {
      int position = row * size + 2;
      int toPrey = (row + 1) * size - 4;
      double out =
          Math.max(
              Math.abs(seen[position] + seen[toPrey]),
              Math.abs(seen[position + 1] + seen[toPrey + 1]));
      touches += predator.rewards()[row] / REWARD_PER_TOUCH;
      steps++;
      stepsInside += out <= 1 ? 1 : 0;
      farthest = Math.max(farthest, out);
    }
  }

  /** One touch is one predator overlapping the prey after one step. */
  double touchesPerEpisode() {
    return touches / episodes;
  }

  /** The share of steps that left the prey within [-1, 1]². */
  double shareInside() {
    return (double) stepsInside / steps;
  }

  /** The largest absolute coordinate that the prey reached. */
  double farthest() {
    return farthest;
  }
}
