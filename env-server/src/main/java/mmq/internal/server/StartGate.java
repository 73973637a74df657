package mmq.internal.server;

import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;

/** Until it is opened, fails every call as a closed port would, so that clients try again. */
final class StartGate implements ServerInterceptor {
  /** Our clients suspect TLS unless an UNAVAILABLE says "refused". */
  private static final Status STARTING =
      Status.UNAVAILABLE.withDescription("refused, because the server is still starting");

  private volatile boolean open;

  void open() {
    open = true;
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    if (open) {
      return next.startCall(call, headers);
    }
    call.close(STARTING, new Metadata());
    return new ServerCall.Listener<>() {};
  }
}
