package mmq.internal.learners;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import mmq.agent.Learner;
import mmq.core.Options;
import mmq.internal.cli.KnownNames;
import mmq.internal.io.Plugins;

/** The learners that can be asked for by name: the built-in ones and those of users' jars. */
public final class LearnerCatalog {
  private final Map<String, Learner> learners = Plugins.load(Learner.class, Learner::name);

  private LearnerCatalog() {}

  public static LearnerCatalog installed() {
    return new LearnerCatalog();
  }

  public List<Learner> all() {
    return List.copyOf(learners.values());
  }

  /** The named learner, or an {@link mmq.core.InputException} with the nearest valid name. */
  public Learner find(String name) {
    return Objects.requireNonNull(
        learners.get(KnownNames.resolve("learner", name, learners.keySet())));
  }

  /** Checks a user's options for a learner, and fills in its defaults for the task. */
  public static Options options(Learner learner, String task, Map<String, String> given) {
    return Options.resolve("learner " + learner.name(), learner.options(task), given);
  }
}
