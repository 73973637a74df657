package mmq.internal.lab.run;

import java.util.Map;

/** Who plays a seat, with every option resolved. */
public record SeatRecord(String learner, Map<String, String> options) {
  /** The learner's name for a seat that is left open to a program of the user's. */
  public static final String EXTERNAL = "external";

  public boolean isExternal() {
    return learner.equals(EXTERNAL);
  }
}
