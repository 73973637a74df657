package mmq.internal.tasks;

import java.util.List;
import java.util.Map;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Task;
import mmq.task.World;

/** Two agents choose a row and a column of a payoff table at every step, and observe nothing. */
public abstract class RepeatedGame implements Task {
  /** The climbing game of Claus and Boutilier, with the payoffs of Kapetanakis and Kudenko. */
  public static final class Climbing extends RepeatedGame {
    private static final Option<String> PAYOFFS =
        Option.choice(
            "payoffs",
            List.of("plain", "partly-stochastic", "fully-stochastic"),
            "Whether no cell, the second best or every cell pays one of two values at random.");

    private static final double[][] MEANS = {{11, -30, 0}, {-30, 7, 6}, {0, 0, 5}};

    @Override
    public String name() {
      return "climbing-v1";
    }

    @Override
    public String summary() {
      return "Climbing game: the best joint action lies between the two worst.";
    }

    @Override
    public List<Option<?>> options() {
      return Nuisances.after(PAYOFFS, EPISODE_LENGTH);
    }

    @Override
    public Scenario configure(Options options) {
      double[][] spreads =
          switch (options.get(PAYOFFS)) {
            case "partly-stochastic" -> new double[][] {{0, 0, 0}, {0, 7, 0}, {0, 0, 0}};
            case "fully-stochastic" -> new double[][] {{1, 35, 8}, {35, 7, 6}, {5, 5, 5}};
            default -> new double[3][3];
          };
      return scenario(options, new PayoffTable(MEANS), spreads);
    }
  }

  /** The penalty game of Claus and Boutilier. */
  public static final class Penalty extends RepeatedGame {
    private static final Option<Double> PENALTY =
        Option.real(
            "penalty",
            100,
            0,
            10_000,
            "What the team loses when its agents aim at different optima.");

    @Override
    public String name() {
      return "penalty-v1";
    }

    @Override
    public String summary() {
      return "Penalty game: two joint actions are best, and mixing them up is punished.";
    }

    @Override
    public List<Option<?>> options() {
      return Nuisances.after(PENALTY, EPISODE_LENGTH);
    }

    @Override
    public Scenario configure(Options options) {
      double miss = 0 - options.get(PENALTY);
      double[][] means = {{10, 0, miss}, {0, 2, 0}, {miss, 0, 10}};
      return scenario(options, new PayoffTable(means), new double[3][3]);
    }
  }

  private RepeatedGame() {}

  @Override
  public final Map<String, Long> schedule(Options options) {
    return TaskSchedule.of(
        100_000, /* lanes= */ 8, /* evaluationLanes= */ 10, /* finalEpisodes= */ 100);
  }

  /** A cell pays its mean plus or minus its spread, with equal probability. */
  private static Scenario scenario(Options options, PayoffTable means, double[][] spreads) {
    return Nuisances.addTo(
        new DiscreteScenario(
            /* agents= */ 2,
            Box.of(1, 0, 1),
            PayoffTable.CHOICES,
            /* paysOwnRewards= */ false,
            /* stateSize= */ 1,
            List.of("optimal"),
            options.get(EPISODE_LENGTH),
            means.stage(),
            () -> new Game(means, spreads)),
        options);
  }

  private static final class Game implements World {
    private final PayoffTable means;
    private final double[][] spreads;
    private int row;
    private int column;
    private int steps;
    private int optimalSteps;

    Game(PayoffTable means, double[][] spreads) {
      this.means = means;
      this.spreads = spreads;
    }

    @Override
    public void reset(Rng rng) {
      steps = 0;
      optimalSteps = 0;
    }

    @Override
    public double step(double[][] actions, Rng rng) {
      row = (int) actions[0][0];
      column = (int) actions[1][0];
      steps++;
      optimalSteps += means.isBest(row, column) ? 1 : 0;
      return means.at(row, column) + (2 * rng.nextInt(2) - 1) * spreads[row][column];
    }

    @Override
    public void observe(int seat, double[] observation) {
      observation[0] = 1;
    }

    @Override
    public void state(double[] state) {
      state[0] = 1;
    }

    @Override
    public double metric(String name) {
      return name.equals("optimal") ? (double) optimalSteps / steps : Double.NaN;
    }

    @Override
    public List<Shape> draw() {
      return steps == 0 ? PayoffTable.waiting() : PayoffTable.pointing(row, column);
    }
  }
}
