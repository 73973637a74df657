package mmq.internal.lab.check;

import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import mmq.v1.PlayRequest;
import mmq.v1.PlayResponse;

/** Shows the referee each message of Play on a real server, and cuts the stream when told to. */
final class Tap implements ServerInterceptor {
  private final Referee referee;

  Tap(Referee referee) {
    this.referee = referee;
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    if (!"Play".equals(call.getMethodDescriptor().getBareMethodName())) {
      return next.startCall(call, headers);
    }
    TappedCall<Q, R> tapped = new TappedCall<>(call);
    return new SimpleForwardingServerCallListener<>(next.startCall(tapped, headers)) {
      @Override
      public void onMessage(Q request) {
        if (!tapped.cut && tapped.passes(referee.received((PlayRequest) request))) {
          super.onMessage(request);
        }
      }
    };
  }

  private final class TappedCall<Q, R> extends SimpleForwardingServerCall<Q, R> {
    private volatile boolean cut;
    private boolean closed;

    TappedCall(ServerCall<Q, R> call) {
      super(call);
    }

    @Override
    public void sendMessage(R response) {
      if (!cut && passes(referee.sent((PlayResponse) response))) {
        super.sendMessage(response);
      }
    }

    @Override
    public void close(Status status, Metadata trailers) {
      if (!cut) {
        referee.closed(status);
        closeOnce(status, trailers);
      }
    }

    /** A client sees UNAVAILABLE when its connection is lost, too. */
    boolean passes(Referee.Fate fate) {
      if (fate == Referee.Fate.CUT) {
        cut = true;
        closeOnce(
            Status.UNAVAILABLE.withDescription("check-agent broke the stream"), new Metadata());
      }
      return fate == Referee.Fate.PASS;
    }

    private synchronized void closeOnce(Status status, Metadata trailers) {
      if (!closed) {
        closed = true;
        super.close(status, trailers);
      }
    }
  }
}
