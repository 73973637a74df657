package mmq.internal.lab.process;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** One command of a {@link Standby} process, which looks like a process of its own. */
final class Shift extends Process {
  private final Process jvm;
  private final Runnable keep;
  private final InputStream output;
  private final InputStream errors;
  private final CountDownLatch ended = new CountDownLatch(1);
  private int openStreams = 2;
  private boolean signalled;
  private int exitCode;

  /** {@code keep} is run when the command has succeeded and the JVM can take another. */
  Shift(Process jvm, Runnable keep) {
    this.jvm = jvm;
    this.keep = keep;
    output = new UntilDone(jvm.getInputStream());
    errors = new UntilDone(jvm.getErrorStream());
    var unused = jvm.onExit().thenAccept(gone -> end(gone.exitValue()));
  }

  @Override
  public OutputStream getOutputStream() {
    return isAlive() ? jvm.getOutputStream() : OutputStream.nullOutputStream();
  }

  @Override
  public InputStream getInputStream() {
    return output;
  }

  @Override
  public InputStream getErrorStream() {
    return errors;
  }

  @Override
  public boolean isAlive() {
    return ended.getCount() > 0;
  }

  @Override
  public int waitFor() throws InterruptedException {
    ended.await();
    return exitValue();
  }

  @Override
  public boolean waitFor(long timeout, TimeUnit unit) throws InterruptedException {
    return ended.await(timeout, unit);
  }

  @Override
  public synchronized int exitValue() {
    if (isAlive()) {
      throw new IllegalThreadStateException("the command has not ended");
    }
    return exitCode;
  }

  @Override
  public void destroy() {
    signal(/* kill= */ false);
  }

  /** Does nothing once the command has ended, since the JVM may by then have another. */
  synchronized void signal(boolean kill) {
    if (isAlive()) {
      signalled = true;
      var unused = kill ? jvm.toHandle().destroyForcibly() : jvm.toHandle().destroy();
    }
  }

  private synchronized void streamIsDone() {
    if (--openStreams == 0 && !signalled) {
      keep.run();
      end(0);
    }
  }

  private synchronized void end(int code) {
    if (isAlive()) {
      exitCode = code;
      ended.countDown();
    }
  }

  /** This command's part of one of the JVM's outputs. Closing it leaves that open. */
  private final class UntilDone extends InputStream {
    private final InputStream whole;
    private boolean done;

    UntilDone(InputStream whole) {
      this.whole = whole;
    }

    @Override
    public int read() throws IOException {
      int next = done ? -1 : whole.read();
      if (next != Standby.DONE) {
        return next;
      }
      done = true;
      streamIsDone();
      return -1;
    }

    /** Stops at the end of a line, so that a reader need not wait for the next. */
    @Override
    public int read(byte[] bytes, int from, int length) throws IOException {
      int count = 0;
      while (count < length) {
        int next = read();
        if (next < 0) {
          return count == 0 ? -1 : count;
        }
        bytes[from + count++] = (byte) next;
        if (next == '\n') {
          break;
        }
      }
      return count;
    }
  }
}
