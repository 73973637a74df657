package mmq.learn;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import mmq.agent.AgentContext;
import mmq.agent.RowLog;
import mmq.agent.Snapshot;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Rng;
import mmq.internal.net.Accelerator;
import mmq.net.AdamState;
import mmq.net.Backend;
import mmq.net.Layers;
import org.jspecify.annotations.Nullable;

/**
 * An agent's whole state. Whatever it makes is in every checkpoint, so an agent that keeps nothing
 * else from one round to the next resumes bit for bit. Make everything while the agent is built,
 * each part under a name of its own.
 */
public final class Kit {
  /** The most values that one layer of one pass may hold: a gibibyte. */
  private static final long MAX_VALUES = 1L << 28;

  /** One saved thing. A part that is {@code learnt} also passes to a run that starts from this. */
  private record Part(boolean learnt, Consumer<Snapshot> save, Consumer<Snapshot> load) {}

  private record Follower(Net target, Net source) {}

  private final Options options;
  private final Backend backend;
  private final @Nullable Accelerator accelerator;
  private final Rng rng;
  private final Rng weightsRng;
  private final Set<String> names = new HashSet<>(List.of("steps", "rng"));
  private final List<Part> parts = new ArrayList<>();
  private final List<Net> nets = new ArrayList<>();
  private final List<Follower> followers = new ArrayList<>();
  private final Map<String, Metric> metrics = new LinkedHashMap<>();
  private DoubleSupplier learningRateFactor = () -> 1;
  private long steps;

  public Kit(AgentContext context) {
    this(context.options(), context.backend(), context.seed());
  }

  /** For a learner that has no seat of its own. */
  public Kit(Options options, Backend backend, long seed) {
    this.options = options;
    this.backend = backend;
    this.accelerator = Accelerator.of(backend);
    this.weightsRng = Rng.of(seed, 0);
    this.rng = Rng.of(seed, 1);
  }

  /** The value of one of the learner's options. */
  public <T> T get(Option<T> option) {
    return options.get(option);
  }

  /** The generator for all of training. Never draw from it in an evaluation. */
  public Rng rng() {
    return rng;
  }

  /** Transitions counted so far, over all lanes. */
  public long steps() {
    return steps;
  }

  /** Counts transitions. {@link Schedule#advance} calls this for the agents that use it. */
  public void count(int transitions) {
    steps += transitions;
  }

  /**
   * A network as the options {@code hidden}, {@code hidden-layers} and {@code learning-rate} say.
   */
  public Net network(String name, int inputs, int outputs) {
    int[] widths = new int[get(Settings.HIDDEN_LAYERS) + 2];
    Arrays.fill(widths, get(Settings.HIDDEN));
    widths[0] = inputs;
    widths[widths.length - 1] = outputs;
    Layers layers = Layers.of(widths);
    return add(name, layers, layers.initialParameters(weightsRng));
  }

  /**
   * A copy of {@code source}, named {@code target_NAME}, that {@link #moveTargets} moves after it.
   */
  public Net targetOf(Net source) {
    Net target =
        add("target_" + source.name(), source.network().layers(), source.network().parameters());
    followers.add(new Follower(target, source));
    return target;
  }

  /** Moves every target copy by the option {@code target-rate}. */
  public void moveTargets() {
    float rate = get(Settings.TARGET_RATE).floatValue();
    for (Follower follower : followers) {
      follower.target().network().moveTowards(follower.source().network(), rate);
    }
  }

  /** From now on every Adam step is {@code learning-rate} times what {@code factor} then gives. */
  public void scaleLearningRate(DoubleSupplier factor) {
    learningRateFactor = factor;
  }

  /** Numbers for the agent to change as it likes, such as running averages. They start at 0. */
  public double[] numbers(String name, int size) {
    return numbers(name, size, /* learnt= */ false);
  }

  /** A table that only grows, of which a checkpoint writes just the new rows. */
  public RowLog log(String name, int width, int capacity) {
    RowLog log = new RowLog(width, capacity);
    keep(name, /* learnt= */ false, to -> to.putLog(name, log), from -> from.loadLog(name, log));
    return log;
  }

  /** The metric of this name. Columns come in the order in which they were first asked for. */
  public Metric metric(String name) {
    return metrics.computeIfAbsent(name, unused -> new Metric());
  }

  double[] numbers(String name, int size, boolean learnt) {
    double[] numbers = new double[size];
    keep(
        name,
        learnt,
        to -> to.putFloats(name, PackedDoubles.pack(numbers)),
        from -> PackedDoubles.unpack(read(from, name, PackedDoubles.WIDTH * size), numbers));
    return numbers;
  }

  /** Values that belong with the weights, stored as a plain tensor for other programs to read. */
  float[] tensor(String name, int size) {
    float[] values = new float[size];
    keep(
        name,
        /* learnt= */ true,
        to -> to.putFloats(name, values),
        from -> System.arraycopy(read(from, name, size), 0, values, 0, size));
    return values;
  }

  /** Refuses a pass of so many rows that its arrays could not be made. */
  void requireRoom(String rowsInWords, long rows, int width) {
    if (rows * Math.max(width, get(Settings.HIDDEN)) > MAX_VALUES) {
      throw new InputException(
          rowsInWords + " is " + rows + " rows, too many for networks this wide; use fewer");
    }
  }

  /** Sends arrays that networks are about to read to an accelerator, if any, in one copy. */
  void send(float[]... arrays) {
    if (accelerator != null) {
      accelerator.send(arrays);
    }
  }

  /** Brings in the losses, and any divergence, that an accelerator has yet to report. */
  void await() {
    if (accelerator != null) {
      accelerator.await();
    }
  }

  List<Net> networks() {
    return List.copyOf(nets);
  }

  void checkWeights() {
    nets.forEach(Net::checkWeights);
  }

  Map<String, Double> takeMetrics() {
    await();
    Map<String, Double> values = new LinkedHashMap<>();
    metrics.forEach((name, metric) -> values.put(name, metric.take()));
    return values;
  }

  /** Throws rather than let a good checkpoint be replaced by a diverged one. */
  void save(Snapshot snapshot) {
    checkWeights();
    snapshot.putLong("steps", steps);
    snapshot.putLong("rng", rng.state());
    parts.forEach(part -> part.save().accept(snapshot));
  }

  void restore(Snapshot snapshot) {
    steps = snapshot.getLong("steps");
    rng.restore(snapshot.getLong("rng"));
    parts.forEach(part -> part.load().accept(snapshot));
  }

  /**
   * Takes the weights and scales. Adam's memory is of another run's gradients, so it is dropped.
   */
  void startFrom(Snapshot snapshot) {
    parts.stream().filter(Part::learnt).forEach(part -> part.load().accept(snapshot));
    for (Net net : nets) {
      int size = net.network().layers().parameterCount();
      net.network().setAdamState(new AdamState(0, new float[size], new float[size]));
    }
  }

  private Net add(String name, Layers layers, float[] parameters) {
    double learningRate = get(Settings.LEARNING_RATE);
    Net net =
        new Net(
            name,
            backend.create(layers, parameters),
            accelerator,
            () -> learningRate * learningRateFactor.getAsDouble(),
            this::steps);
    keep(
        name,
        /* learnt= */ true,
        to -> to.putNetwork(name, net.network()),
        from -> from.loadNetwork(name, net.network()));
    nets.add(net);
    return net;
  }

  private void keep(String name, boolean learnt, Consumer<Snapshot> save, Consumer<Snapshot> load) {
    if (steps > 0) {
      throw new IllegalStateException(
          "make '" + name + "' while the agent is built, or a checkpoint could not restore it");
    }
    if (!names.add(name)) {
      throw new IllegalArgumentException("the kit already has a part named '" + name + "'");
    }
    parts.add(new Part(learnt, save, load));
  }

  private static float[] read(Snapshot snapshot, String name, int size) {
    float[] values = snapshot.getFloats(name);
    if (values.length != size) {
      throw new InputException(
          "the checkpoint's %s has %d values, not %d".formatted(name, values.length, size));
    }
    return values;
  }
}
