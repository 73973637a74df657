package mmq.internal.lab.train;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import mmq.internal.lab.process.Standby;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.RunSettings;

/**
 * How the server and the agents of a run compile the code that carries a tick. Optimising it halves
 * a tick's cost, but takes each process several seconds, which a short run never earns back.
 */
final class Compilation {
  /** About where the two costs meet on two cores. */
  private static final long FEW_TICKS = 50_000;

  /** With many lanes, the work for each lane counts, and not the number of messages. */
  private static final long FEW_STEPS = 1_000_000;

  /** Up to here not even a task's own code is worth optimising. */
  private static final long TRIAL_STEPS = 20_000;

  private static final List<String> QUICK_COMPILER_ONLY = List.of("-XX:TieredStopAtLevel=1");

  /** What is done once for each message. */
  private static final List<String> TRANSPORT =
      List.of(
          "io.grpc.*",
          "com.google.protobuf.*",
          "sun.nio.*",
          "java.nio.*",
          "java.util.concurrent.*",
          "java.io.InputStream",
          "mmq.v1.*",
          "mmq.internal.io.PackedFloats",
          "mmq.internal.client.Seat*",
          "mmq.internal.client.AgentPlayer",
          "mmq.internal.client.ResponseReader",
          "mmq.internal.server.*",
          "mmq.internal.match.Match*",
          "mmq.internal.match.WorldArena*");

  /** The same, and what is done for each lane. */
  private static final List<String> TRANSPORT_AND_LANES =
      Stream.concat(TRANSPORT.stream(), Stream.of("mmq.internal.client.*", "mmq.internal.match.*"))
          .toList();

  private Compilation() {}

  /** Options for the server's JVM. */
  static List<String> ofServer(RunSettings settings) {
    return isTrial(settings) ? QUICK_COMPILER_ONLY : optionsFor(settings);
  }

  /** The Vector API is very slow unless it is optimised, so only `random` can do without. */
  static List<String> ofAgent(RunSettings settings, int seat) {
    boolean hasNoNetworks = settings.seats().get(seat).learner().equals("random");
    return hasNoNetworks && isTrial(settings) ? QUICK_COMPILER_ONLY : optionsFor(settings);
  }

  private static boolean isTrial(RunSettings settings) {
    return steps(settings) <= TRIAL_STEPS;
  }

  /** A sweep's processes stay for its other runs, which are taken to be as long. */
  private static double steps(RunSettings settings) {
    return (double) settings.get(MatchSettings.STEPS) * Math.max(1, Standby.runs());
  }

  /** These leave tasks and learners to be optimised. */
  static List<String> optionsFor(RunSettings settings) {
    double steps = steps(settings);
    // A host's observations pass through protobuf one value at a time.
    boolean isHosted = !settings.environment().isEmpty();
    if (steps / settings.get(MatchSettings.LANES) > FEW_TICKS || (isHosted && steps > FEW_STEPS)) {
      return List.of();
    }
    List<String> options = new ArrayList<>();
    for (String name : steps > FEW_STEPS ? TRANSPORT : TRANSPORT_AND_LANES) {
      // The optimising compiler gives up at once, and leaves the method to the quick one.
      options.add("-XX:CompileCommand=MaxNodeLimit," + name + "::*,1");
      // So there is no reason to wait for a profile.
      options.add("-XX:CompileCommand=CompileThresholdScaling," + name + "::*,0.1");
    }
    return options;
  }
}
