package mmq.internal.lab.prey;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import mmq.core.InputException;
import mmq.internal.cli.Failure;
import mmq.internal.cli.ProgressBar;
import mmq.internal.client.Connection;
import mmq.internal.client.Endpoint;
import mmq.internal.match.MatchSettings;
import mmq.internal.net.Backends;
import mmq.internal.server.EnvServer;
import mmq.internal.server.ServerSettings;
import mmq.internal.tasks.TaskCatalog;
import mmq.learn.DivergedException;
import mmq.net.Backend;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code mmq train-prey}. */
@Command(
    name = "train-prey",
    description = "Train the prey of the predator-prey tasks with MADDPG.",
    footer = {
      "",
      "Ends with a table of how often the prey is touched per episode, the share of",
      "steps that it spends inside the arena, and its largest coordinate.",
      "The prey that ships for two predators comes from:",
      "  mmq train-prey --agents 2 --out prey-2.safetensors"
    })
public final class TrainPreyCommand implements Callable<Integer> {
  private static final int PACE_SECONDS = 20;

  @Spec CommandSpec spec;

  @Option(
      names = "--agents",
      paramLabel = "N",
      description = "The number of predators, 2 or 3. Default: ${DEFAULT-VALUE}.")
  String agents = "2";

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE",
      description = "A new safetensors file for the prey's weights.")
  Path out = Path.of("");

  @Option(
      names = "--steps",
      paramLabel = "N",
      description = "The budget of training steps. Default: ${DEFAULT-VALUE}.")
  String steps = "600000";

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Decides every episode and every draw. Default: ${DEFAULT-VALUE}.")
  String seed = "0";

  @Override
  public Integer call() throws InterruptedException {
    TaskCatalog tasks = TaskCatalog.installed();
    MatchSettings match =
        MatchSettings.resolve(
            tasks, Chase.TASK, Map.of("agents", agents), Map.of("steps", steps, "seed", seed));
    int predators = Integer.parseInt(match.taskOptions().asText().getOrDefault("agents", agents));
    long budget = match.get(MatchSettings.STEPS);
    checkOut();
    try (EnvServer server = EnvServer.start(ServerSettings.loopback(), tasks);
        Connection connection = new Connection(Endpoint.parse(server.address()));
        Backend backend = Backends.open(Backends.choose("simd", "cpu"))) {
      PreyTraining training =
          new PreyTraining(connection, backend, predators, match.get(MatchSettings.SEED));
      try (ProgressBar bar = new ProgressBar(spec.commandLine().getErr(), budget, PACE_SECONDS)) {
        training.train(budget, done -> bar.update(done, "step " + done));
      }
      PreyFile.write(out, training.prey(), training.settings());
      spec.commandLine().getOut().print(training.trial());
    } catch (DivergedException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    }
    return 0;
  }

  /** Before training, so that minutes of it are not lost to a slip. */
  private void checkOut() {
    if (Files.exists(out)) {
      throw new InputException("--out " + out + " already exists; name a new file");
    }
    Path folder = out.toAbsolutePath().resolveSibling("");
    if (!Files.isDirectory(folder) || !Files.isWritable(folder)) {
      throw new InputException("--out: " + folder + " is not a folder that can be written to");
    }
  }
}
