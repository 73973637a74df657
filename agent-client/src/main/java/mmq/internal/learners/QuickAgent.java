package mmq.internal.learners;

/** An agent that knows when its next calls will be brief enough for a network thread. */
public interface QuickAgent {
  /** Whether it will learn from {@code rows} transitions, and then act, without an update. */
  boolean isQuickFor(int rows);
}
