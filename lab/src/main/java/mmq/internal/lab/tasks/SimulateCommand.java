package mmq.internal.lab.tasks;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import mmq.core.Box;
import mmq.core.Rng;
import mmq.core.Spaces;
import mmq.internal.cli.Failure;
import mmq.internal.tasks.TaskCatalog;
import mmq.task.Scenario;
import mmq.task.World;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mmq simulate}. */
@Command(
    name = "simulate",
    description = "Play a scripted episode, and print one line of JSON per step.",
    footer = {
      "",
      "FILE has \"task\" and \"actions\" (by step, agent and value), and may have \"options\",",
      "\"start\" and \"seed\". For example:",
      "",
      "  {\"task\": \"dg-v1\", \"options\": {\"agents\": 2}, \"start\": {\"agents\": [[0.2], [-0.1]]},",
      "   \"actions\": [[[-1], [1]], [[-1], [0]]]}"
    })
public final class SimulateCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "The episode, as JSON.")
  Path file;

  @Override
  public Integer call() {
    EpisodeFile episode = new EpisodeFile(file);
    try (Scenario scenario = episode.configure(TaskCatalog.installed());
        World world = scenario.newWorld()) {
      Rng rng = episode.begin(world);
      List<double[][]> actions = episode.actions(scenario);
      int clipped = actions.stream().mapToInt(joint -> clip(joint, scenario.seats())).sum();
      if (clipped > 0) {
        note("action values clipped to their bounds: " + clipped);
      }
      play(scenario, world, actions, rng);
    }
    return 0;
  }

  private void play(Scenario scenario, World world, List<double[][]> actions, Rng rng) {
    for (int step = 1; step <= actions.size(); step++) {
      JsonObject line;
      try {
        double reward = world.step(actions.get(step - 1), rng);
        line = describe(scenario.seats(), world, reward);
      } catch (RuntimeException e) {
        throw new Failure("step " + step + ": " + (e.getMessage() == null ? e : e.getMessage()), e);
      }
      line.addProperty("terminated", world.terminated());
      line.addProperty("truncated", !world.terminated() && step == scenario.episodeLength());
      spec.commandLine().getOut().println(line);
      if (world.terminated() && step < actions.size()) {
        note("the episode terminated at step " + step + " of the file's " + actions.size());
        return;
      }
    }
  }

  private static JsonObject describe(List<Spaces> seats, World world, double reward) {
    JsonArray observations = new JsonArray();
    for (int seat = 0; seat < seats.size(); seat++) {
      double[] observation = new double[seats.get(seat).observation().size()];
      world.observe(seat, observation);
      observations.add(array(observation));
    }
    JsonObject line = new JsonObject();
    line.add("observations", observations);
    line.addProperty("reward", finite(reward));
    double[] own =
        IntStream.range(0, seats.size()).mapToDouble(s -> world.rewardOf(s, reward)).toArray();
    if (Arrays.stream(own).anyMatch(value -> value != reward)) {
      line.add("rewards", array(own));
    }
    return line;
  }

  /** Does to the actions what the server would, and counts the values changed. */
  private static int clip(double[][] joint, List<Spaces> seats) {
    int changed = 0;
    for (int seat = 0; seat < joint.length; seat++) {
      Box bounds = seats.get(seat).action();
      for (int i = 0; i < bounds.size(); i++) {
        double value = joint[seat][i];
        joint[seat][i] = Math.max(bounds.low(i), Math.min(bounds.high(i), value));
        changed += (float) joint[seat][i] == (float) value ? 0 : 1;
      }
    }
    return changed;
  }

  private static JsonArray array(double[] values) {
    JsonArray array = new JsonArray();
    Arrays.stream(values).forEach(value -> array.add(finite(value)));
    return array;
  }

  private static double finite(double value) {
    if (!Double.isFinite(value)) {
      throw new Failure("the task gave " + value + " as an observation or a reward");
    }
    return value;
  }

  private void note(String message) {
    spec.commandLine().getErr().println("mmq: " + message);
  }
}
