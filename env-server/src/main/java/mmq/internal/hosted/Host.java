package mmq.internal.hosted;

/**
 * One connected host. Thread-safe, and no method blocks. A match gives it one order at a time, and
 * the reply may come before the order's method returns.
 */
public interface Host {
  /** Hears once what came of an order, unless the match is released first. */
  interface Reply {
    void answered(Outcome outcome);

    void failed(String reason);
  }

  void reset(long match, int[] lanes, int[] seeds, int deadlineSeconds, Reply reply);

  void step(long match, int[] lanes, float[] actions, Reply reply);

  void release(long match);

  /** Ends the call, because the server is shutting down. */
  void dismiss();
}
