package mmq.internal.tasks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.task.Scenario;
import mmq.task.Shape;
import mmq.task.Shape.Role;
import mmq.task.Stage;
import mmq.task.Task;
import mmq.task.World;

/** Two agents each choose A, B or C, once. */
public final class MatrixGame implements Task {
  private static final int CHOICES = 3;
  private static final int UNDECIDED = -1;

  private static final double[][] REWARD = {
    {+3, -6, -6},
    {-6, 0, 0},
    {-6, 0, 0},
  };

  @Override
  public String name() {
    return "matrix-v1";
  }

  @Override
  public String summary() {
    return "Matrix game: one choice of three, where the best pays only if both agents make it.";
  }

  @Override
  public List<Option<?>> options() {
    return List.of();
  }

  @Override
  public Scenario configure(Options options) {
    return new PlainScenario(
        Collections.nCopies(2, new Spaces(Box.of(2 * CHOICES, 0, 1), Box.of(CHOICES, -1, 1))),
        /* episodeLength= */ 1,
        rewardTable(),
        /* stepsQuickly= */ true,
        Game::new);
  }

  private static Stage rewardTable() {
    List<Shape> cells = new ArrayList<>();
    for (int row = 0; row < CHOICES; row++) {
      for (int column = 0; column < CHOICES; column++) {
        double level = (REWARD[row][column] + 6) / 9;
        cells.add(Shape.disc(Role.SHADE, level, column, -row, 0.45));
      }
    }
    return new Stage(-1.3, -2.7, 2.7, 1.3, cells);
  }

  private static final class Game implements World {
    private final int[] choices = new int[2];

    @Override
    public void reset(Rng rng) {
      Arrays.fill(choices, UNDECIDED);
    }

    @Override
    public double step(double[][] actions, Rng rng) {
      choices[0] = firstLargest(actions[0]);
      choices[1] = firstLargest(actions[1]);
      return REWARD[choices[0]][choices[1]];
    }

    @Override
    public boolean terminated() {
      return choices[0] != UNDECIDED;
    }

    @Override
    public void observe(int seat, double[] observation) {
      Arrays.fill(observation, 0);
      if (terminated()) {
        observation[choices[0]] = 1;
        observation[CHOICES + choices[1]] = 1;
      }
    }

    /** Seat 0 points along a row and seat 1 down a column. Until then both wait in the corner. */
    @Override
    public List<Shape> draw() {
      if (!terminated()) {
        return List.of(
            Shape.disc(Role.SEAT, 0, -0.9, 0.6, 0.15), Shape.disc(Role.SEAT, 1, -0.6, 0.9, 0.15));
      }
      double x = choices[1];
      double y = -choices[0];
      return List.of(
          new Shape(Role.SEAT, 0, -0.9, y, x, y, 0.04),
          new Shape(Role.SEAT, 1, x, 0.9, x, y, 0.04),
          Shape.disc(Role.SEAT, 0, -0.9, y, 0.15),
          Shape.disc(Role.SEAT, 1, x, 0.9, 0.15));
    }

    private static int firstLargest(double[] scores) {
      int best = 0;
      for (int i = 1; i < scores.length; i++) {
        if (scores[i] > scores[best]) {
          best = i;
        }
      }
      return best;
    }
  }
}
