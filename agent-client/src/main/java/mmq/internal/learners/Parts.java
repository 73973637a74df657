package mmq.internal.learners;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import mmq.agent.Snapshot;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.net.Backend;
import mmq.net.Layers;

/**
 * An agent's state apart from its replay: the step count, the generator and every network. Networks
 * are made only here, so none can be left out of a checkpoint.
 */
final class Parts {
  /** The most values that one layer of one pass may hold: a gibibyte. */
  private static final long MAX_VALUES = 1L << 28;

  private record Follower(Net target, Net source) {}

  final Metrics metrics = new Metrics();

  /** For exploration, batches and candidates. Evaluation never draws from it. */
  final Rng rng;

  /** Transitions seen, over all lanes. */
  long steps;

  private final Options options;
  private final Backend backend;
  private final Rng weightsRng;
  private final List<Net> nets = new ArrayList<>();
  private final List<Follower> followers = new ArrayList<>();

  Parts(Options options, Backend backend, long seed) {
    this.options = options;
    this.backend = backend;
    this.weightsRng = Rng.of(seed, 0);
    this.rng = Rng.of(seed, 1);
  }

  <T> T get(Option<T> option) {
    return options.get(option);
  }

  /** Refuses a pass of so many rows that its arrays could not be made. */
  void requireRoom(String rowsInWords, long rows, int width) {
    if (rows * Math.max(width, get(Settings.HIDDEN)) > MAX_VALUES) {
      throw new InputException(
          rowsInWords + " is " + rows + " rows, too many for networks this wide; use fewer");
    }
  }

  Net network(String name, int inputs, int outputs) {
    int[] widths = new int[get(Settings.HIDDEN_LAYERS) + 2];
    Arrays.fill(widths, get(Settings.HIDDEN));
    widths[0] = inputs;
    widths[widths.length - 1] = outputs;
    Layers layers = Layers.of(widths);
    return add(name, layers, layers.initialParameters(weightsRng));
  }

  /** A copy of {@code source} that {@link #moveTargets} moves after it. */
  Net targetOf(Net source) {
    Net target = add("target_" + source.name, source.network.layers(), source.network.parameters());
    followers.add(new Follower(target, source));
    return target;
  }

  private Net add(String name, Layers layers, float[] parameters) {
    float learningRate = get(Settings.LEARNING_RATE).floatValue();
    Net net = new Net(name, backend.create(layers, parameters), learningRate, () -> steps);
    nets.add(net);
    return net;
  }

  void moveTargets() {
    float rate = get(Settings.TARGET_RATE).floatValue();
    for (Follower follower : followers) {
      follower.target().network.moveTowards(follower.source().network, rate);
    }
  }

  List<Net> networks() {
    return List.copyOf(nets);
  }

  void checkWeights() {
    nets.forEach(Net::checkWeights);
  }

  /** Throws rather than let a good checkpoint be replaced by a diverged one. */
  void save(Snapshot snapshot) {
    checkWeights();
    snapshot.putLong("steps", steps);
    snapshot.putLong("rng", rng.state());
    nets.forEach(net -> snapshot.putNetwork(net.name, net.network));
  }

  void restore(Snapshot snapshot) {
    steps = snapshot.getLong("steps");
    rng.restore(snapshot.getLong("rng"));
    nets.forEach(net -> snapshot.loadNetwork(net.name, net.network));
  }
}
