package mmq.internal.serve;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import mmq.internal.hosted.HostedTask;
import mmq.internal.server.EnvServer;
import mmq.task.Task;

/** A hosted task without which a server cannot open its own match. */
record Awaited(String task, int hosts) {
  private static final Duration POLL = Duration.ofMillis(100);

  /** Waits for the hosts, and says false if the server is told to stop first. */
  boolean arrives(EnvServer server, BooleanSupplier stopping, Consumer<String> note)
      throws InterruptedException {
    note.accept("waiting for a host to offer " + task);
    Set<String> known = new HashSet<>(Set.of(task));
    while (!server.awaitHosts(task, hosts, POLL)) {
      if (stopping.getAsBoolean()) {
        return false;
      }
      for (Task offered : server.tasks().all()) {
        if (offered instanceof HostedTask && known.add(offered.name())) {
          note.accept("a host offers " + offered.name() + ", which is not that");
        }
      }
    }
    return true;
  }
}
