package mmq.internal.lab.train;

import mmq.internal.run.KeptCheckpoints;
import mmq.internal.run.RunSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --keep-checkpoints}. */
final class KeepFlag {
  @Option(
      names = "--keep-checkpoints",
      paramLabel = "N|all",
      description =
          "How many of its newest checkpoints each seat keeps; only two keep their replay."
              + " Default: 2, or as the run had.")
  @Nullable String kept;

  RunSettings applyTo(RunSettings run) {
    return kept == null ? run : run.withKeptCheckpoints(KeptCheckpoints.parse(kept));
  }
}
