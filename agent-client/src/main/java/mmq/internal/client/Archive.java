package mmq.internal.client;

import java.util.Map;
import mmq.agent.Agent;

/** Where a seat keeps its metrics and checkpoints. The defaults keep nothing. */
public interface Archive extends AutoCloseable {
  /**
   * The match has started, so whatever is held from beyond this point is void.
   *
   * @param step the checkpoint to restore {@code agent} from, or 0 for the beginning
   */
  default void begin(Agent agent, long step) {}

  default void metrics(long step, Map<String, Double> values) {}

  /** Stores the agent, with the server's state that belongs to this point. */
  default void save(Agent agent, long step, byte[] matchState) {}

  /** Every seat has stored the last checkpoint. */
  default void teamHasSaved() {}

  @Override
  default void close() {}
}
