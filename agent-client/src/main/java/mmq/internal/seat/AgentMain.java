package mmq.internal.seat;

import mmq.internal.cli.Shell;

/** An agent by itself: {@code mmq agent}, with none of the server's jars or the lab's. */
public final class AgentMain {
  private AgentMain() {}

  public static void main(String[] args) {
    Shell.mainOf(new AgentCommand(), args);
  }
}
