package mmq.internal.net;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mmq.core.InputException;
import mmq.core.UnavailableException;
import mmq.internal.cli.KnownNames;
import mmq.internal.text.Names;
import mmq.net.Backend;

/** Turns the user's words for a back end and a device into a {@link Backend}. */
public final class Backends {
  static final String SIMD = "simd";
  static final String TORCH = "torch";
  static final String CPU = "cpu";
  private static final String AUTO = "auto";
  private static final String CUDA = "cuda";
  private static final Pattern NUMBERED_GPU = Pattern.compile("cuda:([0-9]{1,4})");

  private Backends() {}

  /**
   * A back end and a device, with nothing left to decide.
   *
   * @param backend "simd" or "torch"
   * @param device "cpu" or "cuda:N"
   */
  public record Choice(String backend, String device) {}

  /**
   * Checks the two words and resolves "auto". Where there is no GPU this loads neither DJL nor the
   * Vector API, so it costs no start-up time.
   *
   * @param backend "auto", "simd" or "torch"
   * @param device "auto", "cpu", "cuda" or "cuda:N"
   * @throws InputException if a word is wrong, or names a GPU that cannot be used
   * @throws UnavailableException if this installation lacks the torch back end that was named
   */
  public static Choice choose(String backend, String device) {
    return choose(backend, device, Cuda::obstacle);
  }

  /** As above, given what stands in the way of each GPU, which is asked only if it matters. */
  static Choice choose(String backend, String device, IntFunction<Optional<String>> obstacles) {
    String name = KnownNames.resolve("back end", backend, List.of(AUTO, SIMD, TORCH));
    Matcher numbered = NUMBERED_GPU.matcher(Names.canonical(device));
    if (numbered.matches()) {
      return onGpu(name, Integer.parseInt(numbered.group(1)), obstacles);
    }
    String place = KnownNames.resolve("device", device, List.of(AUTO, CPU, CUDA, gpu(0)));
    if (place.equals(CUDA)) {
      return onGpu(name, 0, obstacles);
    }
    if (place.equals(AUTO) && !name.equals(SIMD) && obstacles.apply(0).isEmpty()) {
      return new Choice(TORCH, gpu(0));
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
    // A choice may have been read from a run that was made on another machine.
    Choice checked = choose(choice.backend(), choice.device());
    if (checked.backend().equals(SIMD)) {
      return new SimdBackend(VectorModule.preferredBits());
    }
    Matcher numbered = NUMBERED_GPU.matcher(checked.device());
    return numbered.matches() ? Djl.onGpu(Integer.parseInt(numbered.group(1))) : Djl.onCpu();
  }

  /**
   * The simd back end on vectors of 128, 256 or 512 bits, for tests. A width that the processor
   * lacks gives the same results, only far more slowly.
   */
  public static Backend simd(int bits) {
    return new SimdBackend(bits);
  }

  static String gpu(int index) {
    return CUDA + ":" + index;
  }

  private static Choice onGpu(String backend, int index, IntFunction<Optional<String>> obstacles) {
    String device = gpu(index);
    if (backend.equals(SIMD)) {
      throw new InputException(
          "the simd back end runs on the CPU only; device " + device + " needs --backend torch");
    }
    Optional<String> obstacle = obstacles.apply(index);
    if (obstacle.isPresent()) {
      throw new InputException("cannot use device " + device + ": " + obstacle.get());
    }
    return new Choice(TORCH, device);
  }
}
