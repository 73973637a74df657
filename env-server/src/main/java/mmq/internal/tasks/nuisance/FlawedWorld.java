package mmq.internal.tasks.nuisance;

import java.util.Arrays;
import java.util.List;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.task.Shape;
import mmq.task.Start;
import mmq.task.World;

/**
 * A world with {@link Nuisances}. They draw from a generator of their own, so the world under them
 * plays the episode that it would play without them.
 */
final class FlawedWorld implements World {
  private final World world;
  private final int episodeLength;
  private final double effortCost;
  private final double rewardNoise;
  private final double rewardScale;
  private final int rewardEvery;
  private final double stickiness;

  // These are by seat. A seat's mask is empty if its actions are continuous.
  private final Sensor[] sensors;
  private final double[][] played;
  private final boolean[][] masks;

  // What each seat has earned, and last the team: saved up, and as paid in the last step.
  private final double[] saved;
  private final double[] paid;

  private Rng rng = Rng.of();
  private int steps;

  FlawedWorld(FlawedScenario scenario) {
    Options options = scenario.options;
    episodeLength = scenario.episodeLength();
    effortCost = options.get(Nuisances.EFFORT_COST);
    rewardNoise = scenario.rewardNoise;
    rewardScale = options.get(Nuisances.REWARD_SCALE);
    rewardEvery = options.get(Nuisances.REWARD_EVERY);
    stickiness = options.get(Nuisances.STICKY_ACTIONS);
    List<Spaces> seats = scenario.plain.seats();
    sensors = new Sensor[seats.size()];
    played = new double[seats.size()][];
    masks = new boolean[seats.size()][];
    for (int seat = 0; seat < seats.size(); seat++) {
      int features = seats.get(seat).observation().size();
      int values = seats.get(seat).action().size();
      boolean isDiscrete = !scenario.choices(seat).isEmpty();
      sensors[seat] = new Sensor(seat, features, scenario.encodings.get(seat), options);
      // A discrete seat of a built-in task has one group of choices.
      played[seat] = new double[isDiscrete ? 1 : values];
      masks[seat] = new boolean[isDiscrete ? values : 0];
    }
    saved = new double[seats.size() + 1];
    paid = new double[saved.length];
    world = scenario.plain.newWorld();
  }

  @Override
  public void reset(Rng worldsRng) {
    rng = Rng.of(worldsRng.state());
    world.reset(worldsRng);
    steps = 0;
    Arrays.fill(saved, 0);
    Arrays.fill(paid, 0);
    sense();
  }

  @Override
  public void place(Start start) {
    world.place(start);
    sense();
  }

  @Override
  public double step(double[][] actions, Rng worldsRng) {
    double effort = 0;
    for (int seat = 0; seat < played.length; seat++) {
      if (!sticks(seat)) {
        System.arraycopy(actions[seat], 0, played[seat], 0, played[seat].length);
      }
      effort += world.isAbsent(seat) ? 0 : effort(seat);
    }
    double teamReward = world.step(played, worldsRng);
    double change = rewardNoise * rng.gaussian() - effortCost * effort;
    steps++;
    boolean isPayday = steps % rewardEvery == 0 || steps == episodeLength || world.terminated();
    for (int i = 0; i < saved.length; i++) {
      double earned = i < played.length ? world.ownReward(i, teamReward) : teamReward;
      saved[i] += rewardScale * (earned + change);
      paid[i] = isPayday ? saved[i] : 0;
      saved[i] -= paid[i];
    }
    sense();
    return paid[played.length];
  }

  /** A choice that is no longer allowed does not stick. */
  private boolean sticks(int seat) {
    if (steps == 0 || rng.nextDouble() >= stickiness) {
      return false;
    } else if (masks[seat].length == 0) {
      return true;
    }
    Arrays.fill(masks[seat], true);
    world.mask(seat, masks[seat]);
    return played[seat][0] >= 0 && masks[seat][(int) played[seat][0]];
  }

  /** The mean square of a continuous action, or 1 for any choice but the first. */
  private double effort(int seat) {
    if (masks[seat].length > 0) {
      return played[seat][0] > 0 ? 1 : 0;
    }
    double squares = 0;
    for (double value : played[seat]) {
      squares += value * value;
    }
    return squares / played[seat].length;
  }

  private void sense() {
    for (Sensor sensor : sensors) {
      sensor.read(world, steps == 0, rng);
    }
  }

  @Override
  public double ownReward(int seat, double teamReward) {
    return paid[seat];
  }

  @Override
  public void observe(int seat, double[] observation) {
    System.arraycopy(sensors[seat].reading, 0, observation, 0, observation.length);
  }

  @Override
  public boolean terminated() {
    return world.terminated();
  }

  @Override
  public void mask(int seat, boolean[] allowed) {
    world.mask(seat, allowed);
  }

  @Override
  public boolean isAbsent(int seat) {
    return world.isAbsent(seat);
  }

  @Override
  public void state(double[] state) {
    world.state(state);
  }

  @Override
  public double metric(String name) {
    return world.metric(name);
  }

  @Override
  public List<Shape> draw() {
    return world.draw();
  }

  @Override
  public void close() {
    world.close();
  }
}
