package mmq.internal.learners.tandem;

import java.util.Arrays;
import java.util.List;
import mmq.agent.AgentContext;
import mmq.agent.Transitions;
import mmq.agent.Turn;
import mmq.learn.ActorCritic;
import mmq.learn.Floats;
import mmq.learn.KitAgent;

/**
 * PPO on the advantage (1 − w) Â + w T̂ + β Ĉ, where a hat standardises. A is the usual advantage,
 * under {@linkplain #credit credited} rewards. T is how far a step's long advantage lies within the
 * best twentieth, and C is the advantage under {@link Rewards#penalties}. All three ideas fade,
 * which leaves plain PPO. docs/tandem.md has the reasons.
 */
final class TandemAgent extends KitAgent {
  /** Stands in for a budget that is not known. */
  private static final long USUAL_BUDGET = 300_000;

  /** A run has about this many, unless its rollouts would be too short or too long. */
  private static final int UPDATES = 300;

  // The shares of the budget by which optimism and curiosity, and then credit, have ended.
  private static final double BOLDNESS_ENDS = 0.35;
  private static final double CREDIT_ENDS = 0.7;

  private static final double LAMBDA = 0.75;
  private static final double CLIP = 0.2;

  /** T is of a long return, in which some of the luck averages out. */
  private static final double TAIL_LAMBDA = 0.95;

  private static final double TAIL_QUANTILE = 0.95;

  /** The entropy's weight for discrete actions, which falls with the learning rate. */
  private static final double ENTROPY = 0.02;

  /** For continuous actions the entropy's weight falls to minus this, so that they get precise. */
  private static final double COOLING = 0.1;

  /** An advantage's scale falls no faster than this, or an update with no reward would be noise. */
  private static final double VARIANCE_DECAY = 0.98;

  /** The weight of the newest rollout in {@link #depth} and {@link #unexplained}. */
  private static final double SMOOTHING = 0.3;

  // The critic's outputs. The later ones are dropped first.
  private static final int RETURN = 0;
  private static final int REWARD = 1;
  private static final int PENALTY = 2;

  private final ActorCritic ppo;
  private final long budget;
  private final boolean isDiscrete;

  /** Those of A, T and C. */
  private final double[] variances = kit.numbers("variances", 3);

  // Running means of Rewards.depth, and of the long returns' variance that the critic leaves.
  private final double[] depth = kit.numbers("depth", 1);
  private final double[] unexplained = kit.numbers("unexplained", 1);

  /** The first rollout's lowest. Values are learnt relative to a life at this reward. */
  private final double[] baseReward = kit.numbers("base-reward", 1);

  private final double[] mostLanes = kit.numbers("most-lanes", 1);
  private final double[] longestEpisode = kit.numbers("longest-episode", 1);

  /** The steps so far of each lane's episode. None outlasts its round, so they are not saved. */
  private int[] ages = {};

  TandemAgent(AgentContext context) {
    super(context);
    budget = context.budget() > 0 ? context.budget() : USUAL_BUDGET;
    isDiscrete = !context.choices().isEmpty();
    List<String> outputs = List.of("return", "reward", "penalty");
    ppo = new ActorCritic(kit, context, kit.get(Tandem.ROLLOUT), outputs);
    depth[0] = 1;
    unexplained[0] = 1;
    List.of("optimism", "curiosity", "credit").forEach(kit::metric);
  }

  @Override
  protected float[] choose(Turn turn, boolean[] allowed) {
    if (turn.episodeStep() == 0) {
      Arrays.fill(ages, 0);
    }
    return ppo.act(turn, allowed);
  }

  @Override
  public void learn(Transitions steps, boolean[] allowed, boolean[] nextAllowed) {
    kit.count(steps.rows());
    measureEpisodes(steps);
    ppo.rollout.add(steps, allowed, nextAllowed);
    if (!isQuickFor(0)) {
      update();
    }
  }

  /** A rollout has at least 512 steps, and 12 of each lane. */
  @Override
  public boolean isQuickFor(int rows) {
    double wanted =
        Math.max((double) budget / UPDATES, Math.max(512, 12 * Math.max(rows, mostLanes[0])));
    return ppo.rollout.size() + rows < Math.min(wanted, kit.get(Tandem.ROLLOUT));
  }

  private void measureEpisodes(Transitions steps) {
    mostLanes[0] = Math.max(mostLanes[0], steps.rows());
    for (int row = 0; row < steps.rows(); row++) {
      int lane = steps.lanes()[row];
      ages = lane < ages.length ? ages : Arrays.copyOf(ages, 2 * lane + 1);
      longestEpisode[0] = Math.max(longestEpisode[0], ++ages[lane]);
      if (steps.terminated()[row] || steps.truncated()[row]) {
        ages[lane] = 0;
      }
    }
  }

  private void update() {
    boolean isBold = fade(BOLDNESS_ENDS) > 0;
    boolean gaugesCredit = fade(CREDIT_ENDS) > 0;
    float[][] targets = new float[1 + (isBold ? PENALTY : gaugesCredit ? REWARD : RETURN)][];
    ActorCritic.Values values = ppo.evaluate(targets.length);
    Rewards rewards = new Rewards(ppo.rollout.rewards());
    if (kit.steps() == rewards.values.length) {
      baseReward[0] = rewards.lowest;
    }
    depth[0] += SMOOTHING * (Math.min(1, rewards.depth()) - depth[0]);

    float[] credited = rewards.values;
    if (gaugesCredit) {
      targets[REWARD] = rewards.values;
      credited = credit(rewards, values.now()[REWARD]);
    }
    targets[RETURN] = returns(credited, baseReward[0], values.next()[RETURN], LAMBDA);
    float[] plain = Floats.difference(targets[RETURN], values.now()[RETURN]);
    ppo.explain(targets[RETURN], plain);

    float[] advantages = new float[plain.length];
    double w = 0, beta = 0;
    if (isBold) {
      float[] longReturns = returns(credited, baseReward[0], values.next()[RETURN], TAIL_LAMBDA);
      float[] longAdvantages = Floats.difference(longReturns, values.now()[RETURN]);
      double left = Floats.ratio(Floats.variance(longAdvantages), Floats.variance(longReturns));
      unexplained[0] += SMOOTHING * (Math.min(1, left) - unexplained[0]);
      double boldness = ramp(Math.min(depth[0], unexplained[0])) * fade(BOLDNESS_ENDS);
      double flatness = rewards.flatness();
      w = kit.get(Tandem.OPTIMISM) * boldness;
      beta = kit.get(Tandem.CURIOSITY) * boldness * flatness * Math.sqrt(flatness);
      targets[PENALTY] = returns(rewards.penalties(), 0, values.next()[PENALTY], LAMBDA);
      add(advantages, w, tail(longAdvantages), 1);
      add(advantages, beta, Floats.difference(targets[PENALTY], values.now()[PENALTY]), 2);
    }
    add(advantages, 1 - w, plain, 0);
    kit.metric("optimism").add(w);
    kit.metric("curiosity").add(beta);
    ppo.improve(advantages, targets, passes(plain.length));
  }

  /** Takes off the unforeseen gains, if they are most of the gains and there are no penalties. */
  private float[] credit(Rewards rewards, float[] expected) {
    float[] unforeseen = rewards.unforeseenGains(expected);
    double share = Floats.ratio(Floats.mean(unforeseen), rewards.meanGain());
    double c = kit.get(Tandem.CREDIT) * ramp(share) * (1 - ramp(depth[0])) * fade(CREDIT_ENDS);
    kit.metric("credit").add(c);
    float[] credited = rewards.values.clone();
    for (int i = 0; i < credited.length; i++) {
      credited[i] -= (float) c * unforeseen[i];
    }
    return credited;
  }

  private ActorCritic.Passes passes(int steps) {
    int epochs = Math.min(kit.get(Tandem.EPOCHS), Math.max(2, (int) Math.sqrt(2e7 / budget)));
    // Cooling that lasted for half of a long run would take the deviations down to nothing.
    double last = Math.min(budget, (long) UPDATES * kit.get(Tandem.ROLLOUT)) / 2.0;
    double warmth = Math.max(0, Math.min(1, (budget - kit.steps()) / last));
    double entropy = isDiscrete ? ENTROPY * ppo.trainer.rateShare() : -COOLING * (1 - warmth);
    return new ActorCritic.Passes(epochs, Math.max(4, steps / 512), CLIP, entropy);
  }

  /**
   * The λ-returns less base / (1 − γ), from values that are likewise reduced. The horizon 1 / (1 −
   * γ) is 40% of the longest episode so far, but at least 10.
   */
  private float[] returns(float[] rewards, double base, float[] nextValues, double lambda) {
    double horizon = Math.min(kit.get(Tandem.HORIZON), Math.max(10, 0.4 * longestEpisode[0]));
    float level = (float) (base * horizon);
    float[] whole = ppo.rollout.returns(rewards, plus(nextValues, level), 1 - 1 / horizon, lambda);
    return plus(whole, -level);
  }

  private static float[] plus(float[] values, float term) {
    float[] sums = new float[values.length];
    for (int i = 0; i < sums.length; i++) {
      sums[i] = values[i] + term;
    }
    return sums;
  }

  /** T = max(0, A − the quantile of A). */
  private static float[] tail(float[] advantages) {
    float[] tail = advantages.clone();
    Arrays.sort(tail);
    float quantile = tail[(int) (TAIL_QUANTILE * (tail.length - 1))];
    for (int i = 0; i < tail.length; i++) {
      tail[i] = Math.max(0, advantages[i] - quantile);
    }
    return tail;
  }

  /** Adds a term, standardised with the variance at {@code index}. */
  private void add(float[] sum, double weight, float[] term, int index) {
    variances[index] = Math.max(Floats.variance(term), VARIANCE_DECAY * variances[index]);
    double mean = Floats.mean(term);
    double deviation = Math.sqrt(variances[index]);
    for (int i = 0; i < sum.length; i++) {
      sum[i] += (float) weight * Floats.ratio(term[i] - mean, deviation);
    }
  }

  /** 0 up to 0.3, and 1 from 0.7. */
  private static double ramp(double x) {
    return Math.max(0, Math.min(1, (x - 0.3) / 0.4));
  }

  /** 1 until half of the share {@code end} of the budget, and then falling in a line to 0 there. */
  private double fade(double end) {
    return Math.max(0, Math.min(1, 2 * (1 - kit.steps() / (end * budget))));
  }
}
