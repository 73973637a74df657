package mmq.internal.tasks.particle;

/**
 * The motion of OpenAI's original particle world. PettingZoo's differs: it moves the position
 * before the velocity, and its actions have the opposite sign.
 */
final class Physics {
  private static final double TIME_STEP = 0.1;
  private static final double VELOCITY_KEPT = 0.75;
  private static final double STIFFNESS = 100;
  private static final double SOFTNESS = 0.001;

  /** Beyond ±40, softplus(z) is max(z, 0) to within 5e-18. */
  private static final double SOFTPLUS_IS_STRAIGHT = 40;

  private Physics() {}

  /** One step, after every particle that moves has been {@linkplain Particle#push pushed}. */
  static void advance(Particle[] particles) {
    for (int i = 0; i < particles.length; i++) {
      for (int j = i + 1; j < particles.length; j++) {
        if (particles[i].body.collides() && particles[j].body.collides()) {
          repel(particles[i], particles[j]);
        }
      }
    }
    for (Particle particle : particles) {
      if (particle.body.moves()) {
        move(particle);
      }
      particle.fx = 0;
      particle.fy = 0;
    }
  }

  private static void repel(Particle a, Particle b) {
    double distance = a.distanceTo(b);
    double overlap = (a.body.radius() + b.body.radius() - distance) / SOFTNESS;
    // Coinciding centres have no line to repel along.
    if (overlap < -SOFTPLUS_IS_STRAIGHT || distance == 0) {
      return;
    }
    double softplus =
        overlap > SOFTPLUS_IS_STRAIGHT ? overlap : StrictMath.log1p(StrictMath.exp(overlap));
    double force = STIFFNESS * SOFTNESS * softplus;
    double fx = force * (a.x - b.x) / distance;
    double fy = force * (a.y - b.y) / distance;
    a.fx += fx;
    a.fy += fy;
    b.fx -= fx;
    b.fy -= fy;
  }

  private static void move(Particle p) {
    p.vx = VELOCITY_KEPT * p.vx + TIME_STEP * p.fx;
    p.vy = VELOCITY_KEPT * p.vy + TIME_STEP * p.fy;
    double speed = Math.sqrt(p.vx * p.vx + p.vy * p.vy);
    if (speed > p.body.speedCap()) {
      p.vx *= p.body.speedCap() / speed;
      p.vy *= p.body.speedCap() / speed;
    }
    p.x += TIME_STEP * p.vx;
    p.y += TIME_STEP * p.vy;
  }
}
