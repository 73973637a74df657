package mmq.internal.lab.sweep;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mmq.core.InputException;
import mmq.internal.text.Names;

/**
 * What a sweep has left to do in its folder.
 *
 * @param blocked why a run cannot be made, by its name
 * @param listing a line for each run, with its state
 */
record Plan(List<Cell> todo, Map<String, String> blocked, List<String> listing) {
  static Plan of(List<Cell> cells, Path out) {
    List<Cell> todo = new ArrayList<>();
    Map<String, String> blocked = new LinkedHashMap<>();
    List<String> listing = new ArrayList<>();
    for (Cell cell : cells) {
      try {
        Cell.State state = cell.state(out);
        if (state != Cell.State.FINISHED) {
          todo.add(cell);
        }
        listing.add("%-10s  %s".formatted(state.text(), cell.name()));
      } catch (InputException e) {
        String why = Names.oneLine(String.valueOf(e.getMessage()));
        blocked.put(cell.name(), why);
        listing.add("%-10s  %s: %s".formatted("blocked", cell.name(), why));
      }
    }
    return new Plan(todo, blocked, listing);
  }

  String summary() {
    int all = listing.size();
    return (all == 1 ? "1 run: " : all + " runs: ")
        + (all - todo.size() - blocked.size())
        + " finished, "
        + todo.size()
        + " to do"
        + (blocked.isEmpty() ? "" : ", " + blocked.size() + " blocked");
  }
}
