package mmq.internal.learners;

import mmq.agent.AgentContext;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.learn.KitAgent;
import mmq.learn.Metric;
import mmq.learn.Scaler;
import mmq.learn.Schedule;
import mmq.learn.Settings;
import org.jspecify.annotations.Nullable;

/**
 * The algorithm of {@link MmqPlus}: an actor-critic on returns of a few steps. Early in its budget
 * it is optimistic, as MMQ is: the critic mostly ignores outcomes that are worse than it expected,
 * and so values an action as if the other seats had done well. By the end it is a plain learner.
 */
final class PlusAgent extends KitAgent {
  private static final long USUAL_BUDGET = 100_000;
  private static final double LAST_LEARNING_RATE = 0.05;
  private static final double LAST_EXPLORATION = 0.3;

  /** Places in {@link #sofar} and {@link #surveyed}. */
  private static final int LONGEST_EPISODE = 0;

  private static final int EARLIEST_END = 1;
  private static final int STEPS = 2;

  private final long budget;
  private final Scaler scaler;
  private final Trail trail;
  private final Control control;
  private final Schedule schedule;
  private final Sample sample;
  private final float[] targets;
  private final Metric updateMillis;
  private final double[] sofar;

  /** {@link #sofar} as it was at the last survey, which a restored agent makes again from this. */
  private final double[] surveyed;

  private @Nullable Survey survey;
  private int episodeLength;

  PlusAgent(AgentContext context) {
    super(context);
    budget = context.budget() > 0 ? context.budget() : USUAL_BUDGET;
    int stateSize = context.spaces().observation().size();
    int actionSize = context.spaces().action().size();
    boolean discrete = !context.choices().isEmpty();
    scaler = new Scaler(kit, "observation", stateSize);
    trail = new Trail(kit, "replay", stateSize, actionSize, discrete, kit.get(Settings.REPLAY));
    control =
        discrete
            ? new DiscreteControl(kit, stateSize, new Choices(context.choices()))
            : new ContinuousControl(kit, context.spaces());
    schedule = new Schedule(kit);
    sample = new Sample(kit.get(Settings.BATCH), stateSize, actionSize);
    targets = new float[sample.rows];
    sofar = kit.numbers("sofar", 3);
    surveyed = kit.numbers("surveyed", 3);
    updateMillis = kit.metric("update_ms");
    kit.scaleLearningRate(() -> fallingTo(LAST_LEARNING_RATE));
  }

  @Override
  protected float[] choose(Turn turn, boolean[] allowed) {
    if (turn.training()) {
      scaler.include(turn.observations());
      episodeLength = turn.episodeStep() + 1;
    }
    float[] states = scaler.scale(turn.observations(), new float[turn.observations().length]);
    Turn scaled = new Turn(turn.training(), turn.episodeStep(), turn.lanes(), states);
    return control.act(scaled, allowed, fallingTo(LAST_EXPLORATION));
  }

  @Override
  public void learn(Transitions step, boolean[] allowed, boolean[] nextAllowed) {
    trail.add(step, allowed, nextAllowed);
    sofar[STEPS] += step.rows();
    sofar[LONGEST_EPISODE] = Math.max(sofar[LONGEST_EPISODE], episodeLength);
    for (boolean terminated : step.terminated()) {
      if (terminated && (sofar[EARLIEST_END] == 0 || episodeLength < sofar[EARLIEST_END])) {
        sofar[EARLIEST_END] = episodeLength;
      }
    }
    for (long due = schedule.advance(step.rows()); due > 0; due--) {
      long start = System.nanoTime();
      update();
      updateMillis.add((System.nanoTime() - start) / 1e6);
    }
  }

  @Override
  public boolean isQuickFor(int rows) {
    return schedule.dueAfter(rows) == 0;
  }

  private void update() {
    survey().draw(kit.rng(), sample);
    scaler.scale(sample.states, sample.states);
    scaler.scale(sample.nextStates, sample.nextStates);
    float[] values = control.nextValues(sample);
    for (int row = 0; row < sample.rows; row++) {
      targets[row] = (float) (sample.returns[row] + sample.discounts[row] * values[row]);
    }
    control.improve(sample, targets, Math.sqrt(1 - kit.get(MmqPlus.OPTIMISM) * early(kit.steps())));
    kit.moveTargets();
  }

  /** The experience to draw from. It is surveyed anew each time that it has grown a little. */
  private Survey survey() {
    int slack = kit.get(Settings.REPLAY) / 4;
    double age = sofar[STEPS] - surveyed[STEPS];
    if (surveyed[STEPS] == 0 || age > Math.min(slack, Math.max(500, surveyed[STEPS] / 40))) {
      System.arraycopy(sofar, 0, surveyed, 0, sofar.length);
      survey = null;
    }
    if (survey == null) {
      long to = (long) surveyed[STEPS];
      long from = Math.max(0, to - (kit.get(Settings.REPLAY) - slack));
      double longest = surveyed[LONGEST_EPISODE];
      boolean endsVary = surveyed[EARLIEST_END] > 0 && surveyed[EARLIEST_END] < longest;
      survey = new Survey(kit, trail, from, to, longest, endsVary, early(to));
    }
    return survey;
  }

  /** From 0 at the end of the warm-up to 1 at the end of the budget. */
  private double progress(long steps) {
    long warmup = kit.get(Settings.WARMUP);
    return Math.max(0, Math.min(1, (steps - warmup) / Math.max(1.0, budget - warmup)));
  }

  private double fallingTo(double last) {
    return 1 - (1 - last) * progress(kit.steps());
  }

  /** From 1 down to 0 over the early share of the budget. */
  private double early(long steps) {
    double share = kit.get(MmqPlus.EARLY);
    return progress(steps) < share ? 1 - progress(steps) / share : 0;
  }
}
