package mmq.internal.net;

import java.util.Map;
import java.util.Properties;
import mmq.core.UnavailableException;

/**
 * The settings that keep DJL off the network. Left alone, it asks a cloud metadata address who it
 * is, reports that to its makers, and downloads whatever library it misses.
 *
 * <p>DJL reads each setting from the environment first and from the system properties second. A
 * process can change only the latter, so an environment that says otherwise is refused.
 */
record DjlSettings(Map<String, String> environment, Properties properties) {
  static final String DOWNLOAD_CUDA = "MMQ_DOWNLOAD_CUDA";
  private static final String OPT_OUT = "OPT_OUT_TRACKING";
  private static final String OFFLINE_VARIABLE = "DJL_OFFLINE";
  private static final String OFFLINE_PROPERTY = "ai.djl.offline";
  private static final String OWN_LIBRARIES = "PYTORCH_LIBRARY_PATH";

  static DjlSettings current() {
    return new DjlSettings(System.getenv(), System.getProperties());
  }

  /** Switches tracking and downloads off. Call it before any class of DJL's loads. */
  void enforce() {
    requireTrueOrUnset(OPT_OUT);
    requireTrueOrUnset(OFFLINE_VARIABLE);
    properties.setProperty(OPT_OUT, "true");
    properties.setProperty(OFFLINE_PROPERTY, "true");
    // Each agent is a process, and PyTorch would give every one of them every core.
    properties.putIfAbsent("ai.djl.pytorch.num_threads", "1");
    properties.putIfAbsent("ai.djl.pytorch.num_interop_threads", "1");
  }

  /** Runs something that may download, if the user has asked for that. Tracking stays off. */
  void downloadingIfAsked(Runnable action) {
    enforce();
    properties.setProperty(OFFLINE_PROPERTY, String.valueOf(!downloadAsked()));
    try {
      action.run();
    } finally {
      properties.setProperty(OFFLINE_PROPERTY, "true");
    }
  }

  boolean downloadAsked() {
    String value = environment.get(DOWNLOAD_CUDA);
    return "1".equals(value) || Boolean.parseBoolean(value);
  }

  /** Whether the user has pointed DJL at a folder with PyTorch's libraries. */
  boolean hasOwnLibraries() {
    return environment.containsKey(OWN_LIBRARIES) || properties.containsKey(OWN_LIBRARIES);
  }

  /** Names the build of PyTorch; DJL's own guess is often one for which it has no JNI library. */
  void preferFlavor(String flavor) {
    properties.putIfAbsent("PYTORCH_FLAVOR", flavor);
  }

  private void requireTrueOrUnset(String variable) {
    if (!Boolean.parseBoolean(environment.getOrDefault(variable, "true"))) {
      throw new UnavailableException(
          "the torch back end keeps DJL off the network, but the environment variable "
              + variable
              + " prevents that; unset it, or set it to 'true'");
    }
  }
}
