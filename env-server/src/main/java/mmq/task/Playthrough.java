package mmq.task;

import static mmq.task.Rule.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.core.Spaces;

/** One episode of random actions for {@link TaskContract}, with every value checked and kept. */
final class Playthrough {
  private final Scenario scenario;
  private final List<Spaces> seats;
  private final World world;
  private final Rng worldRng;
  private final Rng actionRng;

  /** Everything that the seats were told: at the start, then after each step. */
  private final List<List<Double>> told = new ArrayList<>();

  private boolean terminated;

  Playthrough(Scenario scenario, World world, int seed) {
    this.scenario = scenario;
    this.world = world;
    seats = scenario.seats();
    worldRng = Rng.of(0, seed);
    actionRng = Rng.of(1, seed);
    world.reset(worldRng);
    told.add(observations());
  }

  int steps() {
    return told.size() - 1;
  }

  boolean isOver() {
    return terminated || steps() == scenario.episodeLength();
  }

  List<Double> start() {
    return told.get(0);
  }

  Playthrough finish() {
    while (!isOver()) {
      step();
    }
    return this;
  }

  void step() {
    double[][] actions = seats.stream().map(seat -> sample(seat.action())).toArray(double[][]::new);
    double reward = world.step(actions, worldRng);
    // A world that kept the arrays will now show it.
    Arrays.stream(actions).forEach(action -> Arrays.fill(action, Double.NaN));
    terminated = world.terminated();
    List<Double> values = observations();
    for (int seat = 0; seat < seats.size(); seat++) {
      double own = world.rewardOf(seat, reward);
      require(
          Double.isFinite(own) && (seat > 0 || own == reward),
          Rule.REWARDS,
          "the team got %s and seat %d got %s",
          reward,
          seat,
          own);
      values.add(own);
    }
    values.add(terminated ? 1.0 : 0.0);
    told.add(values);
  }

  /** Draws and observes once more, as the server does in a recorded lane. */
  void look() {
    Stage stage = scenario.stage();
    require(
        stage.minX() < stage.maxX() && stage.minY() < stage.maxY(),
        Rule.DRAWING,
        "the stage has no area");
    stage.backdrop().forEach(this::checkShape);
    world.draw().forEach(this::checkShape);
    require(
        told.get(steps()).subList(0, start().size()).equals(observations()),
        Rule.LOOKING_IS_HARMLESS,
        "a second look after %d steps gave other observations",
        steps());
  }

  /** The number of steps after which the two first differ, or -1. */
  int firstDifference(Playthrough other) {
    for (int step = 0; step < told.size(); step++) {
      if (step > other.steps() || !told.get(step).equals(other.told.get(step))) {
        return step;
      }
    }
    return steps() == other.steps() ? -1 : told.size();
  }

  private double[] sample(Box space) {
    double[] action = new double[space.size()];
    Arrays.setAll(action, i -> actionRng.uniform(space.low(i), space.high(i)));
    return action;
  }

  private List<Double> observations() {
    List<Double> values = new ArrayList<>();
    for (int seat = 0; seat < seats.size(); seat++) {
      Box space = seats.get(seat).observation();
      double[] observation = new double[space.size()];
      Arrays.fill(observation, Double.NaN);
      try {
        world.observe(seat, observation);
      } catch (IndexOutOfBoundsException e) {
        throw new AssertionError(Rule.OBSERVATIONS + ": seat " + seat + ": " + e.getMessage(), e);
      }
      for (int i = 0; i < observation.length; i++) {
        float sent = (float) observation[i];
        require(
            Float.isFinite(sent) && space.clip(i, sent) == sent,
            Rule.OBSERVATIONS,
            "value %d of seat %d is %s; it must be finite and within [%s, %s]",
            i,
            seat,
            Double.isNaN(observation[i]) ? "NaN or was not written" : observation[i],
            space.low(i),
            space.high(i));
        values.add(observation[i]);
      }
    }
    return values;
  }

  private void checkShape(Shape shape) {
    double highest = shape.role() == Shape.Role.SEAT ? seats.size() - 1 : 1;
    require(
        DoubleStream.of(shape.x1(), shape.y1(), shape.x2(), shape.y2(), shape.radius())
                .allMatch(Double::isFinite)
            && shape.radius() >= 0
            && shape.value() >= 0
            && shape.value() <= highest,
        Rule.DRAWING,
        "a value of %s is out of range",
        shape);
  }
}
