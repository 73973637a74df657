package mmq.internal.seat;

import mmq.internal.net.Backends;
import mmq.internal.run.RunRecord;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags that say where networks run. */
public final class BackendFlags {
  public static final String AUTO = RunRecord.AUTO;

  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Option(
      names = "--backend",
      paramLabel = "auto|simd|torch",
      description = "What computes the networks. auto is torch on CUDA, and simd on the CPU.")
  @Nullable String backend;

  @Option(
      names = "--device",
      paramLabel = "auto|cpu|cuda[:N,...]",
      description = "auto takes CUDA if it works. Seats take the GPUs in turn.")
  @Nullable String device;

  public Backends.Choice choose() {
    return choose(backend == null ? AUTO : backend, device == null ? AUTO : device);
  }

  /** What the user gave, or else what a run recorded. */
  public Backends.Choice chooseOr(String recordedBackend, String recordedDevice) {
    return backend == null && device == null ? choose(recordedBackend, recordedDevice) : choose();
  }

  private Backends.Choice choose(String name, String place) {
    return Backends.choose(name, place, command.commandLine().getErr()::println);
  }
}
