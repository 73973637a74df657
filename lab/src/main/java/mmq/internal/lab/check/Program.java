package mmq.internal.lab.check;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/** An agent that can be started any number of times. */
interface Program {
  /** Starts the agent against the server at HOST:PORT. */
  Launch launch(String address);

  /** One run of the agent. */
  interface Launch extends AutoCloseable {
    CompletableFuture<Integer> exitCode();

    /** The last lines of standard error. Complete only after {@link #close}. */
    List<String> errorTail();

    /** Ends the agent and all that it started. */
    @Override
    void close();
  }
}
