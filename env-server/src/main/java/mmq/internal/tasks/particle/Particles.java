package mmq.internal.tasks.particle;

import java.util.Collections;
import java.util.List;
import mmq.core.Box;
import mmq.core.Spaces;
import mmq.task.Stage;
import mmq.task.Start;

/** What the particle tasks ask of a group of particles. */
final class Particles {
  static final int ACTION_SIZE = 5;

  /** There are no walls, so this shows somewhat more than the square where things start. */
  static final Stage STAGE = new Stage(-1.5, -1.5, 1.5, 1.5, List.of());

  private Particles() {}

  static Spaces spaces(int observationSize) {
    return new Spaces(Box.unbounded(observationSize), Box.of(ACTION_SIZE, -1, 1));
  }

  static Particle[] of(List<Body> bodies) {
    return bodies.stream().map(Particle::new).toArray(Particle[]::new);
  }

  static Particle[] of(int count, Body body) {
    return of(Collections.nCopies(count, body));
  }

  static void place(Particle[] group, Start start, String field) {
    double[][] positions = start.matrix(field, group.length, 2);
    for (int i = 0; i < group.length; i++) {
      group[i].moveTo(positions[i]);
    }
  }

  /** How many of the group, other than the target itself, are within its margin. */
  static int countWithin(double margin, Particle target, Particle[] group) {
    int count = 0;
    for (Particle particle : group) {
      if (particle != target && particle.isWithin(margin, target)) {
        count++;
      }
    }
    return count;
  }

  static double nearestDistance(Particle target, Particle[] group) {
    double nearest = Double.POSITIVE_INFINITY;
    for (Particle particle : group) {
      nearest = Math.min(nearest, particle.distanceTo(target));
    }
    return nearest;
  }
}
