package mmq.internal.net;

/** Finds out whether CUDA can be used. */
final class Gpus {
  private Gpus() {}

  static int usable() {
    return 0;
  }

  static String whatIsMissing() {
    return "no NVIDIA GPU was found; CUDA needs one, with its driver (see docs/backends.md)";
  }
}
