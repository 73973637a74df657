package mmq.internal.lab.train;

import java.util.ArrayList;
import java.util.List;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.RunSettings;

/**
 * How the server and the agents of a run compile the code that carries a tick. Optimising it halves
 * a tick's cost, but takes each process several seconds, which a short run never earns back.
 */
final class Compilation {
  /** About where the two costs meet on two cores. */
  private static final long FEW_TICKS = 50_000;

  /** With many lanes the cost is in the length of the messages, not in their number. */
  private static final long FEW_STEPS = 1_000_000;

  private static final List<String> TRANSPORT =
      List.of(
          "io.grpc",
          "com.google.protobuf",
          "sun.nio",
          "java.nio",
          "java.util.concurrent",
          "mmq.v1",
          "mmq.internal.client",
          "mmq.internal.server",
          "mmq.internal.match");

  private Compilation() {}

  /** Options for their JVMs. Tasks and learners are optimised in any case. */
  static List<String> optionsFor(RunSettings settings) {
    long steps = settings.get(MatchSettings.STEPS);
    if (steps / settings.get(MatchSettings.LANES) > FEW_TICKS || steps > FEW_STEPS) {
      return List.of();
    }
    List<String> options = new ArrayList<>(List.of("-XX:CompileCommand=quiet"));
    for (String name : TRANSPORT) {
      // The optimising compiler gives up at once, and leaves the method to the quick one.
      options.add("-XX:CompileCommand=MaxNodeLimit," + name + ".*::*,1");
      // So there is no reason to wait for a profile.
      options.add("-XX:CompileCommand=CompileThresholdScaling," + name + ".*::*,0.1");
    }
    return options;
  }
}
