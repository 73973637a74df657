package mmq.internal.cli;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Lets a command tidy up on Ctrl-C or SIGTERM: tells it to stop, and keeps the JVM alive until it
 * has closed this. It does not interrupt, because that would close the files being written.
 */
public final class StopSignal implements AutoCloseable {
  private static final long GRACE_SECONDS = 20;

  private final CompletableFuture<Boolean> raised = new CompletableFuture<>();
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread hook = new Thread(this::holdTheExit, "mmq-stop");
  private volatile boolean exitWithZero;

  /** Starts listening, and does {@link #also} for {@code stop}. */
  public StopSignal(Runnable stop) {
    also(stop);
    Runtime.getRuntime().addShutdownHook(hook);
  }

  /** Runs {@code stop} on the signal, from another thread; or now, if the signal has come. */
  public void also(Runnable stop) {
    var unused = raised.thenRun(stop);
  }

  public boolean raised() {
    return raised.isDone();
  }

  /** Makes the exit code 0, where a signal would make it 130 or 143. */
  public void exitWithZero() {
    exitWithZero = true;
  }

  private void holdTheExit() {
    raised.complete(true);
    try {
      if (closed.await(GRACE_SECONDS, TimeUnit.SECONDS) && exitWithZero) {
        Runtime.getRuntime().halt(0);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // The JVM is already stopping.
    }
  }
}
