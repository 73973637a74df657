package mmq.agent;

import mmq.net.Network;

/**
 * An agent's state as named parts. What is put in must not change until {@link Agent#save} has
 * returned. Reading a part that is missing, or that has another shape, throws an exception that
 * names it. Only mmq implements this interface, so it may gain methods.
 */
public interface Snapshot {
  /** Stores a counter, or the state of an {@link mmq.core.Rng}. */
  void putLong(String name, long value);

  long getLong(String name);

  void putFloats(String name, float[] values);

  float[] getFloats(String name);

  /**
   * Stores a network and its optimiser. The weights get the names of a PyTorch {@code Sequential}
   * with activations between its layers: {@code NAME.0.weight}, {@code NAME.0.bias}, {@code
   * NAME.2.weight} and so on.
   */
  void putNetwork(String name, Network network);

  void loadNetwork(String name, Network network);

  /** Stores a log. Every save of an agent must pass the same log under one name. */
  void putLog(String name, RowLog log);

  void loadLog(String name, RowLog log);
}
