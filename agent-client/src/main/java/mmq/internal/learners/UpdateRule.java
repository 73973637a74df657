package mmq.internal.learners;

import mmq.core.Box;

/** What sets one learner apart from the others: its update round. */
interface UpdateRule {
  /** Builds a rule around what {@link ReplayAgent} shares between all learners. */
  interface Factory {
    UpdateRule create(Parts parts, Batch batch, Actor actor, Box stateSpace);
  }

  /** Learns from the batch that the rule was built with, which has just been filled. */
  void update();
}
