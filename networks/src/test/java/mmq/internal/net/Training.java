package mmq.internal.net;

import mmq.core.Rng;
import mmq.net.Backend;
import mmq.net.Layers;
import mmq.net.Network;

/** Some work for a network to do. */
final class Training {
  private Training() {}

  /** Takes Adam steps on the squared error to random targets. */
  static void steps(Network network, int rows, int steps, Rng rng) {
    float[] errors = new float[rows * network.layers().outputs()];
    for (int step = 0; step < steps; step++) {
      network.forward(Reference.noise(rng, rows * network.layers().inputs(), 1), rows, errors);
      for (int i = 0; i < errors.length; i++) {
        errors[i] = (errors[i] - rng.nextFloat()) / rows;
      }
      network.backwardToParameters(errors);
      network.adamStep(0.001f);
    }
  }

  /** The parameters of a target network after following a seeded network for five steps. */
  static float[] outcome(Backend backend, Layers layers, int rows) {
    Rng rng = Rng.of(7);
    Network network = backend.create(layers, layers.initialParameters(rng));
    Network target = backend.create(layers, network.parameters());
    for (int step = 0; step < 5; step++) {
      steps(network, rows, 1, rng);
      target.moveTowards(network, 0.75f);
    }
    return target.parameters();
  }
}
