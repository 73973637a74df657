package mmq.internal.lab.sweep;

import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import mmq.internal.text.Names;

/** Why each of a sweep's failed runs failed. */
final class Failures {
  private final Map<String, String> reasons = new LinkedHashMap<>();

  void add(String run, String reason) {
    reasons.put(run, Names.oneLine(reason));
  }

  int count() {
    return reasons.size();
  }

  void print(PrintWriter err) {
    reasons.forEach((run, reason) -> err.println("failed: " + run + ": " + reason));
    err.flush();
  }
}
