package mmq.internal.server;

import io.grpc.Metadata;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds the memory of messages that have only partly arrived. Flow control does not: it lets each
 * stream hold nearly a whole message, and a client may open many and finish none.
 */
final class Intake extends ServerStreamTracer.Factory {
  /** Messages of ordinary matches stay below this, and are neither counted nor refused. */
  private static final int FREE_BYTES = 64 << 10;

  private final long budget;
  private final AtomicLong held = new AtomicLong();

  Intake(long budget) {
    this.budget = budget;
  }

  @Override
  public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
    return new Account();
  }

  private final class Account extends ServerStreamTracer {
    private long arrived;
    private long counted;
    private boolean closed;

    /** Throwing here fails the one stream, in the same way as a message that is too large. */
    @Override
    public synchronized void inboundWireSize(long bytes) {
      arrived += bytes;
      long more = arrived - FREE_BYTES - counted;
      if (more <= 0 || closed) {
        return;
      }
      counted += more;
      if (held.addAndGet(more) > budget) {
        throw Status.RESOURCE_EXHAUSTED
            .withDescription("large messages now arriving pass the limit of " + budget + " bytes")
            .asRuntimeException();
      }
    }

    @Override
    public void inboundMessageRead(int number, long wireSize, long uncompressedSize) {
      release();
    }

    @Override
    public synchronized void streamClosed(Status status) {
      closed = true;
      release();
    }

    private synchronized void release() {
      held.addAndGet(-counted);
      arrived = 0;
      counted = 0;
    }
  }
}
