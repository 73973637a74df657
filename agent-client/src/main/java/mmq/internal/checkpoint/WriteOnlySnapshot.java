package mmq.internal.checkpoint;

import mmq.agent.RowLog;
import mmq.agent.Snapshot;
import mmq.net.Network;

/** For looking at what an agent saves. It drops whatever a subclass does not take. */
public abstract class WriteOnlySnapshot implements Snapshot {
  @Override
  public void putLong(String name, long value) {}

  @Override
  public void putFloats(String name, float[] values) {}

  @Override
  public void putNetwork(String name, Network network) {}

  @Override
  public void putLog(String name, RowLog log) {}

  @Override
  public final long getLong(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public final float[] getFloats(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public final void loadNetwork(String name, Network network) {
    throw new UnsupportedOperationException();
  }

  @Override
  public final void loadLog(String name, RowLog log) {
    throw new UnsupportedOperationException();
  }
}
