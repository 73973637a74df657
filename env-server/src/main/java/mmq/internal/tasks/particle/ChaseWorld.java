package mmq.internal.tasks.particle;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.internal.tasks.PlainScenario;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Shape.Role;
import mmq.task.Start;
import mmq.task.Task;
import mmq.task.World;

/** Predators, a faster prey and two obstacles. A task says what the predators' reward is. */
abstract class ChaseWorld implements World {
  static final Option<Integer> AGENTS =
      Option.integer("agents", 2, 2, 3, "The number of predators.");

  private static final int OBSTACLES = 2;

  final Particle[] predators;
  final Particle prey = new Particle(Body.mover(0.05, 4, 1.3));

  private final Particle[] obstacles = Particles.of(OBSTACLES, Body.OBSTACLE);

  /** The predators, then the prey: the order of the seats. */
  private final Particle[] movers;

  private final Particle[] everything;
  private final PreyControl control;
  private final double[] preyObservation;

  ChaseWorld(Options options, double predatorRadius) {
    predators = Particles.of(options.get(AGENTS), Body.mover(predatorRadius, 3, 1));
    movers = Stream.concat(Arrays.stream(predators), Stream.of(prey)).toArray(Particle[]::new);
    everything = Stream.of(movers, obstacles).flatMap(Arrays::stream).toArray(Particle[]::new);
    preyObservation = new double[preyObservationSize(predators.length)];
    control = PreyControl.of(options.get(PreyControl.PREY), predators.length);
  }

  static Scenario scenario(Options options, Supplier<World> worlds) {
    int predators = options.get(AGENTS);
    int preySees = preyObservationSize(predators);
    List<Spaces> seats =
        new ArrayList<>(Collections.nCopies(predators, Particles.spaces(preySees + 2)));
    String prey = options.get(PreyControl.PREY);
    if (prey.equals(PreyControl.EXTERNAL)) {
      seats.add(Particles.spaces(preySees));
    }
    boolean quick = PreyControl.of(prey, predators).isQuick();
    return new PlainScenario(
        seats, options.get(Task.EPISODE_LENGTH), Particles.STAGE, quick, worlds);
  }

  static int preyObservationSize(int predators) {
    return 4 + 2 * OBSTACLES + 2 * predators;
  }

  /** The predators' reward, after the move. */
  abstract double reward();

  /** What lies under the bodies. */
  List<Shape> zones() {
    return List.of();
  }

  final int predatorsTouching() {
    return Particles.countWithin(0, prey, predators);
  }

  @Override
  public final double rewardOf(int seat, double teamReward) {
    return seat < predators.length
        ? teamReward
        : -10 * predatorsTouching() - strayingCost(prey.x) - strayingCost(prey.y);
  }

  /** With no walls, only this keeps a prey from running away in a straight line. */
  private static double strayingCost(double coordinate) {
    double out = Math.abs(coordinate);
    return out < 1 ? 10 * Math.max(0, out - 0.9) : Math.min(StrictMath.exp(2 * out - 2), 10);
  }

  @Override
  public final void reset(Rng rng) {
    for (Particle mover : movers) {
      mover.scatter(rng, -1, 1);
    }
    for (Particle obstacle : obstacles) {
      obstacle.scatter(rng, -0.9, 0.9);
    }
  }

  @Override
  public final void place(Start start) {
    Particles.place(predators, start, "agents");
    prey.moveTo(start.vector("prey", 2));
    Particles.place(obstacles, start, "obstacles");
  }

  @Override
  public final double step(double[][] actions, Rng rng) {
    for (int seat = 0; seat < predators.length; seat++) {
      predators[seat].push(actions[seat]);
    }
    observe(predators.length, preyObservation);
    prey.push(control.act(preyObservation, actions, rng));
    Physics.advance(everything);
    return reward();
  }

  @Override
  public final void observe(int seat, double[] observation) {
    Particle self = movers[seat];
    int next = self.observeSelf(observation);
    next = self.observe(obstacles, observation, next);
    next = self.observe(movers, observation, next);
    if (self != prey) {
      observation[next] = prey.vx;
      observation[next + 1] = prey.vy;
    }
  }

  @Override
  public final List<Shape> draw() {
    List<Shape> shapes = new ArrayList<>(zones());
    for (Particle obstacle : obstacles) {
      shapes.add(obstacle.disc(Role.OBSTACLE, 0));
    }
    for (int seat = 0; seat < predators.length; seat++) {
      shapes.add(predators[seat].disc(Role.SEAT, seat));
    }
    shapes.add(prey.disc(Role.PREY, 0));
    return shapes;
  }
}
