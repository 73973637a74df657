package mmq.internal.net;

import mmq.core.UnavailableException;
import mmq.net.Backend;

/** The only way in to DJL. */
final class Djl {
  private Djl() {}

  static void requireInstalled() {
    throw new UnavailableException("this build has no torch back end; use --backend simd");
  }

  static Backend open(String device) {
    throw new UnavailableException("this build has no torch back end for " + device);
  }
}
