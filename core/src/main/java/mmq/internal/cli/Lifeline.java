package mmq.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * Ends a child when its parent is gone. The system closes the parent's end of the child's standard
 * input however the parent dies, so not even kill -9 leaves an orphan.
 */
public final class Lifeline {
  /** The hidden flag of a command that another program has started and is listening to. */
  public static final String SUPERVISED = "--supervised";

  /** The system property of a child whose standard input is a pipe from its parent. */
  public static final String PROPERTY = "mmq.lifeline";

  private static final BlockingQueue<String> HEARD = new LinkedBlockingQueue<>();

  private Lifeline() {}

  /** Starts watching, if {@link #PROPERTY} is set. */
  public static void holdIfChild() {
    if (Boolean.getBoolean(PROPERTY)) {
      Thread watcher = new Thread(Lifeline::exitAtEndOfInput, "mmq-lifeline");
      watcher.setDaemon(true);
      watcher.start();
    }
  }

  /** Waits for the next line that the parent writes. */
  public static String nextLine() throws InterruptedException {
    return HEARD.take();
  }

  private static void exitAtEndOfInput() {
    try (BufferedReader parent = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      for (String line = parent.readLine(); line != null; line = parent.readLine()) {
        HEARD.add(line);
      }
    } catch (IOException e) {
      // A broken pipe means the same as a closed one.
    }
    System.exit(143);
  }
}
