package mmq.internal.net;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mmq.core.InputException;
import mmq.core.UnavailableException;
import mmq.internal.cli.KnownNames;
import mmq.internal.text.Names;
import mmq.net.Backend;

/** Turns the user's words for a back end and a device into a {@link Backend}. */
public final class Backends {
  public static final String SIMD = "simd";
  static final String TORCH = "torch";
  static final String CPU = "cpu";
  private static final String AUTO = "auto";
  private static final String CUDA = "cuda";
  private static final Pattern NUMBERED_GPUS =
      Pattern.compile("cuda:[0-9]{1,4}(,[0-9]{1,4}){0,255}");

  private Backends() {}

  /**
   * A back end and a device, with nothing left to decide.
   *
   * @param backend "simd" or "torch"
   * @param device "cpu", or "cuda:" and a list such as "0" or "0,2" from which seats take in turn
   */
  public record Choice(String backend, String device) {
    public static Choice onGpus(List<Integer> indexes) {
      return new Choice(
          TORCH,
          indexes.stream().map(String::valueOf).collect(Collectors.joining(",", "cuda:", "")));
    }

    public Choice forSeat(int seat) {
      List<Integer> gpus = numbered(device);
      return gpus.isEmpty() ? this : new Choice(backend, gpu(gpus.get(seat % gpus.size())));
    }
  }

  /** As below, where nobody need hear of a GPU that was passed over. */
  public static Choice choose(String backend, String device) {
    return choose(backend, device, warning -> {});
  }

  /** As below, for one process. */
  public static Choice choose(String backend, String device, Consumer<String> warnings) {
    return choose(backend, device, 1, warnings);
  }

  /**
   * Checks the two words and resolves "auto". This process opens no GPU and loads neither PyTorch
   * nor the Vector API.
   *
   * @param backend "auto", "simd" or "torch"
   * @param device "auto", "cpu", "cuda" for all GPUs that work, or "cuda:" and a list
   * @param seats how many processes will use the choice, each through {@link Choice#forSeat}
   * @param warnings gets a line on the GPUs that were passed over
   * @throws InputException if a word is wrong, or names a GPU that cannot be used
   * @throws UnavailableException if this installation lacks the torch back end that was named
   */
  public static Choice choose(String backend, String device, int seats, Consumer<String> warnings) {
    return choose(backend, device, seats, warnings, Cuda::gpus);
  }

  /** As above, given a probe of the GPUs, which is asked for only if it matters. */
  static Choice choose(
      String backend,
      String device,
      int seats,
      Consumer<String> warnings,
      Function<List<Integer>, List<Gpu>> probe) {
    String name = KnownNames.resolve("back end", backend, List.of(AUTO, SIMD, TORCH));
    List<Integer> wanted = numbered(device);
    String place = place(device);
    if (place.equals(CUDA) && name.equals(SIMD)) {
      throw new InputException(
          "the simd back end runs on the CPU only; device %s needs --backend torch"
              .formatted(Names.canonical(device)));
    }
    if (!place.equals(CPU) && !name.equals(SIMD)) {
      List<Gpu> gpus =
          GpuSeating.refuseOverbooked(
              probe.apply(wanted.stream().distinct().toList()), wanted, seats);
      List<Gpu> working = gpus.stream().filter(Gpu::works).toList();
      List<Gpu> others = gpus.stream().filter(gpu -> !gpu.works()).toList();
      if (place.equals(CUDA) && gpus.isEmpty()) {
        throw refusal(Names.canonical(device), Cuda.NO_DRIVER);
      } else if (place.equals(CUDA) && (wanted.isEmpty() ? working.isEmpty() : !others.isEmpty())) {
        throw refusal(others.get(0).device(), others.get(0).obstacle());
      }
      warnOf(others, working.isEmpty(), warnings);
      if (!working.isEmpty()) {
        return Choice.onGpus(wanted.isEmpty() ? GpuSeating.order(working, seats) : wanted);
      }
    }
    if (name.equals(TORCH)) {
      Djl.requireCpuLibraries();
      return new Choice(TORCH, CPU);
    }
    return new Choice(SIMD, CPU);
  }

  /**
   * Starts a back end, which the caller closes.
   *
   * @throws UnavailableException if it cannot run here
   */
  public static Backend open(Choice choice) {
    List<Integer> gpus = numbered(choice.device());
    if (!gpus.isEmpty()) {
      if (!Cuda.hasDriver()) {
        throw refusal(choice.device(), Cuda.NO_DRIVER);
      }
      return Djl.onGpu(gpus.get(0));
    }
    // A choice may have been read from a run that was made on another machine.
    return choose(choice.backend(), CPU).backend().equals(SIMD)
        ? new SimdBackend(VectorModule.preferredBits())
        : Djl.onCpu(/* separateMemory= */ false);
  }

  /** The GPUs that a device's name covers, whether or not they work. */
  public static List<Gpu> gpus(String device) {
    return place(device).equals(CPU)
        ? List.of()
        : Cuda.gpus(numbered(device).stream().distinct().toList());
  }

  /** The numbers in a device's name; none for "auto", "cpu" or "cuda". */
  public static List<Integer> numbered(String device) {
    String name = Names.canonical(device);
    return NUMBERED_GPUS.matcher(name).matches()
        ? Stream.of(name.split("[:,]", -1)).skip(1).map(Integer::valueOf).toList()
        : List.of();
  }

  /** Whether this installation has PyTorch's libraries for the CPU. */
  public static boolean hasTorchForCpu() {
    return Djl.hasCpuLibraries();
  }

  /** The tensors that a back end holds, for finding leaks. */
  public static int liveTensors(Backend backend) {
    return backend instanceof TorchBackend torch ? torch.liveTensors() : 0;
  }

  /** What the torch back end is made of, for a bug report. */
  public static String torchVersions() {
    return "PyTorch " + Djl.version("pytorch") + ", DJL " + Djl.version("djl");
  }

  /**
   * The simd back end on vectors of 128, 256 or 512 bits, for tests. A width that the processor
   * lacks gives the same results, only far more slowly.
   */
  public static Backend simd(int bits) {
    return new SimdBackend(bits);
  }

  /** PyTorch's CPU device, driven by the code that drives a GPU, so that this can be checked. */
  public static Backend gpuStandIn() {
    Djl.requireCpuLibraries();
    return Djl.onCpu(/* separateMemory= */ true);
  }

  static String gpu(int index) {
    return CUDA + ":" + index;
  }

  /** One of "auto", "cpu" and "cuda". */
  private static String place(String device) {
    return numbered(device).isEmpty()
        ? KnownNames.resolve("device", device, List.of(AUTO, CPU, CUDA, gpu(0)))
        : CUDA;
  }

  private static void warnOf(List<Gpu> passedOver, boolean all, Consumer<String> warnings) {
    for (String obstacle : passedOver.stream().map(Gpu::obstacle).distinct().toList()) {
      List<Integer> alike =
          passedOver.stream()
              .filter(gpu -> gpu.obstacle().equals(obstacle))
              .map(Gpu::index)
              .toList();
      warnings.accept(
          "warning: %snot using %s: %s"
              .formatted(
                  all ? "running on the CPU, and " : "", Choice.onGpus(alike).device(), obstacle));
    }
  }

  private static InputException refusal(String device, String obstacle) {
    return new InputException("cannot use device " + device + ": " + obstacle);
  }
}
