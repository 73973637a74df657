package mmq.internal.lab.train;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** Relays to a loopback port, and cuts its first few connections in the middle of a message. */
final class CuttingProxy implements AutoCloseable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  final AtomicInteger cuts = new AtomicInteger();
  private final ServerSocket listener = new ServerSocket(0, 5, LOOPBACK);

  CuttingProxy(int serverPort, int wantedCuts) throws IOException {
    daemon(
        () -> {
          Random random = new Random(0);
          for (int number = 0; ; number++) {
            Socket client = listener.accept();
            Socket server = new Socket(LOOPBACK, serverPort);
            long budget = number < wantedCuts ? 2000 + random.nextInt(20_000) : Long.MAX_VALUE;
            boolean upstream = number % 2 == 0;
            daemon(() -> relay(client, server, upstream ? budget : Long.MAX_VALUE));
            daemon(() -> relay(server, client, upstream ? Long.MAX_VALUE : budget));
          }
        });
  }

  String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  private void relay(Socket from, Socket to, long budget) throws IOException {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[8192];
      for (long left = budget; left > 0; ) {
        int count = from.getInputStream().read(buffer, 0, (int) Math.min(buffer.length, left));
        if (count < 0) {
          return;
        }
        to.getOutputStream().write(buffer, 0, count);
        left -= count;
      }
      cuts.incrementAndGet();
    }
  }

  private interface Work {
    void run() throws IOException;
  }

  private static void daemon(Work work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (IOException e) {
                // A closed socket is how each of these threads ends.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
