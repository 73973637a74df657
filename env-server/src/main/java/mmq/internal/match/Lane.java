package mmq.internal.match;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import mmq.core.Rng;
import mmq.internal.hosted.TaskSeat;
import mmq.task.Shape;
import mmq.task.World;

/** One world and its present episode. One thread at a time uses it. */
final class Lane {
  private final World world;
  private final Layout layout;
  private final boolean paysOwnRewards;
  private final double[] state;

  // These are by seat.
  private final double[][] actions;
  private final double[][] observations;
  private final boolean[][] masks;

  private Rng rng = Rng.of();
  private List<Recording.Frame> frames = List.of();
  private int shapesLeft;

  Lane(World world, Layout layout, boolean paysOwnRewards) {
    this.world = world;
    this.layout = layout;
    this.paysOwnRewards = paysOwnRewards;
    List<TaskSeat> seats = layout.seats();
    state = new double[layout.stateSize()];
    actions = new double[seats.size()][];
    observations = new double[seats.size()][];
    masks = new boolean[seats.size()][];
    for (int seat = 0; seat < seats.size(); seat++) {
      actions[seat] = new double[seats.get(seat).orderSize()];
      observations[seat] = new double[seats.get(seat).spaces().observation().size()];
      masks[seat] = new boolean[seats.get(seat).choices()];
    }
  }

  /**
   * Starts the episode at {@code row}, whose frames are recorded until they hold {@code shapes}.
   */
  void reset(View view, int row, int shapes) {
    rng = view.order.rng(row);
    shapesLeft = shapes;
    frames = shapes > 0 ? new ArrayList<>() : List.of();
    world.reset(rng);
    draw(0);
    show(view, row);
  }

  /** Plays the actions at {@code row} of the view's order. */
  void step(View view, int row) {
    for (int seat = 0; seat < actions.length; seat++) {
      double[] action = actions[seat];
      float[] ordered = view.order.actions()[seat];
      for (int i = 0; i < action.length; i++) {
        action[i] = ordered[row * action.length + i];
      }
    }
    double teamReward = finite(world.step(actions, rng), 0);
    view.teamRewards[row] = teamReward;
    for (int seat = 0; seat < actions.length; seat++) {
      double shared = seat == 0 ? teamReward : finite(world.rewardOf(seat, teamReward), seat);
      double own = finite(world.ownReward(seat, teamReward), seat);
      view.rewards[seat][row] = paysOwnRewards ? own : shared;
      view.ownRewards[seat][row] = own;
    }
    view.setEnding(row, world.terminated(), false);
    if (view.ended(row) && !layout.metrics().isEmpty()) {
      view.metrics[row] = layout.metrics().stream().mapToDouble(world::metric).toArray();
    }
    draw(teamReward);
    show(view, row);
  }

  private static double finite(double reward, int seat) {
    if (!Double.isFinite(reward)) {
      throw new IllegalStateException("seat " + seat + "'s reward is " + reward);
    }
    return reward;
  }

  /** Writes what each seat is told of this lane at {@code row} of the view. */
  private void show(View view, int row) {
    for (int seat = 0; seat < observations.length; seat++) {
      world.observe(seat, observations[seat]);
      if (!copyIfFinite(observations[seat], view.observations[seat], row)) {
        throw notFinite(observations[seat], "seat " + seat + "'s observation");
      }
      if (masks[seat].length > 0) {
        Arrays.fill(masks[seat], true);
        world.mask(seat, masks[seat]);
        view.setMask(seat, row, masks[seat], 0);
      }
      if (world.isAbsent(seat)) {
        view.setAbsent(seat, row);
      }
    }
    if (state.length > 0) {
      world.state(state);
      if (!copyIfFinite(state, view.states, row)) {
        throw notFinite(state, "the global state");
      }
    }
  }

  private static boolean copyIfFinite(double[] values, float[] rows, int row) {
    int offset = row * values.length;
    for (int i = 0; i < values.length; i++) {
      float value = (float) values[i];
      if (!Float.isFinite(value)) {
        return false;
      }
      rows[offset + i] = value;
    }
    return true;
  }

  private static IllegalStateException notFinite(double[] values, String whose) {
    int i = 0;
    while (Float.isFinite((float) values[i])) {
      i++;
    }
    return new IllegalStateException("value " + i + " of " + whose + " is " + (float) values[i]);
  }

  private void draw(double reward) {
    if (shapesLeft > 0) {
      List<Shape> shapes = List.copyOf(world.draw());
      shapesLeft -= 1 + shapes.size();
      if (shapesLeft >= 0) {
        frames.add(new Recording.Frame(shapes, reward));
      }
    }
  }

  List<Recording.Frame> frames() {
    return frames;
  }

  World world() {
    return world;
  }
}
