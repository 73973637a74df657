package mmq.internal.tasks.nuisance;

import mmq.core.Rng;

/** A change of the features that loses nothing. It is the same in every run. Immutable. */
final class Encoding {
  static final String RESCALED = "rescaled";
  static final String ROTATED = "rotated";

  // Each feature becomes unit × (x + offset).
  private final double[] units;
  private final double[] offsets;

  // Each turn rotates the plane of a feature and its partner.
  private final int[] partners;
  private final double[] sines;
  private final double[] cosines;

  Encoding(String name, int size) {
    Rng rng = Rng.of(size);
    units = new double[name.equals(RESCALED) ? size : 0];
    offsets = new double[units.length];
    for (int i = 0; i < units.length; i++) {
      units[i] = StrictMath.pow(10, rng.uniform(-2, 2)) * (rng.nextInt(2) == 0 ? -1 : 1);
      offsets[i] = rng.uniform(-10, 10);
    }
    // About log₂(size) turns of each feature mix it with all the others.
    int rounds = Integer.SIZE - Integer.numberOfLeadingZeros(size - 1);
    partners = new int[name.equals(ROTATED) ? rounds * size : 0];
    sines = new double[partners.length];
    cosines = new double[partners.length];
    for (int turn = 0; turn < partners.length; turn++) {
      partners[turn] = (turn + 1 + rng.nextInt(size - 1)) % size;
      double angle = rng.uniform(Math.PI / 6, Math.PI / 3);
      sines[turn] = StrictMath.sin(angle);
      cosines[turn] = StrictMath.cos(angle);
    }
  }

  void apply(double[] features) {
    for (int i = 0; i < units.length; i++) {
      features[i] = units[i] * (features[i] + offsets[i]);
    }
    for (int turn = 0; turn < partners.length; turn++) {
      int own = turn % features.length;
      double x = features[own], y = features[partners[turn]];
      features[own] = cosines[turn] * x - sines[turn] * y;
      features[partners[turn]] = sines[turn] * x + cosines[turn] * y;
    }
  }
}
