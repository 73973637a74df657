package mmq.internal.server;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.MultiThreadIoEventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.nio.NioIoHandler;
import io.grpc.netty.shaded.io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;
import mmq.internal.match.Workers;

/** Every thread of a server. All are daemons, and each starts when it is first needed. */
final class Threads {
  static final int QUEUED_REQUESTS = 2000;

  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final Duration SWEEP_PERIOD = Duration.ofMillis(200);

  /** A longer gap means that the machine slept or the process was stopped: not a seat's fault. */
  private static final Duration LONGEST_SWEEP = Duration.ofSeconds(1);

  /** A lockstep tick is quickest when all of a team's connections share one loop. */
  private final EventLoopGroup network =
      new MultiThreadIoEventLoopGroup(
          Math.max(1, Math.min(4, CORES / 8)), named("mmq-network"), NioIoHandler.newFactory());

  /** More than one match may use, so that a world that hangs does not stop the others. */
  private final ThreadPoolExecutor lanes =
      pool("mmq-lanes", Math.max(16, 4 * CORES), Integer.MAX_VALUE);

  private final ThreadPoolExecutor requests = pool("mmq-requests", 4, QUEUED_REQUESTS);
  private final ThreadPoolExecutor news = pool("mmq-news", 1, Integer.MAX_VALUE);
  private final ScheduledThreadPoolExecutor clock =
      new ScheduledThreadPoolExecutor(1, named("mmq-clock"));
  private long lastSweep = System.nanoTime();

  Threads() {
    // After shutdown the watchers' calls are gone, but a match may still try to wake them.
    news.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
  }

  private static ThreadPoolExecutor pool(String name, int size, int queue) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            size, size, 30, SECONDS, new LinkedBlockingQueue<>(queue), named(name));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  private static ThreadFactory named(String name) {
    return new DefaultThreadFactory(name, true);
  }

  EventLoopGroup network() {
    return network;
  }

  Workers lanes() {
    return new Workers(lanes, CORES);
  }

  /** For calls that configure a task or visit every match. Rejects work beyond its queue. */
  Executor requests() {
    return requests;
  }

  /** The one thread that writes to watchers. */
  Executor news() {
    return news;
  }

  /** Tells {@code sweep} a few times a second how much time has passed. */
  @SuppressWarnings("FutureReturnValueIgnored") // It runs until close().
  void keepTime(Consumer<Duration> sweep) {
    Runnable once =
        () -> {
          long now = System.nanoTime();
          long elapsed = Math.min(now - lastSweep, LONGEST_SWEEP.toNanos());
          lastSweep = now;
          sweep.accept(Duration.ofNanos(elapsed));
        };
    long period = SWEEP_PERIOD.toNanos();
    clock.scheduleWithFixedDelay(once, period, period, NANOSECONDS);
  }

  /** Waits a little for worlds to close and for the port to be released. */
  @SuppressWarnings("FutureReturnValueIgnored") // awaitTermination waits for the same.
  void close() {
    clock.shutdownNow();
    requests.shutdownNow();
    news.shutdownNow();
    lanes.shutdown();
    network.shutdownGracefully(0, 200, MILLISECONDS);
    try {
      lanes.awaitTermination(400, MILLISECONDS);
      network.awaitTermination(200, MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
