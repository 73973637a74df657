package mmq.learn;

import static mmq.learn.StepLayout.BACK;
import static mmq.learn.StepLayout.ENDING;
import static mmq.learn.StepLayout.GOES_ON;

import mmq.agent.RowLog;
import mmq.net.Tensor;
import org.jspecify.annotations.Nullable;

/**
 * A batch from an {@link Experience}. Its rows are in the order of time: the first step of each
 * sequence, then the second step of each, and so on. A sequence that is shorter than the others is
 * padded at its end, and {@link #mean} leaves the padding out.
 */
public final class Sequences {
  private static final int PADDING = -1;

  private final Kit kit;
  private final Policy policy;
  private final StepLayout layout;
  private final RowLog log;

  /**
   * What each step has before its observations, which are read from the log only when needed. Each
   * sequence has a stretch, which is filled from its end.
   */
  private float[] data = {};

  /** For each row, where it is in {@link #data}, and its step's number or {@link #PADDING}. */
  private int[] places = {};

  private int[] steps = {};

  /** For each row, its index in the log. Padding has that of its sequence's last step. */
  private long[] indexes = {};

  private float[] scratch = {};
  private int sequences;
  private int rows;
  private int realRows;
  private @Nullable Tensor observations;

  Sequences(Kit kit, Policy policy, StepLayout layout, RowLog log) {
    this.kit = kit;
    this.policy = policy;
    this.layout = layout;
    this.log = log;
  }

  public int rows() {
    return rows;
  }

  /**
   * Frees every tensor, so that this batch can serve another step after a parameter has changed.
   */
  public void clearGraph() {
    kit.graph().clear();
    observations = null;
  }

  /** Standardised, as the policy now would. */
  public Tensor observations() {
    if (observations == null) {
      observations =
          policy.standardiser.apply(part(layout.observation, policy.observationSize, rows));
    }
    return observations;
  }

  /** Standardised too, and the true ones also where an episode ended. */
  public Tensor nextObservations() {
    return policy.standardiser.apply(part(layout.nextObservation, policy.observationSize, rows));
  }

  /** In the form that {@link Policy} describes. */
  public Tensor actions() {
    return part(StepLayout.ACTION, policy.actionSize, rows);
  }

  /** One column: that of each action when it was played. */
  public Tensor logProbabilities() {
    return part(StepLayout.LOG_PROBABILITY, 1, rows);
  }

  /** 1 for each value of an action that was allowed, and else 0. An absent seat has only 0s. */
  public Tensor allowed() {
    return part(layout.allowed, policy.actionSize, rows);
  }

  public Tensor nextAllowed() {
    return part(layout.nextAllowed, policy.actionSize, rows);
  }

  /** One column: the notes that were stored with the steps. */
  public Tensor notes() {
    return part(StepLayout.NOTE, 1, rows);
  }

  /** The mean of a column over the rows that are not padding. */
  public Tensor mean(Tensor column) {
    if (realRows == rows) {
      return column.mean();
    }
    for (int row = 0; row < rows; row++) {
      scratch[row] = steps[row] == PADDING ? 0 : (float) rows / realRows;
    }
    return column.times(kit.graph().input(scratch, rows, 1)).mean();
  }

  /** Makes a column of this batch's part of an array that has a value for each step held. */
  public Tensor gather(float[] perStep) {
    for (int row = 0; row < rows; row++) {
      scratch[row] = steps[row] == PADDING ? 0 : perStep[steps[row]];
    }
    return kit.graph().input(scratch, rows, 1);
  }

  /** The reverse of {@link #gather}. */
  public void scatter(Tensor column, float[] perStep) {
    column.read(scratch);
    for (int row = 0; row < rows; row++) {
      if (steps[row] != PADDING) {
        perStep[steps[row]] = scratch[row];
      }
    }
  }

  /**
   * A column of returns, G = r + γ ((1 − λ) v′ + λ G′), through which no gradient passes. G′ is the
   * next step's return. It is v′ instead at a time limit, at the sequence's end, and after {@code
   * horizon} steps. After a final state G = r. So λ = 1 gives n-step returns.
   *
   * @param nextValues a column of v′, the value of each step's next observation
   */
  public Tensor returns(Tensor nextValues, double discount, double lambda, int horizon) {
    if (horizon < 1) {
      throw new IllegalArgumentException("a return needs a horizon of 1 or more, not " + horizon);
    }
    Returns returns = new Returns(rows);
    for (int row = 0; row < rows; row++) {
      if (steps[row] != PADDING) {
        returns.set(row, value(row, StepLayout.REWARD), value(row, ENDING), row - sequences);
      }
    }
    nextValues.read(scratch);
    int reach = horizon < rows / sequences ? horizon : rows;
    return kit.graph().input(returns.compute(scratch, discount, lambda, reach), rows, 1);
  }

  /** A model's stored state before each sequence. */
  Tensor firstStates(Model model) {
    return part(layout.state(model), model.memory.width, sequences);
  }

  /** A column that is 0 where an episode starts within a sequence, and else 1. */
  Tensor keep() {
    for (int row = 0; row < rows; row++) {
      scratch[row] = row < sequences || value(row - sequences, ENDING) == GOES_ON ? 1 : 0;
    }
    return kit.graph().input(scratch, rows, 1);
  }

  boolean[] nextAllowedFlags() {
    int size = policy.actionSize;
    boolean[] flags = new boolean[rows * size];
    for (int row = 0; row < rows; row++) {
      for (int i = 0; i < size; i++) {
        flags[row * size + i] = value(row, layout.nextAllowed + i) != 0;
      }
    }
    return flags;
  }

  float value(int row, int offset) {
    return data[places[row] + offset];
  }

  /** Becomes the sequences that end at some of the steps in {@code ends}. */
  Sequences load(int[] ends, int from, int to, int length) {
    clearGraph();
    sequences = to - from;
    int longest = Math.min(length, log.size());
    makeRoom(longest);
    rows = 0;
    realRows = 0;
    for (int sequence = 0; sequence < sequences; sequence++) {
      int count = read(sequence, ends[from + sequence], longest);
      rows = Math.max(rows, count * sequences);
      realRows += count;
    }
    return this;
  }

  /** Walks back from a sequence's last step, and gives the number of its steps. */
  private int read(int sequence, int end, int length) {
    int width = layout.observation;
    int place = (sequence + 1) * length * width;
    int count = 0;
    int first = end;
    for (int step = end; step >= 0 && count < length; count++) {
      first = step;
      place -= width;
      log.read(log.start() + step, 0, width, data, place);
      step = data[place + BACK] == 0 ? -1 : step - (int) data[place + BACK];
    }
    for (int time = 0, step = first; time < length; time++) {
      int row = time * sequences + sequence;
      places[row] = place + Math.min(time, count - 1) * width;
      step += time == 0 ? 0 : (int) value(row, BACK);
      steps[row] = time < count ? step : PADDING;
      indexes[row] = log.start() + (time < count ? step : end);
    }
    return count;
  }

  private void makeRoom(int length) {
    kit.requireRoom("a batch", (long) sequences * length, layout.width);
    int most = sequences * length;
    if (places.length < most) {
      places = new int[most];
      steps = new int[most];
      indexes = new long[most];
      data = new float[most * layout.observation];
      scratch = new float[most * layout.width];
    }
  }

  private Tensor part(int offset, int columns, int count) {
    for (int row = 0; row < count; row++) {
      if (offset < layout.observation) {
        System.arraycopy(data, places[row] + offset, scratch, row * columns, columns);
      } else {
        log.read(indexes[row], offset, columns, scratch, row * columns);
      }
    }
    return kit.graph().input(scratch, count, columns);
  }
}
