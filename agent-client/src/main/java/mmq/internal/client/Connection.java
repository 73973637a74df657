package mmq.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.Attributes;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.ClientTransportFilter;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.MultiThreadIoEventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.nio.NioIoHandler;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioSocketChannel;
import io.grpc.netty.shaded.io.netty.util.concurrent.DefaultThreadFactory;
import io.grpc.stub.MetadataUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.net.ssl.SSLException;
import mmq.core.InputException;
import mmq.internal.io.FileErrors;
import mmq.internal.io.FileLimit;
import mmq.internal.io.TextFiles;
import mmq.v1.EnvironmentGrpc;
import mmq.v1.EnvironmentGrpc.EnvironmentBlockingStub;
import mmq.v1.EnvironmentProto;

/**
 * A channel to one server. Calls fail with {@link InputException} if the server says that the
 * request was wrong, and otherwise with {@link ServerException}. Callbacks run on a network thread.
 */
public final class Connection implements AutoCloseable {
  private static final long RETRY_MILLIS = 200;
  private static final long CLOSE_MILLIS = 1000;
  private static final long CALL_SECONDS = 60;
  private static final long KEEPALIVE_SECONDS = 20;

  /** Fixed, because gRPC tunes it by sending pings between the ticks. */
  private static final int FLOW_CONTROL_BYTES = 1 << 20;

  private final Endpoint endpoint;
  private final ManagedChannel channel;

  /** gRPC's shared threads would outlive the channel, and hold up the JVM's exit by 0.3 s. */
  private final EventLoopGroup network;

  /** Whether the server has ever completed HTTP/2's greeting. */
  private volatile boolean spoken;

  public Connection(Endpoint endpoint) {
    this.endpoint = endpoint;
    ChannelCredentials credentials = credentials(endpoint);
    network =
        new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory("mmq-network", true), NioIoHandler.newFactory());
    NettyChannelBuilder builder =
        NettyChannelBuilder.forAddress(endpoint.host(), endpoint.port(), credentials)
            .eventLoopGroup(network)
            .channelType(NioSocketChannel.class)
            .directExecutor()
            .disableRetry()
            .flowControlWindow(FLOW_CONTROL_BYTES)
            .keepAliveTime(KEEPALIVE_SECONDS, TimeUnit.SECONDS);
    String token = endpoint.token();
    if (token != null) {
      Metadata headers = new Metadata();
      headers.put(
          Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
      builder.intercept(MetadataUtils.newAttachHeadersInterceptor(headers));
    }
    builder.addTransportFilter(
        new ClientTransportFilter() {
          @Override
          public Attributes transportReady(Attributes attributes) {
            spoken = true;
            return attributes;
          }
        });
    channel = builder.build();
  }

  /** Loads Netty and the protocol, for a caller that has to wait for its server's address. */
  public static void prepare() {
    var unusedDescriptor = EnvironmentProto.getDescriptor();
    var unusedBuilder = NettyChannelBuilder.forTarget("never-built");
  }

  public Channel channel() {
    return channel;
  }

  /** Makes one call. */
  public <T> T call(Function<EnvironmentBlockingStub, T> call) {
    return call(Duration.ZERO, call);
  }

  /**
   * Makes a call that is safe to repeat, waiting up to {@code patience} for the server to be up.
   */
  public <T> T call(Duration patience, Function<EnvironmentBlockingStub, T> call) {
    long start = System.nanoTime();
    while (true) {
      try {
        return call.apply(
            EnvironmentGrpc.newBlockingStub(channel)
                .withDeadlineAfter(CALL_SECONDS, TimeUnit.SECONDS));
      } catch (StatusRuntimeException e) {
        pauseOrThrow(e.getStatus(), start, patience);
      }
    }
  }

  /** Returns after a pause if it is worth trying again, and throws if not. */
  void pauseOrThrow(Status status, long firstFailureNanos, Duration patience) {
    if (!isBroken(status) || System.nanoTime() - firstFailureNanos >= patience.toNanos()) {
      throw explain(status);
    }
    try {
      Thread.sleep(RETRY_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ServerException("interrupted while waiting for " + endpoint, e);
    }
    channel.resetConnectBackoff();
  }

  /** A failed call as an exception that says what to do about it. */
  public RuntimeException explain(Status status) {
    Throwable cause = status.asException();
    String said = status.getDescription() == null ? "" + status.getCode() : status.getDescription();
    if (isTlsFailure(status)) {
      return new InputException(
          "TLS with " + endpoint + " failed: " + deepestMessage(status, said), cause);
    }
    if (isBroken(status)) {
      String why = deepestMessage(status, said);
      String hint = mayWantTls(status) ? " (if it uses TLS, give --tls-ca)" : "";
      return new ServerException(
          "cannot reach the server at " + endpoint + ": " + why + hint, cause);
    }
    return switch (status.getCode()) {
      case INVALID_ARGUMENT, NOT_FOUND, ALREADY_EXISTS, FAILED_PRECONDITION, PERMISSION_DENIED ->
          new InputException(said, cause);
      case UNAUTHENTICATED ->
          new InputException(said + " (set MMQ_TOKEN, or give --token-file)", cause);
      default -> new ServerException("the server at " + endpoint + " says: " + said, cause);
    };
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Nothing depends on the thread's end.
  public void close() {
    try {
      channel.shutdownNow().awaitTermination(CLOSE_MILLIS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    network.shutdownGracefully(0, 0, TimeUnit.MILLISECONDS);
  }

  private static boolean isBroken(Status status) {
    return switch (status.getCode()) {
      case UNAVAILABLE, INTERNAL, UNKNOWN, CANCELLED -> !isTlsFailure(status);
      default -> false;
    };
  }

  /** A server that wants TLS takes a plain connection, and hangs up without a word of HTTP/2. */
  private boolean mayWantTls(Status status) {
    boolean neverConnected =
        isCausedBy(status, ConnectException.class)
            || isCausedBy(status, NoRouteToHostException.class)
            || isCausedBy(status, UnknownHostException.class);
    return !endpoint.tls() && !spoken && !neverConnected;
  }

  private static boolean isTlsFailure(Status status) {
    return isCausedBy(status, SSLException.class);
  }

  private static boolean isCausedBy(Status status, Class<? extends Throwable> kind) {
    for (Throwable cause = status.getCause(); cause != null; cause = cause.getCause()) {
      if (kind.isInstance(cause)) {
        return true;
      }
    }
    return false;
  }

  private static String deepestMessage(Status status, String fallback) {
    String message = fallback;
    for (Throwable cause = status.getCause(); cause != null; cause = cause.getCause()) {
      message = cause.getMessage() == null ? message : cause.getMessage();
    }
    return message;
  }

  private static ChannelCredentials credentials(Endpoint endpoint) {
    Path trusted = endpoint.trustedCertificates();
    if (trusted == null) {
      return endpoint.tls() ? TlsChannelCredentials.create() : InsecureChannelCredentials.create();
    }
    try {
      byte[] pem = TextFiles.readTyped(trusted, FileLimit.SETTINGS).getBytes(UTF_8);
      if (CertificateFactory.getInstance("X.509")
          .generateCertificates(new ByteArrayInputStream(pem))
          .isEmpty()) {
        throw new CertificateException("empty");
      }
      return TlsChannelCredentials.newBuilder().trustManager(new ByteArrayInputStream(pem)).build();
    } catch (IOException e) {
      throw new InputException("cannot read " + trusted + ": " + FileErrors.reason(e), e);
    } catch (CertificateException e) {
      throw new InputException(trusted + " holds no PEM certificate", e);
    }
  }
}
