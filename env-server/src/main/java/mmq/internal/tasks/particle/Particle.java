package mmq.internal.tasks.particle;

import mmq.core.Rng;
import mmq.task.Shape;
import mmq.task.Shape.Role;

/** The state of one {@link Body} in one lane. */
final class Particle {
  final Body body;
  double x;
  double y;
  double vx;
  double vy;

  /** The force gathered for the next {@link Physics#advance}. */
  double fx;

  double fy;

  Particle(Body body) {
    this.body = body;
  }

  /** Puts this at rest, uniformly in the square whose coordinates lie between the two values. */
  void scatter(Rng rng, double from, double to) {
    x = rng.uniform(from, to);
    y = rng.uniform(from, to);
    vx = 0;
    vy = 0;
  }

  void moveTo(double[] position) {
    x = position[0];
    y = position[1];
  }

  /** The first of an action's five values is unused, as in the original particle world. */
  void push(double[] action) {
    fx = body.gain() * (action[1] - action[2]);
    fy = body.gain() * (action[3] - action[4]);
  }

  double distanceTo(Particle other) {
    double dx = x - other.x;
    double dy = y - other.y;
    return Math.sqrt(dx * dx + dy * dy);
  }

  /** Whether the gap between the two discs is less than {@code margin}. */
  boolean isWithin(double margin, Particle other) {
    return distanceTo(other) < other.body.radius() + margin + body.radius();
  }

  /** Begins an observation with own velocity and position, and gives the next free index. */
  int observeSelf(double[] observation) {
    observation[0] = vx;
    observation[1] = vy;
    observation[2] = x;
    observation[3] = y;
    return 4;
  }

  /** Writes where each of the others is, seen from here, and gives the next free index. */
  int observe(Particle[] others, double[] observation, int from) {
    int next = from;
    for (Particle other : others) {
      if (other != this) {
        observation[next++] = other.x - x;
        observation[next++] = other.y - y;
      }
    }
    return next;
  }

  Shape disc(Role role, int value) {
    return Shape.disc(role, value, x, y, body.radius());
  }

  /** The region that another disc must overlap to be {@linkplain #isWithin within} the margin. */
  Shape zone(double margin) {
    return Shape.disc(Role.ZONE, 0, x, y, body.radius() + margin);
  }
}
