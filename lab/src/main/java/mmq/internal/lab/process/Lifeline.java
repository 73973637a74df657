package mmq.internal.lab.process;

import java.io.IOException;
import java.io.OutputStream;

/**
 * Ends a child when its parent is gone. The system closes the parent's end of the child's standard
 * input however the parent dies, so not even kill -9 leaves an orphan.
 */
public final class Lifeline {
  /** The hidden flag of a server or agent that {@code train} has started and is listening to. */
  public static final String SUPERVISED = "--supervised";

  private Lifeline() {}

  /** Starts watching, if this process was started by {@link Self#child}. */
  public static void holdIfChild() {
    if (Boolean.getBoolean(Self.LIFELINE)) {
      Thread watcher = new Thread(Lifeline::exitAtEndOfInput, "mmq-lifeline");
      watcher.setDaemon(true);
      watcher.start();
    }
  }

  private static void exitAtEndOfInput() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      // A broken pipe means the same as a closed one.
    }
    System.exit(143);
  }
}
