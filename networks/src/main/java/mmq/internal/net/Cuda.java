package mmq.internal.net;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import mmq.core.UnavailableException;

/** Finds out whether a GPU can be used, without loading DJL unless NVIDIA's driver is there. */
final class Cuda {
  /** On Linux, on Linux under Windows, and on Windows. */
  private static final List<String> SIGNS_OF_A_DRIVER =
      List.of(
          "/dev/nvidiactl",
          "/proc/driver/nvidia/version",
          "/usr/lib/wsl/lib/libcuda.so.1",
          "C:/Windows/System32/nvcuda.dll");

  private Cuda() {}

  /** What stands in the way of using a GPU, in words for the user; empty if it works. */
  static Optional<String> obstacle(int index) {
    if (SIGNS_OF_A_DRIVER.stream().map(Path::of).noneMatch(Files::exists)) {
      return Optional.of(
          "no NVIDIA GPU was found; CUDA needs one, its driver, and PyTorch's CUDA libraries"
              + " (see docs/backends.md)");
    }
    return trial(index);
  }

  /** Only opening a GPU shows that it exists, is visible, and has a driver that is new enough. */
  static Optional<String> trial(int index) {
    try {
      Djl.onGpu(index).close();
      return Optional.empty();
    } catch (UnavailableException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }
}
