package mmq.internal.learners.tandem;

import java.util.Arrays;
import java.util.function.IntFunction;
import mmq.agent.Turn;
import mmq.core.Rng;
import mmq.learn.Floats;
import mmq.learn.Kit;

/**
 * In some episodes a seat holds its random draws from step to step, and so keeps to one deviation
 * from its policy (Kapetanakis and others, 2004). Over such steps bad luck averages out, and a
 * team-mate's choice does not. The share of these episodes follows how often they are the best.
 */
final class Holding {
  /** The mean number of steps for which a draw is held. */
  private static final int STEPS = 25;

  private static final double FIRST_SHARE = 0.5;
  private static final double LEAST_SHARE = 0.05;
  private static final double RATE = 0.1;

  /** An episode in progress. None outlasts its round, so none is ever saved. */
  private static final class Episode {
    boolean isHeld;
    long seed;
    int firstTurn;
    int nextTurn = -1;
  }

  private final Kit kit;
  private final double mostShare;
  private final double[] share;
  private final double[] longest;
  private Episode[] lanes = {};

  Holding(Kit kit, double mostShare) {
    this.kit = kit;
    this.mostShare = mostShare;
    share = kit.numbers("held-share", 1);
    share[0] = Math.min(FIRST_SHARE, mostShare);
    longest = kit.numbers("longest-episode", 1);
  }

  /**
   * The generator for each row of a training turn.
   *
   * @param limit a new episode is held with at most this probability
   */
  IntFunction<Rng> draws(Turn turn, double limit) {
    Rng rng = kit.rng();
    for (int lane : turn.lanes()) {
      Episode episode = episode(lane);
      boolean starts = turn.episodeStep() == 0 || episode.nextTurn != turn.episodeStep();
      if (starts) {
        episode.isHeld = rng.nextDouble() < Math.min(share[0], limit);
        episode.firstTurn = turn.episodeStep();
      }
      if (episode.isHeld && (starts || rng.nextInt(STEPS) == 0)) {
        episode.seed = rng.nextLong();
      }
      episode.nextTurn = turn.episodeStep() + 1;
      longest[0] = Math.max(longest[0], episode.nextTurn - episode.firstTurn);
    }
    return row -> {
      Episode episode = lanes[turn.lanes()[row]];
      return episode.isHeld ? Rng.of(episode.seed) : rng;
    };
  }

  /** 1 for each of these lanes whose episode is held, and else 0. */
  float[] flags(int[] played) {
    float[] flags = new float[played.length];
    for (int row = 0; row < flags.length; row++) {
      flags[row] = episode(played[row]).isHeld ? 1 : 0;
    }
    return flags;
  }

  /** The share gains a tenth of (held steps' part of the tail − their part of all steps). */
  void learn(float[] held, float[] tail) {
    double all = 0, ofHeld = 0;
    for (int i = 0; i < tail.length; i++) {
      all += tail[i];
      ofHeld += held[i] * tail[i];
    }
    double played = Floats.mean(held);
    kit.metric("held").add(played);
    if (all > 0) {
      double moved = share[0] + RATE * (ofHeld / all - played);
      share[0] = Math.min(mostShare, Math.max(LEAST_SHARE, moved));
    }
  }

  /** In steps. */
  double longestEpisode() {
    return longest[0];
  }

  private Episode episode(int lane) {
    if (lane >= lanes.length) {
      int known = lanes.length;
      lanes = Arrays.copyOf(lanes, 2 * lane + 1);
      for (int i = known; i < lanes.length; i++) {
        lanes[i] = new Episode();
      }
    }
    return lanes[lane];
  }
}
