package mmq.internal.server;

import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.health.v1.HealthGrpc;
import mmq.core.InputException;
import mmq.internal.match.Secret;

/** Lets only health checks through without the token. No other request is even read. */
final class TokenCheck implements ServerInterceptor {
  private static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);
  private static final String SCHEME = "Bearer ";

  private final Secret token;

  TokenCheck(String token) {
    if (!token.matches("[!-~]([ -~]{0,4094}[!-~])?")) {
      throw new InputException(
          "a token must be 1 to 4096 printable ASCII characters, with no space at either end");
    }
    this.token = new Secret(token);
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    String given = headers.get(AUTHORIZATION);
    if (HealthGrpc.SERVICE_NAME.equals(call.getMethodDescriptor().getServiceName())
        || (given != null && accepts(given))) {
      return next.startCall(call, headers);
    }
    String reason =
        given == null
            ? "this server needs a token, sent as the metadata 'authorization: Bearer TOKEN'"
            : "the token is wrong";
    call.close(Status.UNAUTHENTICATED.withDescription(reason), new Metadata());
    return new ServerCall.Listener<>() {};
  }

  private boolean accepts(String header) {
    return header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
        && token.matches(header.substring(SCHEME.length()));
  }
}
