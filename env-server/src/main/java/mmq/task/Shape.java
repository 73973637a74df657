package mmq.task;

/**
 * All points within {@code radius} of a segment: a disc if its ends coincide.
 *
 * @param value for {@link Role#SEAT} the seat's number, for {@link Role#SHADE} a level from 0 to 1
 */
public record Shape(
    Role role, double value, double x1, double y1, double x2, double y2, double radius) {

  /** What a shape stands for. Playback chooses the colours. */
  public enum Role {
    /** Something that one seat controls. */
    SEAT,
    TARGET,
    /** A region that matters to the reward. */
    ZONE,
    OBSTACLE,
    PREY,
    /** A part of a robot that no seat controls. */
    BODY,
    GROUND,
    /** An opaque patch of a reward map. */
    SHADE
  }

  public static Shape disc(Role role, double value, double x, double y, double radius) {
    return new Shape(role, value, x, y, x, y, radius);
  }
}
