package mmq.internal.tasks;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import mmq.task.Task;
import mmq.task.TaskContract;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class EveryTaskTest {
  private static final String NUISANCES =
      " reward-noise=0.1 reward-every=3 sticky-actions=0.3 observation-lag=0.5"
          + " observation-noise=0.1 distractors=3";
  private static final List<String> VARIANTS =
      List.of(
          "dg-v1 agents=5 state-noise=0.1 reward-noise=0.1",
          "dg-v1 agents=9 centre-width=0.5",
          "foraging-v1 size=5 agents=9 food=4 sight=2 coop=false reward=own penalty=0.1",
          "warehouse-v1 agents=32 column-height=2 requests=5 credit=two-stage episode-length=40",
          "warehouse-v1 size=large agents=1 difficulty=hard sight=5 episode-length=10",
          "climbing-v1 payoffs=fully-stochastic",
          "stag-hunt-v1 size=3 agents=5 stags=4 sight=1 reward=own",
          "cn-v1 agents=3",
          "sequential-v1 loading-steps=4 effort-cost=0.1 encoding=rotated" + NUISANCES,
          "foraging-v1 reward=own effort-cost=0.1 encoding=rescaled" + NUISANCES,
          "half-cheetah-v1 reward-scale=100" + NUISANCES,
          "cn-mixed-agents-v1 agents=3",
          "spread-v1 agents=6",
          "predator-prey-v1 agents=3",
          "predator-prey-v1 prey=random",
          "predator-prey-v1 rules=text",
          "tag-v1 agents=3",
          "tag-v1 prey=still",
          "tag-v1 prey=external",
          "tag-v1 prey=external agents=3",
          "half-cheetah-v1 partition=4|2 observe=neighbours",
          "half-cheetah-v1 partition=6x1 observe=all reward=standard",
          "ant-v1 partition=4x2 observe=neighbours reward=standard");

  static Stream<String> names() {
    return TaskCatalog.installed().all().stream().map(Task::name);
  }

  static Stream<String> configurations() {
    return Stream.concat(names(), VARIANTS.stream());
  }

  @ParameterizedTest
  @MethodSource("configurations")
  void keepsTheContract(String words) {
    if (words.matches("(matrix|climbing|penalty)-v1.*")) {
      TaskContract.checkWithFixedStart(Lane.task(words), Lane.options(words));
    } else {
      TaskContract.check(Lane.task(words), Lane.options(words));
    }
  }

  @ParameterizedTest
  @MethodSource("configurations")
  void drawsItselfAndStepsWithoutAllocating(String words) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (Lane lane = new Lane(words)) {
      assertThat(lane.world.draw()).isNotEmpty();
      double[][] actions = lane.randomActions();
      double[] observation = lane.observe(0);
      lane.step(actions);
      int steps = 500;
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int step = 0; step < steps; step++) {
        lane.step(actions);
        lane.world.observe(0, observation);
      }
      // Less than the smallest object per step, which leaves room for loading a class.
      assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(16L * steps);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"foraging-v1", "warehouse-v1", "climbing-v1", "penalty-v1", "stag-hunt-v1"})
  void evaluationsPlayUnderATenthOfTheDefaultBudget(String name) {
    try (Lane lane = new Lane(name)) {
      Task task = Lane.task(name);
      Map<String, Long> flags = task.schedule(TaskCatalog.options(task, Map.of()));
      long evaluations = flags.get("steps") / flags.get("evaluate-every");
      long episodes = evaluations * flags.get("evaluation-lanes") + flags.get("final-episodes");
      assertThat(episodes * lane.scenario.episodeLength()).isLessThan(flags.get("steps") / 10);
    }
  }

  @Test
  void theManualHasEveryTaskWithItsPictureAndOptions() throws Exception {
    String page = Files.readString(Path.of("../docs/tasks.md"));
    String options = Files.readString(Path.of("../docs/options.md"));
    for (Task task : TaskCatalog.installed().all()) {
      assertThat(page).contains("(tasks/" + task.name() + ".svg)");
      assertThat(Path.of("../docs/tasks", task.name() + ".svg")).exists();
      task.options().forEach(option -> assertThat(options).contains("`" + option.name() + "`"));
    }
  }
}
