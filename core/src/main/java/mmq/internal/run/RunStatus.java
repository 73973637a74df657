package mmq.internal.run;

import java.util.Locale;

/** How far a run has come. A run that was killed outright stays {@link #RUNNING}. */
public enum RunStatus {
  RUNNING,
  FINISHED,
  INTERRUPTED,
  FAILED;

  /** As {@code run.json} spells it. */
  public String text() {
    return name().toLowerCase(Locale.ROOT);
  }
}
