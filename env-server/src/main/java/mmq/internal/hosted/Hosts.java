package mmq.internal.hosted;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import mmq.task.Task;

/** The hosts that are connected to one server, by task. Thread-safe; it calls nobody under lock. */
public final class Hosts {
  /** Of all tasks' offers together, so that a listing of the tasks fits in a message. */
  public static final int OFFER_BYTES = 3 << 20;

  public static final int TASKS = 100;

  /** Whether a host was added, or why not. */
  public enum Verdict {
    ADDED,
    DIFFERS,
    NO_ROOM
  }

  private record Entry(Offer offer, int bytes, List<Host> hosts) {}

  private final Map<String, Entry> entries = new LinkedHashMap<>();

  public synchronized Verdict add(Host host, Offer offer, int bytes) {
    Entry entry = entries.get(offer.task());
    if (entry == null) {
      long held = entries.values().stream().mapToLong(Entry::bytes).sum();
      if (entries.size() == TASKS || held + bytes > OFFER_BYTES) {
        return Verdict.NO_ROOM;
      }
      entry = new Entry(offer, bytes, new ArrayList<>());
      entries.put(offer.task(), entry);
    } else if (!entry.offer.agreesWith(offer)) {
      return Verdict.DIFFERS;
    }
    entry.hosts.add(host);
    notifyAll();
    return Verdict.ADDED;
  }

  public synchronized void remove(Host host) {
    entries.values().forEach(entry -> entry.hosts.remove(host));
    entries.values().removeIf(entry -> entry.hosts.isEmpty());
  }

  /** The tasks that are on offer now. */
  public synchronized List<Task> tasks() {
    return entries.values().stream().<Task>map(entry -> new HostedTask(entry.offer, this)).toList();
  }

  /** Those that play this offer's task now, oldest first. */
  public synchronized List<Host> of(Offer offer) {
    Entry entry = entries.get(offer.task());
    return entry == null || !entry.offer.agreesWith(offer) ? List.of() : List.copyOf(entry.hosts);
  }

  /** Waits a while for some change, unless {@code count} hosts offer the task, as it then says. */
  public synchronized boolean await(String task, int count, Duration patience)
      throws InterruptedException {
    if (!offered(task, count)) {
      TimeUnit.NANOSECONDS.timedWait(this, patience.toNanos());
    }
    return offered(task, count);
  }

  private boolean offered(String task, int count) {
    Entry entry = entries.get(task);
    return entry != null && entry.hosts.size() >= count;
  }

  public void dismissAll() {
    List<Host> all;
    synchronized (this) {
      all = entries.values().stream().flatMap(entry -> entry.hosts.stream()).toList();
    }
    all.forEach(Host::dismiss);
  }
}
