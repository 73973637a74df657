package mmq.internal.run;

import java.util.List;
import java.util.Map;

/**
 * Who plays a seat, with every option resolved.
 *
 * @param command the words of the user's program that plays it; empty if there is none
 */
public record SeatRecord(String learner, Map<String, String> options, List<String> command) {
  /** The learner's name for a seat that is left open to a program of the user's. */
  public static final String EXTERNAL = "external";

  public SeatRecord(String learner, Map<String, String> options) {
    this(learner, options, List.of());
  }

  public SeatRecord withOptions(Map<String, String> options) {
    return new SeatRecord(learner, options, command);
  }

  public boolean isExternal() {
    return learner.equals(EXTERNAL);
  }
}
