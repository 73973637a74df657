package mmq.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import mmq.agent.Agent;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.core.Spaces;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two seats of tandem in repeated games, where they observe nothing. */
class TandemTest {
  private static final int LANES = 16;
  private static final int STEPS = 40_000;
  private static final double[][] CLIMBING = {{11, -30, 0}, {-30, 7, 6}, {0, 0, 5}};

  private interface Game {
    double reward(int row, int column, Rng rng);
  }

  private static final Game LUCKY_SECOND_BEST =
      (row, column, rng) -> row == 1 && column == 1 ? 14 * rng.nextInt(2) : CLIMBING[row][column];

  @Test
  void itFindsTheBestCellOfTheClimbingGameWherePlainPpoDoesNot() {
    Game game = (row, column, rng) -> CLIMBING[row][column];
    assertThat(score(game, 25, "")).isGreaterThan(10.5);
    assertThat(score(game, 25, "optimism=0 curiosity=0")).isLessThan(7.5);
  }

  @Test
  void aLuckySecondBestCellIsNotTakenForTheBest() {
    assertThat(score(LUCKY_SECOND_BEST, 25, "")).isGreaterThan(10.5);
  }

  /** The first seat's first choice pays 10 once in ten times, and the others always pay 2. */
  @ParameterizedTest
  @ValueSource(ints = {1, 25})
  void aGambleWithAWorseMeanIsDeclined(int episodeLength) {
    Game game = (row, column, rng) -> row > 0 ? 2 : rng.nextInt(10) == 0 ? 10 : 0;
    assertThat(score(game, episodeLength, "")).isGreaterThan(1.9);
  }

  /** Gains come once in twenty steps, whatever a seat does, and so it cannot foresee them. */
  @Test
  void rareGainsCallForCreditAndPenaltiesForBoldness() {
    Map<String, Double> gains = weights((row, column, rng) -> rng.nextInt(20) == 0 ? 1 : 0);
    assertThat(gains.get("credit")).isGreaterThan(0.7);
    assertThat(gains.get("optimism")).isLessThan(0.1);

    Map<String, Double> penalties = weights((row, column, rng) -> rng.nextInt(20) == 0 ? -1 : 0);
    assertThat(penalties.get("credit")).isZero();
    assertThat(penalties.get("optimism")).isGreaterThan(0.9);
    assertThat(penalties.get("curiosity")).isGreaterThan(2);
  }

  @Test
  void neitherTheRewardsUnitNorTheirZeroChangesHowItLearns() {
    Map<String, Double> plain = weights((row, column, rng) -> CLIMBING[row][column]);
    Map<String, Double> moved = weights((row, column, rng) -> 8 * CLIMBING[row][column] + 4000);
    for (String name : List.of("entropy", "actor_loss", "critic_loss", "curiosity")) {
      assertThat(moved.get(name)).as(name).isCloseTo(plain.get(name), within(0.01));
    }
  }

  /** A seat's mean metrics early in a run, once its running means have settled. */
  private static Map<String, Double> weights(Game game) {
    List<Agent> team = team("");
    Rng rng = Rng.of(3);
    train(team, game, 25, STEPS / 10, rng);
    team.get(0).takeMetrics();
    train(team, game, 25, STEPS / 15, rng);
    return team.get(0).takeMetrics();
  }

  /** The mean reward after training. */
  private static double score(Game game, int episodeLength, String options) {
    List<Agent> team = team(options);
    Rng rng = Rng.of(3);
    train(team, game, episodeLength, STEPS, rng);
    return play(team, game, 100, false, rng);
  }

  private static List<Agent> team(String options) {
    String text = ("tandem choices=3 hidden=8 budget=" + STEPS + " " + options).strip();
    Spaces spaces = new Spaces(Box.of(1, 0, 1), Box.of(3, 0, 1));
    return List.of(
        Seat.agent(text, spaces, Seat.simd(), 1), Seat.agent(text, spaces, Seat.simd(), 2));
  }

  private static void train(List<Agent> team, Game game, int episodeLength, int budget, Rng rng) {
    for (int steps = 0; steps < budget; steps += LANES * episodeLength) {
      play(team, game, episodeLength, true, rng);
    }
  }

  private static double play(List<Agent> team, Game game, int length, boolean training, Rng rng) {
    int[] lanes = IntStream.range(0, LANES).toArray();
    float[] seen = new float[LANES];
    double total = 0;
    for (int step = 0; step < length; step++) {
      Turn turn = new Turn(training, step, lanes, seen);
      List<float[]> actions = team.stream().map(agent -> agent.act(turn)).toList();
      double[] rewards = new double[LANES];
      boolean[] truncated = new boolean[LANES];
      for (int lane : lanes) {
        rewards[lane] =
            game.reward(choice(actions.get(0), lane), choice(actions.get(1), lane), rng);
        truncated[lane] = step == length - 1;
        total += rewards[lane];
      }
      for (int seat = 0; training && seat < team.size(); seat++) {
        team.get(seat)
            .learn(
                new Transitions(
                    lanes, seen, actions.get(seat), rewards, seen, new boolean[LANES], truncated));
      }
    }
    return total / (length * LANES);
  }

  private static int choice(float[] actions, int lane) {
    return (int) (actions[3 * lane + 1] + 2 * actions[3 * lane + 2]);
  }
}
