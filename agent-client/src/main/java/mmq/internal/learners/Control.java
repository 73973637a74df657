package mmq.internal.learners;

import mmq.agent.Turn;

/** The actor and critic of {@link PlusAgent}, for one kind of action. States come scaled. */
interface Control {
  /**
   * One action for each lane.
   *
   * @param strength a factor on the exploration of a training turn
   */
  float[] act(Turn turn, boolean[] allowed, double strength);

  /** The target networks' value of each of the sample's last states. */
  float[] nextValues(Sample sample);

  /**
   * One step on the critic and one on the actor.
   *
   * @param hysteresis a factor on each error whose target is below the estimate
   */
  void improve(Sample sample, float[] targets, double hysteresis);
}
