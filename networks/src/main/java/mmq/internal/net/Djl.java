package mmq.internal.net;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Properties;
import java.util.function.Supplier;
import mmq.core.UnavailableException;
import mmq.internal.text.Names;
import mmq.net.Backend;

/**
 * The only way in to DJL. It names no class of DJL's, so it works where those are absent, and it
 * puts {@link DjlSettings} in force before any of them loads.
 */
final class Djl {
  /** The file by which DJL finds a jar of native libraries. */
  static final String NATIVE_JAR_MARK = "native/lib/pytorch.properties";

  private Djl() {}

  static void requireCpuLibraries() {
    requireJars();
    if (!onClassPath(NATIVE_JAR_MARK) && !DjlSettings.current().hasOwnLibraries()) {
      throw new UnavailableException(
          "this installation has no PyTorch libraries for "
              + System.getProperty("os.name")
              + " on "
              + System.getProperty("os.arch")
              + "; use --backend simd"
              + howToAddLibraries());
    }
  }

  /** The wheel leaves them out, since they are larger than all the rest of it. */
  private static String howToAddLibraries() {
    String platform =
        switch (System.getProperty("os.name") + " " + System.getProperty("os.arch")) {
          case "Linux amd64" -> "linux-x86_64";
          case "Linux aarch64" -> "linux-aarch64";
          case "Mac OS X aarch64" -> "osx-aarch64";
          default -> null;
        };
    if (platform == null) {
      return ", or see docs/backends.md";
    }
    Properties engine = new Properties();
    try (InputStream file = Djl.class.getResourceAsStream("/pytorch-engine.properties")) {
      engine.load(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return String.format(
        ", or get pytorch-native-cpu-%1$s-%2$s.jar from Maven Central and set MMQ_CLASSPATH to its"
            + " path; this fetches it: mvn dependency:copy -DoutputDirectory=."
            + " -Dartifact=ai.djl.pytorch:pytorch-native-cpu:%1$s:jar:%2$s",
        engine.getProperty("pytorch_version"), platform);
  }

  static Backend onCpu() {
    return start(() -> TorchEngine.onCpu(DjlSettings.current()));
  }

  static Backend onGpu(int index) {
    return start(() -> TorchEngine.onGpu(DjlSettings.current(), index));
  }

  private static synchronized Backend start(Supplier<Backend> engine) {
    requireJars();
    DjlSettings.current().enforce();
    try {
      return engine.get();
    } catch (UnavailableException e) {
      throw e;
    } catch (RuntimeException | LinkageError | AssertionError e) {
      // DJL reports an unknown platform or a damaged jar with an AssertionError.
      throw new UnavailableException("PyTorch does not start: " + firstLineOfCause(e), e);
    }
  }

  private static void requireJars() {
    if (!onClassPath("ai/djl/engine/Engine.class")
        || !onClassPath("ai/djl/pytorch/engine/PtEngine.class")) {
      throw new UnavailableException(
          "this installation lacks the DJL jars that the torch back end needs; use --backend simd");
    }
  }

  private static boolean onClassPath(String resource) {
    return Djl.class.getResource("/" + resource) != null;
  }

  /** PyTorch follows its message with pages of native stack. */
  private static String firstLineOfCause(Throwable failure) {
    Throwable cause = failure;
    for (Throwable next = failure; next != null; next = next.getCause()) {
      cause = next;
    }
    return Names.oneLine(cause.toString().lines().findFirst().orElse(""));
  }
}
