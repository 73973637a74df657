package mmq.internal.lab.sweep;

import java.util.Collection;

/** Decides whether one more run may start. */
interface Capacity {
  boolean admits(Cell next, Collection<Cell> running);

  default Capacity and(Capacity other) {
    return (next, running) -> admits(next, running) && other.admits(next, running);
  }

  static Capacity ofJobs(int jobs) {
    return (next, running) -> running.size() < jobs;
  }

  /** A run that needs more cores than there are runs alone. */
  static Capacity ofCores(int cores) {
    return (next, running) ->
        running.isEmpty() || next.cores() + running.stream().mapToInt(Cell::cores).sum() <= cores;
  }
}
