package mmq.internal.lab.process;

import com.google.gson.Gson;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import mmq.internal.cli.Lifeline;
import mmq.internal.cli.Shell;

/**
 * A process that runs one command after another, so that a sweep starts and compiles mmq once and
 * not for each run. Its parent, a {@link WarmProcesses}, writes each command as a line of JSON.
 * After a command that succeeds, it writes {@link #DONE} to both of its outputs. After any other it
 * exits, so nothing of a failed run can reach the next.
 */
public final class Standby {
  /** The system property of such a process: the number of runs in its sweep. */
  static final String PROPERTY = "mmq.standby";

  /** A byte that no UTF-8 text has. */
  static final int DONE = 0xFF;

  /** The line that ends the process. */
  static final String DISMISS = "dismiss";

  private Standby() {}

  /** The number of runs that this process may see, or 0 if it runs just one command. */
  public static int runs() {
    return Integer.getInteger(PROPERTY, 0);
  }

  /** Runs commands of {@code program} until one fails or none is left; gives the exit code. */
  public static int serve(Shell.Program program, PrintWriter out, PrintWriter err) {
    try {
      for (String line = Lifeline.nextLine(); !line.equals(DISMISS); line = Lifeline.nextLine()) {
        if (line.startsWith("[")) { // Any other line was for a command that has ended.
          int code = program.run(out, err, new Gson().fromJson(line, String[].class));
          if (code != 0 || isExiting()) {
            return code;
          }
          System.gc(); // The next run may be smaller, and was admitted for its own memory.
          new FileOutputStream(FileDescriptor.out).write(DONE);
          new FileOutputStream(FileDescriptor.err).write(DONE);
        }
      }
      return 0;
    } catch (InterruptedException | IOException e) {
      return 1; // The parent has gone.
    } finally {
      WarmProcesses.dismissIdle();
    }
  }

  /**
   * A command that a signal has stopped may give 0, but its process must give the signal's code.
   */
  private static boolean isExiting() {
    try {
      Runtime.getRuntime().removeShutdownHook(new Thread(() -> {}));
      return false;
    } catch (IllegalStateException e) {
      return true;
    }
  }
}
