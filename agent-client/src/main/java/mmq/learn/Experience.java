package mmq.learn;

import static mmq.learn.StepLayout.BACK;
import static mmq.learn.StepLayout.ENDING;
import static mmq.learn.StepLayout.GOES_ON;
import static mmq.learn.StepLayout.LANE;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import mmq.agent.RowLog;
import mmq.agent.Transitions;
import mmq.core.Rng;
import mmq.net.Tensor;

/**
 * The newest steps that a {@link Policy} has played: a replay buffer, or a rollout if it is cleared
 * after each update. It gives them back as {@link Sequences}. A sequence is some consecutive steps
 * of one lane, and may run on from one episode into the next.
 *
 * <p>Steps are numbered from 0 for the oldest that is held. Making a batch clears the graph, and
 * ends the life of the batch before it. So does adding steps or clearing them.
 */
public final class Experience {
  /**
   * The most that a float counts exactly. A lane's step before is never so far back in an episode.
   */
  private static final int FURTHEST_BACK = 1 << 24;

  /** The rows of a batch that is only read, which then stays in the cache. */
  private static final int PASS = 256;

  private final Kit kit;
  private final Policy policy;
  private final StepLayout layout;
  private final int[] stateOffsets;
  private final RowLog log;
  private final float[] row;
  private final Sequences batch;
  private final double[] largestReward;

  /** One more than the index in the log of each lane's newest step, up to {@link #indexed}. */
  private long[] newest = {};

  private long indexed;

  /**
   * Makes an empty one.
   *
   * @param others further models that will be unrolled on its batches. One that has memory must
   *     {@link Model#step} in every training turn, so that its state can be stored
   */
  public Experience(Kit kit, String name, int capacity, Policy policy, Model... others) {
    this.kit = kit;
    this.policy = policy;
    layout = new StepLayout(policy, List.of(others));
    stateOffsets = layout.models.stream().mapToInt(layout::state).toArray();
    log = kit.log(name, layout.width, capacity);
    largestReward = kit.numbers(name + ".largest-reward", 1, /* learnt= */ true);
    row = new float[layout.width];
    batch = new Sequences(kit, policy, layout, log);
  }

  public int size() {
    return log.size();
  }

  /** A unit for values: the largest size of any reward so far, or 1 while all have been 0. */
  public float rewardScale() {
    return largestReward[0] >= Float.MIN_NORMAL ? (float) largestReward[0] : 1;
  }

  /** Stores what came of the policy's last turn, and drops the oldest steps if there is no room. */
  public void add(Transitions steps, boolean[] allowed, boolean[] nextAllowed) {
    add(steps, allowed, nextAllowed, new float[steps.rows()]);
  }

  /** The same, with a number of the learner's own for each step: see {@link Sequences#notes}. */
  public void add(Transitions steps, boolean[] allowed, boolean[] nextAllowed, float[] notes) {
    layout.models.forEach(model -> model.memory.requireRecalled(steps.rows()));
    // The lanes' newest steps are not in a checkpoint, but can be found again.
    for (indexed = Math.max(indexed, log.start()); indexed < log.end(); indexed++) {
      log.read(indexed, row, 0);
      link((int) row[LANE], indexed);
    }
    int actions = policy.actionSize;
    int features = policy.observationSize;
    for (int i = 0; i < steps.rows(); i++) {
      row[LANE] = steps.lanes()[i];
      row[BACK] = link(steps.lanes()[i], indexed++);
      row[StepLayout.REWARD] = (float) steps.rewards()[i];
      row[ENDING] =
          steps.terminated()[i]
              ? StepLayout.TERMINATED
              : steps.truncated()[i] ? StepLayout.TRUNCATED : GOES_ON;
      row[StepLayout.LOG_PROBABILITY] = policy.logProbabilities[i];
      row[StepLayout.NOTE] = notes[i];
      largestReward[0] = Math.max(largestReward[0], Math.abs(row[StepLayout.REWARD]));
      for (int j = 0; j < actions; j++) {
        row[StepLayout.ACTION + j] = policy.actions[i * actions + j];
        row[layout.allowed + j] = allowed[i * actions + j] ? 1 : 0;
        row[layout.nextAllowed + j] = nextAllowed[i * actions + j] ? 1 : 0;
      }
      System.arraycopy(steps.observations(), i * features, row, layout.observation, features);
      System.arraycopy(
          steps.nextObservations(), i * features, row, layout.nextObservation, features);
      for (int m = 0; m < stateOffsets.length; m++) {
        LaneMemory memory = layout.models.get(m).memory;
        System.arraycopy(memory.recalled, i * memory.width, row, stateOffsets[m], memory.width);
      }
      log.append(row, 0);
    }
  }

  public void clear() {
    // Skipping to the start of the log's ring reuses the same memory for every rollout.
    log.clear(log.end() + Math.floorMod(-log.end(), (long) log.capacity()));
  }

  /** Sequences of at most {@code length} steps, whose last steps are drawn uniformly. */
  public Sequences sample(int sequences, int length) {
    int[] ends = new int[sequences];
    Arrays.setAll(ends, unused -> kit.rng().nextInt(size()));
    return batch.load(ends, 0, sequences, length);
  }

  /** Shows every step once, in batches of a size that suits a pass with no gradient. */
  public void forEach(int length, Consumer<Sequences> reader) {
    int[] ends = cut(length);
    int each = Math.max(PASS / length, 32);
    for (int from = 0; from < ends.length; from += each) {
      reader.accept(batch.load(ends, from, Math.min(ends.length, from + each), length));
    }
  }

  /** Shows every step once, with the sequences dealt at random into so many batches, or fewer. */
  public void shuffle(int length, int batches, Consumer<Sequences> learner) {
    int[] ends = cut(length);
    Rng rng = kit.rng();
    for (int last = ends.length - 1; last > 0; last--) {
      int pick = rng.nextInt(last + 1);
      int moved = ends[pick];
      ends[pick] = ends[last];
      ends[last] = moved;
    }
    long parts = Math.min(ends.length, batches);
    for (long part = 0; part < parts; part++) {
      int from = (int) (ends.length * part / parts);
      learner.accept(batch.load(ends, from, (int) (ends.length * (part + 1) / parts), length));
    }
  }

  /**
   * The value of each step's next observation, for a critic without memory. Within an episode that
   * is the next step's value, so the critic is asked only where no step follows.
   *
   * @param values each step's own
   * @param critic gives a column for a batch's next observations
   */
  public float[] nextValues(float[] values, Function<Sequences, Tensor> critic) {
    float[] nextValues = new float[size()];
    boolean[] goesOn = new boolean[size()];
    boolean[] known = new boolean[size()];
    for (int step = 0; step < size(); step++) {
      int before = before(step);
      goesOn[step] = row[ENDING] == GOES_ON;
      if (before >= 0 && goesOn[before]) {
        nextValues[before] = values[step];
        known[before] = true;
      }
    }
    int[] rest = IntStream.range(0, size()).filter(step -> !known[step]).toArray();
    for (int from = 0; from < rest.length; from += PASS) {
      batch.load(rest, from, Math.min(rest.length, from + PASS), 1);
      batch.scatter(critic.apply(batch), nextValues);
    }
    return nextValues;
  }

  /**
   * The λ-return of every step, as {@link Sequences#returns} has it, but reaching as far as the
   * episode is held. Less the step's own value, it is the generalised advantage estimate.
   */
  public float[] returns(float[] nextValues, double discount, double lambda) {
    return returns(rewards(), nextValues, discount, lambda);
  }

  /** The same for other rewards, such as a bonus. */
  public float[] returns(float[] rewards, float[] nextValues, double discount, double lambda) {
    Returns returns = new Returns(size());
    for (int step = 0; step < size(); step++) {
      int before = before(step);
      returns.set(step, rewards[step], row[ENDING], before);
    }
    return returns.compute(nextValues, discount, lambda, size());
  }

  /** Every step's reward. */
  public float[] rewards() {
    float[] values = new float[size()];
    for (int step = 0; step < values.length; step++) {
      log.read(log.start() + step, StepLayout.REWARD, 1, values, step);
    }
    return values;
  }

  /** The last steps of sequences that cover every step once, cut back from each lane's newest. */
  private int[] cut(int length) {
    int[] ends = new int[size()];
    int[] later = new int[size()];
    int count = 0;
    for (int step = size() - 1; step >= 0; step--) {
      if (later[step] % length == 0) {
        ends[count++] = step;
      }
      int before = length == 1 ? -1 : before(step);
      if (before >= 0) {
        later[before] = later[step] + 1;
      }
    }
    return Arrays.copyOf(ends, count);
  }

  /** Reads the start of a step into {@link #row}. Gives the lane's step before, or less than 0. */
  private int before(int step) {
    log.read(log.start() + step, 0, StepLayout.ACTION, row, 0);
    return row[BACK] == 0 ? -1 : step - (int) row[BACK];
  }

  /** Notes a lane's newest step, and gives its {@link StepLayout#BACK}. */
  private int link(int lane, long index) {
    if (lane >= newest.length) {
      newest = Arrays.copyOf(newest, 2 * lane + 1);
    }
    long before = newest[lane] - 1;
    newest[lane] = index + 1;
    return before >= log.start() && index - before < FURTHEST_BACK ? (int) (index - before) : 0;
  }
}
