package mmq.internal.learners.plus;

import java.util.Optional;
import mmq.agent.AgentContext;
import mmq.agent.Transitions;
import mmq.internal.learners.parts.Trail;
import mmq.learn.Kit;
import mmq.learn.Settings;
import org.jspecify.annotations.Nullable;

/**
 * An agent's experience, and what there is to learn from it. That is worked out anew each time that
 * the experience has grown a little, so scales follow whatever the agent meets.
 */
final class Memory {
  private static final int STEPS = 0;
  private static final int LONGEST_EPISODE = 1;
  private static final int EARLIEST_END = 2;

  /** Highlights are chosen by returns that fade this many times as fast as the critic's. */
  private static final int HASTE = 8;

  private final Kit kit;
  private final Progress progress;
  private final Trail trail;

  /** The share of the trail that no survey covers, so that it can grow without spoiling one. */
  private final int slack;

  private final double[] counts;

  /** The counts at the last survey, from which a restored agent makes it again. */
  private final double[] surveyed;

  private @Nullable Lesson lesson;
  private Optional<Quest> quest = Optional.empty();

  Memory(Kit kit, AgentContext context, Progress progress) {
    this.kit = kit;
    this.progress = progress;
    int stateSize = context.spaces().observation().size();
    int actionSize = context.spaces().action().size();
    boolean masked = !context.choices().isEmpty();
    trail = new Trail(kit, "replay", stateSize, actionSize, masked, kit.get(Settings.REPLAY));
    slack = kit.get(Settings.REPLAY) / 4;
    counts = kit.numbers("counts", 3);
    surveyed = kit.numbers("surveyed", 3);
  }

  void add(Transitions step, int episodeStep, boolean[] allowed, boolean[] nextAllowed) {
    trail.add(step, allowed, nextAllowed);
    int length = episodeStep + 1;
    counts[STEPS] += step.rows();
    counts[LONGEST_EPISODE] = Math.max(counts[LONGEST_EPISODE], length);
    for (boolean terminated : step.terminated()) {
      if (terminated && (counts[EARLIEST_END] == 0 || length < counts[EARLIEST_END])) {
        counts[EARLIEST_END] = length;
      }
    }
    double growth = Math.min(slack, Math.max(500, surveyed[STEPS] / 40));
    if (counts[STEPS] > kit.get(Settings.WARMUP)
        && (surveyed[STEPS] == 0 || counts[STEPS] - surveyed[STEPS] > growth)) {
      System.arraycopy(counts, 0, surveyed, 0, counts.length);
      lesson = null;
    }
  }

  /** The task's own rewards. There is a lesson only after the warm-up. */
  Lesson lesson() {
    if (lesson == null) {
      long to = (long) surveyed[STEPS];
      long from = Math.max(0, to - (kit.get(Settings.REPLAY) - slack));
      int longest = (int) surveyed[LONGEST_EPISODE];
      boolean endsVary = surveyed[EARLIEST_END] > 0 && surveyed[EARLIEST_END] < longest;
      Survey survey = new Survey(kit, trail, from, to, longest);
      double early = progress.earlyAt(to);
      double share = kit.get(MmqPlus.HIGHLIGHTS);
      boolean scouts = early > 0 && kit.get(MmqPlus.SCOUTING) > 0;
      quest = scouts ? Quest.find(survey, share) : Optional.empty();
      // A final state pays 0 for ever, in the task's own units. Where no action can change when an
      // episode ends, any constant does as well, and the mean keeps the rewards' offset out of it.
      double finalReward = endsVary ? survey.zero : Survey.mean(survey.rewards);
      double daring = early * early * early * kit.get(MmqPlus.DARING);
      double[] rewards = Plateau.rewardsWith(survey, daring);
      Highlights highlights = null;
      if (early > 0 && share > 0) {
        double[] soon =
            survey.returns(rewards, finalReward, StrictMath.pow(survey.discount, HASTE));
        highlights = new Highlights(Places.pool(survey, soon), share);
      }
      lesson = new Lesson(survey, rewards, finalReward, highlights);
    }
    return lesson;
  }

  /** The rare events that scouts are to seek, if it is early and there are any. */
  Optional<Quest> quest() {
    if (surveyed[STEPS] > 0) {
      lesson();
    }
    return quest;
  }
}
