package mmq.internal.lab.check;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;

/** Reads a program's standard error so that it never blocks, and keeps only the end. */
final class ErrorTail {
  private static final int KEPT_BYTES = 4096;
  private static final int KEPT_LINES = 15;

  private final Thread reader;
  private byte[] tail = {};

  ErrorTail(InputStream stream) {
    reader = new Thread(() -> read(stream), "mmq-agent-stderr");
    reader.setDaemon(true);
  }

  void start() {
    reader.start();
  }

  private void read(InputStream stream) {
    byte[] buffer = new byte[KEPT_BYTES];
    try (stream) {
      for (int count = stream.read(buffer); count >= 0; count = stream.read(buffer)) {
        append(buffer, count);
      }
    } catch (IOException e) {
      // The program is gone, and what it wrote has been kept.
    }
  }

  private synchronized void append(byte[] bytes, int count) {
    int old = Math.min(tail.length, KEPT_BYTES - count);
    tail = Arrays.copyOfRange(tail, tail.length - old, tail.length + count);
    System.arraycopy(bytes, 0, tail, old, count);
  }

  /** Waits briefly for the end of the stream. */
  List<String> lines() {
    try {
      reader.join(1000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    synchronized (this) {
      List<String> lines = new String(tail, UTF_8).lines().toList();
      return lines.subList(Math.max(0, lines.size() - KEPT_LINES), lines.size());
    }
  }
}
