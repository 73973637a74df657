package mmq.internal.tasks.robot;

import java.util.List;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.internal.mujoco.Model;
import mmq.internal.mujoco.Simulation;
import mmq.task.Shape;
import mmq.task.Start;
import mmq.task.World;

/** One lane of a MuJoCo task. */
final class RobotWorld implements World {
  static final Option<String> REWARD =
      Option.choice(
          "reward",
          List.of("ro", "standard"),
          "The paper's reward, which punishes middling speed, or Gymnasium's.");

  private static final int PHYSICS_STEPS = 5;
  private static final double SECONDS_PER_STEP = 0.05;
  private static final double RESET_NOISE = 0.1;

  final Simulation simulation;

  private final Robot robot;
  private final List<Seat> seats;
  private final Options options;
  private final boolean standard;
  private final double[] initialPositions;
  private final double[] qpos;
  private final double[] qvel;
  private final double[] controls;
  private boolean terminated;

  RobotWorld(Robot robot, Model model, List<Seat> seats, Options options) {
    this.robot = robot;
    this.seats = seats;
    this.options = options;
    standard = isStandard(options);
    initialPositions = model.initialPositions();
    qpos = new double[initialPositions.length];
    qvel = new double[model.velocityCount()];
    controls = new double[model.controlCount()];
    simulation = model.newSimulation();
  }

  static boolean isStandard(Options options) {
    return options.get(REWARD).equals("standard");
  }

  /** The way from standing to running leads through a band of speed that is worse than either. */
  static double overGeneralisationReward(double forward) {
    if (forward > 0.04) {
      return -2;
    }
    return forward >= 0.035 ? -9 : -7;
  }

  @Override
  public void reset(Rng rng) {
    for (int i = 0; i < qpos.length; i++) {
      qpos[i] = initialPositions[i] + rng.uniform(-RESET_NOISE, RESET_NOISE);
    }
    for (int i = 0; i < qvel.length; i++) {
      qvel[i] = RESET_NOISE * rng.gaussian();
    }
    simulation.reset(qpos, qvel);
    terminated = false;
  }

  @Override
  public void place(Start start) {
    simulation.reset(start.vector("qpos", qpos.length), start.vector("qvel", qvel.length));
  }

  @Override
  public double step(double[][] actions, Rng rng) {
    for (int seat = 0; seat < seats.size(); seat++) {
      seats.get(seat).drive(actions[seat], controls);
    }
    double before = robot.progress(simulation);
    simulation.step(controls, PHYSICS_STEPS);
    double forward = robot.progress(simulation) - before;
    terminated = robot.terminated(simulation, options);
    return standard
        ? robot.standardReward(simulation, forward / SECONDS_PER_STEP, effort())
        : overGeneralisationReward(forward);
  }

  private double effort() {
    double squares = 0;
    for (double control : controls) {
      squares += control * control;
    }
    return squares;
  }

  @Override
  public boolean terminated() {
    return terminated;
  }

  @Override
  public void observe(int seat, double[] observation) {
    seats.get(seat).observe(simulation, observation);
  }

  @Override
  public List<Shape> draw() {
    return SideView.draw(simulation, seats);
  }

  @Override
  public void close() {
    simulation.close();
  }
}
