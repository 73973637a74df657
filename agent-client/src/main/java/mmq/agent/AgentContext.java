package mmq.agent;

import mmq.core.Options;
import mmq.core.Spaces;
import mmq.net.Backend;

/** What an agent is built from. Only mmq implements this interface, so it may gain methods. */
public interface AgentContext {
  /** The task's name. */
  String task();

  Spaces spaces();

  /** A value for each of {@link Learner#options}. */
  Options options();

  /** Fixed by the match's seed and the seat. All the agent's randomness should come from it. */
  long seed();

  /** The back end that the user chose. It starts at the first call, and is closed for the agent. */
  Backend backend();
}
