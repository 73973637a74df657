package mmq.internal.match;

import java.util.ArrayList;
import java.util.List;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.task.Shape;
import mmq.task.World;

/** One world and its present episode. One thread at a time uses it. */
final class Lane {
  private final World world;
  private final double[][] actions;
  private final double[][] observations;
  private final double[] rewards;

  private Rng rng = Rng.of();
  private boolean terminated;
  private double episodeReturn;
  private List<Recording.Frame> frames = List.of();
  private int shapesLeft;

  Lane(World world, List<Spaces> seats) {
    this.world = world;
    actions = new double[seats.size()][];
    observations = new double[seats.size()][];
    rewards = new double[seats.size()];
    for (int seat = 0; seat < seats.size(); seat++) {
      actions[seat] = new double[seats.get(seat).action().size()];
      observations[seat] = new double[seats.get(seat).observation().size()];
    }
  }

  /** Starts an episode, whose frames are recorded until they hold {@code shapes}. */
  void reset(Rng episodeRng, int shapes) {
    rng = episodeRng;
    terminated = false;
    episodeReturn = 0;
    shapesLeft = shapes;
    frames = shapes > 0 ? new ArrayList<>() : List.of();
    world.reset(rng);
    for (int seat = 0; seat < rewards.length; seat++) {
      rewards[seat] = 0;
    }
    draw();
  }

  /** Plays the action that stands at {@code row} of each seat's answer. */
  void step(float[][] answers, int row) {
    for (int seat = 0; seat < actions.length; seat++) {
      double[] action = actions[seat];
      for (int i = 0; i < action.length; i++) {
        action[i] = answers[seat][row * action.length + i];
      }
    }
    double teamReward = world.step(actions, rng);
    for (int seat = 0; seat < rewards.length; seat++) {
      rewards[seat] = seat == 0 ? teamReward : world.rewardOf(seat, teamReward);
      if (!Double.isFinite(rewards[seat])) {
        throw new IllegalStateException("seat " + seat + "'s reward is " + rewards[seat]);
      }
    }
    episodeReturn += teamReward;
    terminated = world.terminated();
    draw();
  }

  /** Writes what each seat is told of this lane at {@code row} of the view. */
  void show(View view, int row, boolean outOfTime) {
    for (int seat = 0; seat < observations.length; seat++) {
      double[] observation = observations[seat];
      world.observe(seat, observation);
      for (int i = 0; i < observation.length; i++) {
        float value = (float) observation[i];
        if (!Float.isFinite(value)) {
          throw new IllegalStateException(
              "value " + i + " of seat " + seat + "'s observation is " + value);
        }
        view.observations()[seat][row * observation.length + i] = value;
      }
      view.rewards()[seat][row] = rewards[seat];
    }
    view.terminated()[row] = terminated;
    view.truncated()[row] = outOfTime && !terminated;
  }

  private void draw() {
    if (shapesLeft > 0) {
      List<Shape> shapes = List.copyOf(world.draw());
      shapesLeft -= 1 + shapes.size();
      if (shapesLeft >= 0) {
        frames.add(new Recording.Frame(shapes, rewards[0]));
      }
    }
  }

  double episodeReturn() {
    return episodeReturn;
  }

  List<Recording.Frame> frames() {
    return frames;
  }

  World world() {
    return world;
  }
}
