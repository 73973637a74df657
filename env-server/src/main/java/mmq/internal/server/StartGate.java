package mmq.internal.server;

import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import mmq.v1.EnvironmentGrpc;

/**
 * Until it is opened, fails every call as a closed port would, so that clients try again. Hosts are
 * let through, since the first match may be waiting for one.
 */
final class StartGate implements ServerInterceptor {
  /** Our clients suspect TLS unless an UNAVAILABLE says "refused". */
  private static final Status STARTING =
      Status.UNAVAILABLE.withDescription("refused, because the server is still starting");

  private static final String HOST = EnvironmentGrpc.getHostMethod().getFullMethodName();

  private volatile boolean open;

  void open() {
    open = true;
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    if (open || call.getMethodDescriptor().getFullMethodName().equals(HOST)) {
      return next.startCall(call, headers);
    }
    call.close(STARTING, new Metadata());
    return new ServerCall.Listener<>() {};
  }
}
