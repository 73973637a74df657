package mmq.internal.lab.check;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import mmq.internal.lab.process.Child;

/** A user's command, run as a process. */
final class ChildProgram implements Program {
  private static final int SHOWN_LINES = 15;

  private final List<String> command;

  ChildProgram(List<String> command) {
    this.command = List.copyOf(command);
    Child.requireRunnable(command.get(0));
  }

  /** Points a client at the private server, and at nothing of the user's own. */
  static void aim(Map<String, String> environment, String address) {
    environment
        .keySet()
        .removeIf(name -> name.startsWith("MMQ_TOKEN") || name.equals("MMQ_TLS_CA"));
    environment.put("MMQ_SERVER", address);
  }

  @Override
  public Launch launch(String address) {
    ProcessBuilder builder =
        new ProcessBuilder(
            command.stream().map(word -> word.replace("{server}", address)).toList());
    aim(builder.environment(), address);
    CompletableFuture<Integer> exitCode = new CompletableFuture<>();
    Child child =
        Child.startProgram(
            "the agent", builder, unused -> {}, ended -> exitCode.complete(ended.exitCode()));
    return new Running(child, exitCode);
  }

  private record Running(Child child, CompletableFuture<Integer> exitCode) implements Launch {
    @Override
    public List<String> errorTail() {
      return child.tail(SHOWN_LINES);
    }

    @Override
    public void close() {
      try {
        child.awaitEnd(Duration.ZERO);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
