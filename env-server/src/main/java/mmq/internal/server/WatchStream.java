package mmq.internal.server;

import io.grpc.stub.ServerCallStreamObserver;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import mmq.internal.match.Match;
import mmq.internal.match.News;
import mmq.internal.match.Watcher;
import mmq.v1.WatchResponse;

/** One Watch call. It takes news from the match only as fast as the client reads it. */
final class WatchStream {
  private final Match match;
  private final ServerCallStreamObserver<WatchResponse> out;
  private final Executor writer;
  private final Watcher watcher;

  /** Set from the start, so that nothing is written before construction is over. */
  private final AtomicBoolean scheduled = new AtomicBoolean(true);

  private volatile boolean closed;

  private WatchStream(Match match, ServerCallStreamObserver<WatchResponse> out, Executor writer) {
    this.match = match;
    this.out = out;
    this.writer = writer;
    watcher = match.watch(this::wake);
  }

  /** {@code writer} must have a single thread. */
  static void start(Match match, ServerCallStreamObserver<WatchResponse> out, Executor writer) {
    WatchStream stream = new WatchStream(match, out, writer);
    out.setOnCancelHandler(stream::stop);
    out.setOnReadyHandler(stream::wake);
    writer.execute(stream::write);
  }

  private void wake() {
    if (!scheduled.getAndSet(true)) {
      writer.execute(this::write);
    }
  }

  private void write() {
    scheduled.set(false);
    try {
      News news;
      while (!closed && out.isReady() && (news = match.next(watcher)) != null) {
        out.onNext(NewsMessages.of(news));
        if (watcher.done()) {
          stop();
          out.onCompleted();
        }
      }
    } catch (RuntimeException e) {
      stop();
      out.onError(Statuses.of(e));
    }
  }

  private void stop() {
    closed = true;
    match.unwatch(watcher);
  }
}
