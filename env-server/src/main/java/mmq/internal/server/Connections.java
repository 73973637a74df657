package mmq.internal.server;

import io.grpc.Context;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelHandlerContext;
import io.grpc.netty.shaded.io.netty.channel.ChannelInboundHandlerAdapter;
import io.grpc.netty.shaded.io.netty.channel.ServerChannel;
import io.grpc.netty.shaded.io.netty.channel.socket.SocketChannel;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Counts a server's connections, and drops those that keep others out. Thread-safe.
 *
 * <p>A connection beyond a limit takes the place of the oldest that has no call open, whose client
 * loses nothing by it. So connections that are leaked or never used lock nobody out.
 */
final class Connections implements ServerInterceptor {
  private static final int MOST = 4096;

  /** Open files that are kept for jars, libraries and the run folder. */
  private static final int SPARE_FILES = 256;

  private static final Context.Key<Call> CALL = Context.key("mmq-call");

  private final int limit;
  private final Duration waitingSilence;

  /** Oldest first. */
  private final Map<Ends, Link> links = new LinkedHashMap<>();

  private final Map<InetAddress, Integer> counts = new HashMap<>();

  private record Ends(@Nullable SocketAddress remote, @Nullable SocketAddress local) {}

  /** One address may have half of {@code limit}. */
  Connections(int limit, Duration waitingSilence) {
    this.limit = limit;
    this.waitingSilence = waitingSilence;
  }

  /** The most that this process can hold. */
  static int capacity() {
    try {
      Matcher files =
          Pattern.compile("Max open files +(\\d{1,9}) ")
              .matcher(Files.readString(Path.of("/proc/self/limits")));
      int allowed = files.find() ? Integer.parseInt(files.group(1)) : Integer.MAX_VALUE;
      return Math.min(MOST, Math.max(allowed / 2, allowed - SPARE_FILES));
    } catch (IOException e) {
      return MOST; // Only Linux tells.
    }
  }

  /** A listening socket whose connections are counted here. */
  ServerChannel listener() {
    ServerChannel listener = new NioServerSocketChannel();
    listener
        .pipeline()
        .addLast(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void channelRead(ChannelHandlerContext context, Object accepted) {
                if (admit((SocketChannel) accepted)) {
                  context.fireChannelRead(accepted);
                } else {
                  ((Channel) accepted).unsafe().closeForcibly(); // It has no event loop yet.
                }
              }
            });
    return listener;
  }

  /** The call that is being started on this thread. */
  static Call starting() {
    Call call = CALL.get();
    return call == null ? new Call() : call;
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> grpcCall, Metadata headers, ServerCallHandler<Q, R> next) {
    Link link =
        find(
            new Ends(
                grpcCall.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR),
                grpcCall.getAttributes().get(Grpc.TRANSPORT_ATTR_LOCAL_ADDR)));
    if (link == null) {
      return next.startCall(grpcCall, headers);
    }
    Call call = new Call();
    Context context = Context.current().withValue(CALL, call);
    Context before = context.attach();
    ServerCall.Listener<Q> listener;
    try {
      listener = next.startCall(grpcCall, headers);
    } finally {
      context.detach(before);
    }
    link.calls.add(call);
    return new SimpleForwardingServerCallListener<>(listener) {
      @Override
      public void onComplete() {
        link.calls.remove(call);
        super.onComplete();
      }

      @Override
      public void onCancel() {
        link.calls.remove(call);
        super.onCancel();
      }
    };
  }

  /** Drops each connection that has been silent for too long while others may wait for its seat. */
  void sweep(Duration elapsed) {
    for (Link link : all()) {
      link.silence = link.heard.getAndSet(false) ? Duration.ZERO : link.silence.plus(elapsed);
      if (link.silence.compareTo(waitingSilence) > 0
          && link.calls.stream().anyMatch(call -> call.blocking.getAsBoolean())) {
        link.drop();
      }
    }
  }

  private synchronized List<Link> all() {
    return List.copyOf(links.values());
  }

  private synchronized @Nullable Link find(Ends ends) {
    return links.get(ends);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // addListener returns the same future.
  private synchronized boolean admit(SocketChannel channel) {
    if (channel.remoteAddress() == null) {
      return false; // Its client has already gone.
    }
    Link link = new Link(channel);
    boolean greedy = counts.getOrDefault(link.address, 0) >= limit / 2;
    if (greedy || links.size() >= limit) {
      Optional<Link> idle =
          links.values().stream()
              .filter(old -> old.calls.isEmpty() && (!greedy || old.address.equals(link.address)))
              .findFirst();
      if (idle.isEmpty()) {
        return false;
      }
      forget(idle.get());
      idle.get().drop();
    }
    links.put(link.ends, link);
    counts.merge(link.address, 1, Integer::sum);
    channel.pipeline().addFirst(link);
    channel.closeFuture().addListener(closed -> forget(link));
    return true;
  }

  private synchronized void forget(Link link) {
    links.remove(link.ends, link);
    if (!link.forgotten) {
      link.forgotten = true;
      counts.computeIfPresent(link.address, (address, count) -> count == 1 ? null : count - 1);
    }
  }

  /** One call on a connection. */
  static final class Call {
    private volatile BooleanSupplier blocking = () -> false;

    /** Says when this call holds something that another client could have. */
    void blocksOthersWhile(BooleanSupplier condition) {
      blocking = condition;
    }
  }

  /** One connection. As the first handler of its pipeline it sees every byte arrive. */
  private static final class Link extends ChannelInboundHandlerAdapter {
    final Ends ends;
    final InetAddress address;
    final Set<Call> calls = ConcurrentHashMap.newKeySet();
    final AtomicBoolean heard = new AtomicBoolean();
    Duration silence = Duration.ZERO;
    boolean forgotten;
    private final Channel channel;

    Link(SocketChannel channel) {
      this.channel = channel;
      ends = new Ends(channel.remoteAddress(), channel.localAddress());
      address = channel.remoteAddress().getAddress();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object bytes) {
      heard.set(true);
      context.fireChannelRead(bytes);
    }

    /** Closes from here, since gRPC's handler would wait for the calls to end. */
    @SuppressWarnings("FutureReturnValueIgnored") // Nothing follows from a failure to close.
    void drop() {
      ChannelHandlerContext context = channel.pipeline().context(this);
      if (context != null) {
        context.close();
      }
    }
  }
}
