package mmq.learn;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import mmq.agent.Agent;
import mmq.agent.AgentContext;
import mmq.agent.Learner;
import mmq.core.Box;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.internal.learners.LearnerCatalog;
import mmq.internal.net.Backends;
import mmq.net.Backend;
import mmq.net.Network;

/** Builds agents from text such as "mmq samples=3", in which a later value replaces an earlier. */
record Seat(
    String task,
    Spaces spaces,
    Options options,
    long seed,
    Backend backend,
    List<Integer> choices,
    long budget,
    List<String> warnings)
    implements AgentContext {
  /** Sizes that are no multiple of any vector's, and bounds of every kind. */
  static final Spaces ODD =
      new Spaces(
          Box.of(new float[] {-1, 0, Float.NEGATIVE_INFINITY}, new float[] {1, 1, 50}),
          Box.of(new float[] {-1, 2}, new float[] {1, 6}));

  /** Makes an update due every 5 steps after the first 20. */
  static final String SMALL = " hidden=13 batch=11 warmup=20 update-every=5 replay=37";

  /** Every learner that has networks, and every variant. */
  static List<String> variants() {
    return List.of(
        "mmq samples=3",
        "mmq samples=0",
        "mmq samples=3 reward-input=transition",
        "mmq samples=3 reward-input=observed",
        "mmq samples=3 model=gaussian",
        "mmq samples=2 ensemble=3",
        "mmq samples=2 ensemble=2 model=gaussian",
        "iddpg",
        "hyddpg",
        "i2q lambda=0.2",
        "i2q lambda=0.2 max-increment=0.4",
        "i2q lambda=0.2 backup=cautious",
        "i2q-star update-rounds=2");
  }

  static Backend simd() {
    return Backends.open(Backends.choose("simd", "cpu"));
  }

  @Override
  public void warn(String message) {
    warnings.add(message);
  }

  static Agent agent(String text, Spaces spaces, Backend backend, long seed) {
    return learner(text).create(of(text, spaces, backend, seed));
  }

  static Learner learner(String text) {
    return LearnerCatalog.installed().find(text.split(" ", -1)[0]);
  }

  /** The words "budget=N" and "choices=2+3" are the seat's; the others are the learner's. */
  static Seat of(String text, Spaces spaces, Backend backend, long seed) {
    List<String> words = List.of(text.split(" ", -1));
    Map<String, String> given = new HashMap<>();
    for (String word : words.subList(1, words.size())) {
      given.put(word.substring(0, word.indexOf('=')), word.substring(word.indexOf('=') + 1));
    }
    long budget = Long.parseLong(given.getOrDefault("budget", "0"));
    List<Integer> choices =
        Stream.ofNullable(given.get("choices"))
            .flatMap(sizes -> Stream.of(sizes.split("\\+")))
            .map(Integer::valueOf)
            .toList();
    given.keySet().removeAll(List.of("budget", "choices"));
    Options options = LearnerCatalog.options(learner(text), "", given);
    return new Seat("", spaces, options, seed, backend, choices, budget, new ArrayList<>());
  }

  static ReplayAgent agent(String text, Spaces spaces) {
    return (ReplayAgent) agent(text, spaces, simd(), 7);
  }

  static Network network(ReplayAgent agent, String name) {
    return network(agent.kit, name);
  }

  static Network network(Kit kit, String name) {
    return kit.networks().stream()
        .filter(net -> net.name().equals(name))
        .findFirst()
        .orElseThrow()
        .network();
  }

  /** Sets a network's weights, then its biases. */
  static void set(ReplayAgent agent, String name, float... parameters) {
    network(agent, name).setParameters(parameters);
  }
}
