package mmq.internal.text;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What Stable-Baselines3, CleanRL and the paper call our settings. A name is taken only where its
 * value means just what ours does. One that counts or scales differently is answered with ours.
 */
final class Synonyms {
  private static final Map<String, List<String>> SAME =
      table(
          """
          discount: gamma γ discount-factor
          learning-rate: lr
          batch: batch-size
          replay: buffer-size replay-size replay-buffer-size
          warmup: learning-starts warm-up t-pretrain
          action-noise: exploration-noise
          epsilon: ε exploration-epsilon
          lambda: λ
          hidden: hidden-size hidden-dim
          samples: m
          ensemble: k
          reward-shift: c nc
          lower-quantile: tau-l τ-l
          upper-quantile: tau-u τ-u
          epochs: n-epochs update-epochs
          clip: clip-range clip-coef
          entropy: ent-coef
          gae-lambda: lambda λ lam
          return-steps: n-step multi-step
          minibatches: num-minibatches
          agents: n n-agents num-agents
          episode-length: max-cycles max-episode-steps
          steps: total-timesteps timesteps n-timesteps
          lanes: n-envs num-envs
          """);

  private static final Map<String, List<String>> RELATED =
      table(
          """
          target-rate: tau τ polyak target-update-interval target-network-frequency
          lower-quantile: tau τ
          upper-quantile: tau τ
          learning-rate: policy-lr q-lr actor-lr critic-lr
          update-every: train-freq train-frequency
          update-rounds: gradient-steps
          critic-steps: policy-delay policy-frequency
          hidden: net-arch policy-kwargs
          hidden-layers: net-arch policy-kwargs
          epsilon: eps exploration-final-eps exploration-initial-eps start-e end-e
          hysteresis: beta
          rollout: n-steps num-steps
          return-steps: n-steps
          minibatches: batch-size minibatch-size
          evaluate-every: eval-freq
          evaluation-lanes: n-eval-episodes eval-episodes
          final-episodes: n-eval-episodes eval-episodes
          checkpoint-every: save-freq
          learner: algo algorithm
          learners: algo algos algorithm algorithms
          task: env-id
          tasks: env envs env-id
          out: log-dir tensorboard-log
          """);

  private Synonyms() {}

  /** The valid name that means just what a canonical one does. */
  static Optional<String> same(String name, Collection<String> valid) {
    return among(SAME, name, valid).stream().findFirst();
  }

  /** The valid names that mean the same, or else those that govern the same thing. */
  static List<String> related(String name, Collection<String> valid) {
    List<String> same = among(SAME, name, valid);
    return same.isEmpty() ? among(RELATED, name, valid) : same;
  }

  /** Whether this is a name from elsewhere, and so no misspelling of one of ours. */
  static boolean isKnown(String name) {
    String key = name.substring(prefixLength(name));
    return key.length() > 1 && (SAME.containsKey(key) || RELATED.containsKey(key));
  }

  static List<String> foreign() {
    List<String> names = new ArrayList<>(SAME.keySet());
    names.addAll(RELATED.keySet());
    return names;
  }

  private static List<String> among(
      Map<String, List<String>> table, String name, Collection<String> valid) {
    int split = prefixLength(name);
    return table.getOrDefault(name.substring(split), List.of()).stream()
        .map(ours -> name.substring(0, split) + ours)
        .filter(valid::contains)
        .toList();
  }

  /** A flag's hyphens, or the LEARNER. before an option. */
  private static int prefixLength(String name) {
    return name.startsWith("--") ? 2 : name.lastIndexOf('.') + 1;
  }

  /** Our names by each foreign one, from lines of "ours: theirs...". */
  private static Map<String, List<String>> table(String lines) {
    Map<String, List<String>> table = new LinkedHashMap<>();
    for (String line : lines.lines().toList()) {
      String[] sides = line.split(": ", -1);
      for (String theirs : sides[1].split(" ", -1)) {
        table.computeIfAbsent(theirs, name -> new ArrayList<>()).add(sides[0]);
      }
    }
    return table;
  }
}
