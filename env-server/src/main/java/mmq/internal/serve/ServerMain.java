package mmq.internal.serve;

import mmq.internal.cli.Shell;

/** The server by itself: {@code mmq serve}, with none of the agents' jars or the lab's. */
public final class ServerMain {
  private ServerMain() {}

  public static void main(String[] args) {
    Shell.mainOf(new ServeCommand(), args);
  }
}
