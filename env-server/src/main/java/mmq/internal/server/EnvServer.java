package mmq.internal.server;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.Server;
import io.grpc.ServerInterceptor;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import mmq.core.InputException;
import mmq.core.Spaces;
import mmq.internal.hosted.Hosts;
import mmq.internal.hosted.TaskSeat;
import mmq.internal.match.Faults;
import mmq.internal.match.IdlePlayer;
import mmq.internal.match.Limits;
import mmq.internal.match.Match;
import mmq.internal.match.MatchSettings;
import mmq.internal.match.Matches;
import mmq.internal.match.News;
import mmq.internal.match.Refusal;
import mmq.internal.match.Watcher;
import mmq.internal.run.Continuity;
import mmq.internal.tasks.TaskCatalog;
import mmq.internal.text.Names;
import mmq.v1.CreateMatchResponse;
import mmq.v1.EnvironmentGrpc;
import mmq.v1.WatchResponse;

/** A listening server. Thread-safe. Its threads are daemons, so its owner must outlast its work. */
public final class EnvServer implements AutoCloseable {
  private static final int STREAMS_PER_CONNECTION = 1000;

  /** Fixed, because tuning it would put a ping between the messages of every tick. */
  private static final int FLOW_CONTROL_BYTES = 64 << 10;

  private static final int ARRIVING_BYTES = 64 << 20;

  private static final long FLUSH_MILLIS = 1400;

  /** Held here because the JDK forgets the level of a logger that nobody holds. */
  private static final Logger GRPC_LOG = Logger.getLogger("io.grpc");

  private final Threads threads = new Threads();
  private final HealthStatusManager health = new HealthStatusManager();
  private final StartGate gate = new StartGate();
  private final Hosts hosts = new Hosts();
  private final String host;
  private final Matches matches;
  private final EnvironmentService service;
  private final Server server;
  private final int port;

  /**
   * Starts listening.
   *
   * @throws InputException if the address, the token or the TLS files cannot be used
   */
  public static EnvServer start(ServerSettings settings, TaskCatalog tasks) {
    return start(settings, tasks, Timing.DEFAULT);
  }

  /**
   * Takes the port, but tells clients to try again until {@link #open}, so that none arrives before
   * the owner's match.
   *
   * @throws InputException as {@link #start} does
   */
  public static EnvServer bind(ServerSettings settings, TaskCatalog tasks) {
    return new EnvServer(settings, tasks, Timing.DEFAULT, access(settings));
  }

  /** Starts on loopback, with every call passing through {@code tap} on an event loop. */
  public static EnvServer startTapped(TaskCatalog tasks, ServerInterceptor tap) {
    return new EnvServer(
            ServerSettings.loopback(),
            tasks,
            Timing.DEFAULT,
            access(ServerSettings.loopback()).intercept(tap))
        .opened();
  }

  static EnvServer start(ServerSettings settings, TaskCatalog tasks, Timing timing) {
    return new EnvServer(settings, tasks, timing, access(settings)).opened();
  }

  private EnvServer(
      ServerSettings settings, TaskCatalog tasks, Timing timing, NettyServerBuilder builder) {
    // gRPC logs a stack trace for each client that misbehaves, which the client hears of anyway.
    if (System.getProperty("java.util.logging.config.file") == null) {
      GRPC_LOG.setLevel(Level.OFF);
    }
    String name = settings.host();
    host = name.contains(":") && !name.startsWith("[") ? "[" + name + "]" : name;
    matches = new Matches(threads.lanes(), timing.lifetimes(), System::nanoTime);
    service = new EnvironmentService(tasks, hosts, matches, threads);
    health.setStatus(EnvironmentGrpc.SERVICE_NAME, ServingStatus.SERVING);
    Connections connections = new Connections(Connections.capacity(), timing.waitingSilence());
    builder
        .channelFactory(connections::listener)
        .bossEventLoopGroup(threads.network())
        .workerEventLoopGroup(threads.network())
        .directExecutor()
        .intercept(gate)
        .intercept(connections)
        .flowControlWindow(FLOW_CONTROL_BYTES)
        .maxInboundMessageSize(Limits.MESSAGE_BYTES)
        .addStreamTracerFactory(new Intake(ARRIVING_BYTES))
        .maxConcurrentCallsPerConnection(STREAMS_PER_CONNECTION)
        .keepAliveTime(timing.pingAfter().toNanos(), NANOSECONDS)
        .keepAliveTimeout(timing.pingTimeout().toNanos(), NANOSECONDS)
        .permitKeepAliveTime(0, NANOSECONDS)
        .permitKeepAliveWithoutCalls(true)
        .addService(service)
        .addService(health.getHealthService());
    addReflection(builder);
    try {
      server = builder.build().start();
    } catch (IOException e) {
      threads.close();
      String reason = Faults.describe(e.getCause() == null ? e : e.getCause());
      throw new InputException(
          "cannot listen on " + host + ":" + settings.port() + ": " + reason, e);
    }
    port = server.getPort();
    threads.keepTime(
        elapsed -> {
          matches.sweep(elapsed);
          connections.sweep(elapsed);
        });
  }

  /** A builder with the address, the token and TLS, all checked before anything is bound. */
  private static NettyServerBuilder access(ServerSettings settings) {
    NettyServerBuilder builder = NettyServerBuilder.forAddress(socketAddress(settings));
    if (settings.token() != null) {
      builder.intercept(new TokenCheck(settings.token()));
    }
    if (settings.ownerOnly()) {
      PeerCheck.guard(builder);
    }
    if (settings.tlsCertificate() != null && settings.tlsKey() != null) {
      builder.sslContext(Tls.context(settings.tlsCertificate(), settings.tlsKey()));
    } else if (settings.tlsCertificate() != null || settings.tlsKey() != null) {
      throw new InputException("TLS needs both a certificate (--tls-cert) and its key (--tls-key)");
    }
    return builder;
  }

  static InetSocketAddress socketAddress(ServerSettings settings) {
    if (settings.port() < 0 || settings.port() > 65_535) {
      throw new InputException("the port must be from 0 to 65535, not " + settings.port());
    } else if (settings.host().isBlank()) {
      throw new InputException("the host is empty");
    }
    InetAddress address;
    try {
      address = InetAddress.getByName(settings.host());
    } catch (UnknownHostException e) {
      throw new InputException("unknown host " + Names.quote(settings.host()), e);
    }
    if (!address.isLoopbackAddress() && settings.token() == null && !settings.insecure()) {
      throw new InputException(
          Names.quote(settings.host())
              + " can be reached from other machines: give a token (MMQ_TOKEN or --token-file),"
              + " or --insecure");
    }
    return new InetSocketAddress(address, settings.port());
  }

  @SuppressWarnings("deprecation") // Python's reflection client speaks only v1alpha.
  private static void addReflection(NettyServerBuilder builder) {
    builder.addService(ProtoReflectionServiceV1.newInstance());
    builder.addService(io.grpc.protobuf.services.ProtoReflectionService.newInstance());
  }

  private EnvServer opened() {
    open();
    return this;
  }

  /** Lets clients in. */
  public void open() {
    gate.open();
  }

  /** Those that are installed, and those that hosts offer now. */
  public TaskCatalog tasks() {
    return service.tasks();
  }

  /** Whether {@code count} hosts offer the task, after waiting no longer than {@code patience}. */
  public boolean awaitHosts(String task, int count, Duration patience) throws InterruptedException {
    return hosts.await(task, count, patience);
  }

  public int port() {
    return port;
  }

  /** HOST:PORT, with the host as it was given. */
  public String address() {
    return host + ":" + port;
  }

  /**
   * Creates a match of the server's own, which is never freed for waiting or for having ended.
   *
   * @throws InputException if the settings do not go together or pass a limit
   * @throws mmq.core.UnavailableException if the task needs something installed
   */
  public CreateMatchResponse host(MatchSettings settings, boolean resume) {
    try {
      return EnvironmentService.created(matches.create(settings, resume, true));
    } catch (Refusal e) {
      throw new InputException(Faults.describe(e), e);
    }
  }

  /**
   * Gives {@code consumer} the messages of Watch, on this thread, until the match has ended.
   *
   * @throws Refusal where Watch would fail
   */
  public void watch(String matchId, String matchKey, Consumer<WatchResponse> consumer)
      throws InterruptedException {
    Match match = matches.unlock(matchId, matchKey);
    Semaphore changes = new Semaphore(0);
    Watcher watcher = match.watch(changes::release);
    try {
      while (!watcher.done()) {
        changes.drainPermits();
        News news = match.next(watcher);
        if (news == null) {
          changes.acquire();
        } else {
          consumer.accept(NewsMessages.of(news));
        }
      }
    } finally {
      match.unwatch(watcher);
    }
  }

  /** Gives a seat of a waiting match to a player that does nothing. */
  public void fill(String matchId, int seat) {
    IdlePlayer.seat(matches.find(matchId), seat, threads.lanes().executor());
  }

  /** The versions of the libraries that an open match's task depends on. */
  public Map<String, String> versions(String matchId) {
    return matches.find(matchId).versions();
  }

  /** Has a waiting match aborted rather than begin anew. */
  public void requireCheckpoint(String matchId) {
    matches.find(matchId).requireCheckpoint();
  }

  /** Has the seats of an open match save after the next training round to end. */
  public void addCheckpoint(String matchId) {
    matches.find(matchId).addCheckpoint();
  }

  /** What the checkpoints of one of the server's own matches have come to. */
  public Continuity continuity(String matchId) {
    return matches.all().stream()
        .filter(match -> match.id().equals(matchId))
        .map(Match::continuity)
        .findAny()
        .orElse(Continuity.NONE);
  }

  /** The spaces of each seat of a match. */
  public List<Spaces> spaces(String matchId) {
    return matches.find(matchId).spaces();
  }

  /** The seats of a match's task, which a centralised match makes one. */
  public List<TaskSeat> members(String matchId) {
    return matches.find(matchId).members();
  }

  /** Sets who hears what tasks throw, on any thread, with the reason that clients are given. */
  public void onFault(BiConsumer<String, Throwable> listener) {
    matches.onFault(listener);
  }

  /** Tells every seat {@code reason}. Does nothing if the match has ended or been freed. */
  public void abort(String matchId, String reason) {
    matches.all().stream()
        .filter(match -> match.id().equals(matchId))
        .forEach(match -> match.abort(reason));
  }

  /** Aborts every match, lets the endings reach their seats, and returns within two seconds. */
  @Override
  public void close() {
    // Even an interrupted owner owes the seats their endings.
    boolean interrupted = Thread.interrupted();
    health.enterTerminalState();
    matches.shutDown("the server is shutting down");
    hosts.dismissAll();
    try {
      server.shutdown().awaitTermination(FLUSH_MILLIS, MILLISECONDS);
    } catch (InterruptedException e) {
      interrupted = true;
    }
    server.shutdownNow();
    threads.close();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
