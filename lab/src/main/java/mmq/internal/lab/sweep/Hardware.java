package mmq.internal.lab.sweep;

import mmq.internal.net.Backends;
import mmq.internal.text.Names;
import org.jspecify.annotations.Nullable;

/** The back end and device that a sweep asks for; either may be "auto". */
record Hardware(String backend, String device) {
  private static final String AUTO = "auto";

  /** Checks the words, but not for a GPU: the machine that submits jobs often has none. */
  static Hardware read(@Nullable Node backendNode, @Nullable Node deviceNode) {
    String backend = backendNode == null ? AUTO : Names.canonical(backendNode.text());
    String device = deviceNode == null ? AUTO : Names.canonical(deviceNode.text());
    if (backendNode != null) {
      backendNode.check(() -> Backends.choose(backend, "cpu"));
    }
    if (deviceNode != null && (backend.equals("simd") || !device.matches("cuda(:\\d{1,4})?"))) {
      deviceNode.check(() -> Backends.choose("simd", device));
    }
    return new Hardware(backend, device);
  }

  /** Throws if this machine cannot give what is asked. */
  void requireHere() {
    var unused = Backends.choose(backend, device);
  }

  boolean acceptsDevice(String recorded) {
    return device.equals(AUTO)
        || device.replaceFirst(":0$", "").equals(recorded.replaceFirst(":0$", ""));
  }

  boolean accepts(String recordedBackend) {
    return backend.equals(AUTO) || backend.equals(recordedBackend);
  }
}
