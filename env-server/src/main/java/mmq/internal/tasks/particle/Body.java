package mmq.internal.tasks.particle;

/**
 * A disc of mass 1.
 *
 * @param gain the force of a unit action
 */
record Body(double radius, double gain, double speedCap, boolean moves, boolean collides) {
  static final double NO_CAP = Double.POSITIVE_INFINITY;

  static final Body AGENT = mover(0.15, 5, NO_CAP);
  static final Body TARGET = new Body(0.05, 0, 0, /* moves= */ false, /* collides= */ false);
  static final Body OBSTACLE = new Body(0.2, 0, 0, /* moves= */ false, /* collides= */ true);

  static Body mover(double radius, double gain, double speedCap) {
    return new Body(radius, gain, speedCap, /* moves= */ true, /* collides= */ true);
  }
}
