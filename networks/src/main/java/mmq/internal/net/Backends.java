package mmq.internal.net;

import java.util.List;
import java.util.function.IntSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mmq.core.InputException;
import mmq.core.UnavailableException;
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
    return choose(backend, device, Gpus::usable);
  }

  /** As above, given a count of the usable GPUs, which is asked only if the answer matters. */
  static Choice choose(String backend, String device, IntSupplier gpus) {
    String name = Names.resolve("back end", backend, List.of(AUTO, SIMD, TORCH));
    Matcher numbered = NUMBERED_GPU.matcher(Names.canonical(device));
    if (numbered.matches()) {
      return onGpu(name, Integer.parseInt(numbered.group(1)), gpus);
    }
    String place = Names.resolve("device", device, List.of(AUTO, CPU, CUDA, "cuda:0"));
    if (place.equals(CUDA)) {
      return onGpu(name, 0, gpus);
    }
    if (place.equals(AUTO) && !name.equals(SIMD) && gpus.getAsInt() > 0) {
      return onGpu(name, 0, gpus);
    }
    if (name.equals(TORCH)) {
      Djl.requireInstalled();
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
    return Djl.open(checked.device());
  }

  /**
   * The simd back end on vectors of 128, 256 or 512 bits, for tests. A width that the processor
   * lacks gives the same results, about a hundred times more slowly.
   */
  public static Backend simd(int bits) {
    return new SimdBackend(bits);
  }

  private static Choice onGpu(String backend, int index, IntSupplier gpus) {
    String device = CUDA + ":" + index;
    if (backend.equals(SIMD)) {
      throw new InputException(
          "the simd back end runs on the CPU only; device " + device + " needs --backend torch");
    }
    int count = gpus.getAsInt();
    if (count == 0) {
      throw new InputException("cannot use device " + device + ": " + Gpus.whatIsMissing());
    }
    if (index >= count) {
      throw new InputException(
          "there is no device " + device + "; the last GPU here is cuda:" + (count - 1));
    }
    return new Choice(TORCH, device);
  }
}
