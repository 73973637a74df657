package mmq.internal.tasks;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import mmq.core.Box;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Shape.Role;
import mmq.task.Stage;
import mmq.task.Start;
import mmq.task.Task;
import mmq.task.World;

/** Each agent moves one coordinate of a point on a reward map. */
public final class DifferentialGame implements Task {
  private static final double SPEED = 0.1;
  private static final double RING_START = 0.6;
  private static final double RING_END = 1;

  private static final Option<Integer> AGENTS =
      Option.integer("agents", 2, 2, 100, "The size of the team.");
  private static final Option<Double> STATE_NOISE =
      Option.real("state-noise", 0, 0, 10, "Standard deviation of the noise added to each move.");
  private static final Option<Double> CENTRE_WIDTH =
      Option.real("centre-width", 0.13, 0.001, RING_START, "Radius of the central peak.")
          .withDefault("0.13 * (agents - 1)", DifferentialGame::defaultCentreWidth);

  /** The reward at distance {@code l} from the centre. */
  static double reward(double l, double centreWidth) {
    if (l <= centreWidth) {
      return 0.5 * (StrictMath.cos(Math.PI * l / centreWidth) + 1);
    }
    if (l > RING_START && l <= RING_END) {
      return 0.15 * (StrictMath.cos(5 * Math.PI * (l - 0.8)) + 1);
    }
    return 0;
  }

  @Override
  public String name() {
    return "dg-v1";
  }

  @Override
  public String summary() {
    return "Differential game: leave a low ring of reward and cross to the high peak together.";
  }

  @Override
  public List<Option<?>> options() {
    return Nuisances.after(
        AGENTS, STATE_NOISE, Nuisances.REWARD_NOISE, CENTRE_WIDTH, EPISODE_LENGTH);
  }

  @Override
  public Scenario configure(Options options) {
    int agents = options.get(AGENTS);
    return Nuisances.addToNoisy(
        new PlainScenario(
            Collections.nCopies(agents, new Spaces(Box.of(agents, -1, 1), Box.of(1, -1, 1))),
            options.get(EPISODE_LENGTH),
            rewardMap(agents, options.get(CENTRE_WIDTH)),
            /* stepsQuickly= */ true,
            () -> new Game(options)),
        options);
  }

  private static double defaultCentreWidth(Options options) {
    double width = 13 * (options.get(AGENTS) - 1) / 100.0;
    if (width > RING_START) {
      throw new InputException(
          "with 6 or more agents the default peak would overlap the ring;"
              + " give centre-width, at most 0.6");
    }
    return width;
  }

  /** Discs from the outside in, each covering the middle of the one before. */
  private static Stage rewardMap(int agents, double centreWidth) {
    double edge = agents == 2 ? 1.1 : 1.5;
    List<Shape> discs = new ArrayList<>();
    discs.add(Shape.disc(Role.SHADE, 0, 0, 0, edge * Math.sqrt(2)));
    shade(discs, RING_END, RING_START, centreWidth);
    discs.add(Shape.disc(Role.SHADE, 0, 0, 0, RING_START));
    shade(discs, centreWidth, 0, centreWidth);
    return new Stage(-edge, -edge, edge, edge, discs);
  }

  private static void shade(List<Shape> discs, double outer, double inner, double centreWidth) {
    int bands = 15;
    double width = (outer - inner) / bands;
    for (int band = 0; band < bands; band++) {
      double radius = outer - band * width;
      discs.add(Shape.disc(Role.SHADE, reward(radius - width / 2, centreWidth), 0, 0, radius));
    }
  }

  private static final class Game implements World {
    private final double[] x;
    private final double stateNoise;
    private final double rewardNoise;
    private final double centreWidth;

    Game(Options options) {
      x = new double[options.get(AGENTS)];
      stateNoise = options.get(STATE_NOISE);
      rewardNoise = options.get(Nuisances.REWARD_NOISE);
      centreWidth = options.get(CENTRE_WIDTH);
    }

    @Override
    public void reset(Rng rng) {
      for (int i = 0; i < x.length; i++) {
        x[i] = rng.uniform(-1, 1);
      }
    }

    @Override
    public void place(Start start) {
      double[][] agents = start.matrix("agents", x.length, 1);
      for (int i = 0; i < x.length; i++) {
        if (Math.abs(agents[i][0]) > 1) {
          throw new InputException(
              "start.agents[" + i + "] is " + agents[i][0] + ", but positions lie in [-1, 1]");
        }
        x[i] = agents[i][0];
      }
    }

    @Override
    public double step(double[][] actions, Rng rng) {
      for (int i = 0; i < x.length; i++) {
        double moved = x[i] + SPEED * actions[i][0] + noise(stateNoise, rng);
        x[i] = Math.max(-1, Math.min(1, moved));
      }
      return reward(distanceFromCentre(), centreWidth) + noise(rewardNoise, rng);
    }

    @Override
    public void observe(int seat, double[] observation) {
      System.arraycopy(x, 0, observation, 0, x.length);
    }

    /** One point at the true distance, in the direction of the first two agents' positions. */
    @Override
    public List<Shape> draw() {
      double l = distanceFromCentre();
      double angle = StrictMath.atan2(x[1], x[0]);
      double px = l * StrictMath.cos(angle);
      double py = l * StrictMath.sin(angle);
      return List.of(
          Shape.disc(Role.SEAT, 0, px, py, 0.05), Shape.disc(Role.SEAT, 1, px, py, 0.028));
    }

    private double distanceFromCentre() {
      double squares = 0;
      for (double position : x) {
        squares += position * position;
      }
      return Math.sqrt(2.0 / x.length * squares);
    }

    private static double noise(double sigma, Rng rng) {
      return sigma == 0 ? 0 : sigma * rng.gaussian();
    }
  }
}
