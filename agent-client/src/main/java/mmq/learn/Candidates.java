package mmq.learn;

/**
 * MMQ's candidates: next states that might have followed each row of a batch if the other seats had
 * acted otherwise, and their rewards. The learner must declare the options of {@link
 * Settings#ofMmq}.
 */
public final class Candidates {
  private final Kit kit;
  private final Batch batch;
  private final int perRow;
  private final RewardModel rewardModel;
  private final Ensemble models;

  /** Candidates as the models draw them, in blocks of one for every row. */
  private final float[] drawn;

  private final float[] nextStates;

  public Candidates(Kit kit, Batch batch) {
    this.kit = kit;
    this.batch = batch;
    perRow = perRow(kit, batch);
    rewardModel = new RewardModel(kit, batch, perRow);
    models = new Ensemble(kit, batch);
    drawn = new float[perRow * batch.nextStates.length];
    nextStates = new float[(perRow + 1) * batch.nextStates.length];
  }

  /** How many candidates each row gets. */
  public static int perRow(Kit kit, Batch batch) {
    int perRow = kit.get(Settings.SAMPLES) * kit.get(Settings.ENSEMBLE);
    kit.requireRoom(
        "batch * (samples * ensemble + 1)",
        batch.rows * (perRow + 1L),
        batch.stateActionSize() + batch.stateSize);
    return perRow;
  }

  /** One step on each model of the next state, and on that of the reward. */
  public void fit() {
    models.fit();
    rewardModel.fit();
  }

  /**
   * The first row's candidates, then the second's and so on, and then every row's real next state,
   * so that one pass of a {@link NextValue} values them all. In this order neighbours fire nearly
   * the same units, and the simd back end skips the others.
   */
  public float[] draw() {
    models.draw(drawn);
    int size = batch.stateSize;
    for (int block = 0; block < perRow; block++) {
      for (int row = 0; row < batch.rows; row++) {
        int from = (block * batch.rows + row) * size;
        System.arraycopy(drawn, from, nextStates, (row * perRow + block) * size, size);
      }
    }
    System.arraycopy(batch.nextStates, 0, nextStates, drawn.length, batch.nextStates.length);
    kit.send(nextStates);
    return nextStates;
  }

  /** The reward of each candidate among {@code states}, which are laid out as by {@link #draw}. */
  public float[] rewardsOf(float[] states) {
    return rewardModel.of(states);
  }
}
