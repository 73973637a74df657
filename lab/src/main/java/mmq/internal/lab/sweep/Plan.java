package mmq.internal.lab.sweep;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import mmq.core.InputException;
import mmq.internal.text.Names;

/** What a sweep has left to do in its folder. */
final class Plan {
  private final List<Cell> todo = new ArrayList<>();
  private final Map<String, String> blocked = new LinkedHashMap<>();
  private final Map<String, Integer> unapplied = new LinkedHashMap<>();
  private final List<String> listing = new ArrayList<>();
  private int queued;

  /** {@code inQueue} names the runs that Slurm already has. */
  Plan(List<Cell> cells, Path out, Set<String> inQueue) {
    for (Cell cell : cells) {
      try {
        Cell.State state = cell.state(out);
        if (state != Cell.State.NEW) {
          cell.unappliedEdits(out).forEach(edit -> unapplied.merge(edit, 1, Integer::sum));
        }
        boolean waits = state != Cell.State.FINISHED && inQueue.contains(cell.name());
        if (waits) {
          queued++;
        } else if (state != Cell.State.FINISHED) {
          todo.add(cell);
        }
        list(waits ? "queued" : state.text(), cell.name());
      } catch (InputException e) {
        String why = Names.oneLine(String.valueOf(e.getMessage()));
        blocked.put(cell.name(), why);
        list("blocked", cell.name() + ": " + why);
      }
    }
  }

  private void list(String state, String run) {
    listing.add("%-10s  %s".formatted(state, run));
  }

  List<Cell> todo() {
    return todo;
  }

  /** Why a run cannot be made, by its name. */
  Map<String, String> blocked() {
    return blocked;
  }

  /** A line for each run, with its state. */
  List<String> listing() {
    return listing;
  }

  int queued() {
    return queued;
  }

  /** The counts, and the edits to the file that come too late for some runs. */
  List<String> summary() {
    int all = listing.size();
    List<String> lines = new ArrayList<>();
    lines.add(
        runs(all)
            + (": " + (all - todo.size() - blocked.size() - queued) + " finished, ")
            + (queued == 0 ? "" : queued + " queued, ")
            + (todo.size() + " to do")
            + (blocked.isEmpty() ? "" : ", " + blocked.size() + " blocked"));
    unapplied.forEach(
        (edit, count) ->
            lines.add("warning: %s already made will keep %s".formatted(runs(count), edit)));
    return lines;
  }

  private static String runs(int count) {
    return count == 1 ? "1 run" : count + " runs";
  }
}
