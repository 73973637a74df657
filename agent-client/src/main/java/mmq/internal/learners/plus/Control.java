package mmq.internal.learners.plus;

import java.util.function.DoubleSupplier;
import mmq.agent.AgentContext;
import mmq.agent.Turn;
import mmq.internal.learners.parts.Choices;
import mmq.learn.Kit;

/** The actor and critic of {@link PlusAgent}, for one kind of action. States come scaled. */
interface Control {
  /**
   * The names of its networks and metrics begin with {@code prefix}.
   *
   * @param contrast for {@link Advantages}, where actions are discrete
   */
  static Control of(Kit kit, AgentContext context, String prefix, DoubleSupplier contrast) {
    int stateSize = context.spaces().observation().size();
    return context.choices().isEmpty()
        ? new ContinuousControl(kit, prefix, context.spaces())
        : new DiscreteControl(kit, prefix, stateSize, new Choices(context.choices()), contrast);
  }

  /**
   * One action for each lane.
   *
   * @param strength a factor on exploration, here and below
   */
  float[] act(Turn turn, boolean[] allowed, double strength);

  /** The target networks' value of each of the sample's last states. */
  float[] nextValues(Sample sample, double strength);

  /**
   * One step on the critic and one on the actor.
   *
   * @param hysteresis a factor on each error whose target is below the estimate
   */
  void improve(Sample sample, float[] targets, double hysteresis, double strength);
}
