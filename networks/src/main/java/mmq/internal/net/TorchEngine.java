package mmq.internal.net;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import ai.djl.Device;
import ai.djl.engine.Engine;
import ai.djl.util.Platform;
import ai.djl.util.Utils;
import java.io.IOException;
import java.net.URL;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Enumeration;
import mmq.core.UnavailableException;
import mmq.internal.text.Names;
import mmq.net.Backend;

/**
 * Loads PyTorch's native libraries; only {@link Djl} may call it. A process loads them once, so the
 * first back end to open decides between those for the CPU and those for CUDA.
 */
final class TorchEngine {
  private static final String ENGINE = "PyTorch";

  /** The one CUDA build for which DJL's JNI jar has a library. */
  private static final String CUDA_FLAVOR = "cu128";

  private TorchEngine() {}

  static Backend onCpu(DjlSettings settings) {
    settings.preferFlavor("cpu");
    load();
    return new TorchBackend(Engine.getEngine(ENGINE), Device.cpu());
  }

  static Backend onGpu(DjlSettings settings, int index) {
    if (!settings.downloadAsked() && !settings.hasOwnLibraries() && !cudaIsCached()) {
      throw new UnavailableException(
          "PyTorch's CUDA libraries are missing; run once with "
              + DjlSettings.DOWNLOAD_CUDA
              + "=1 to download them (see docs/backends.md)");
    }
    settings.preferFlavor(CUDA_FLAVOR);
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    thread.setContextClassLoader(new WithoutNativeJars());
    try {
      settings.downloadingIfAsked(TorchEngine::load);
    } finally {
      thread.setContextClassLoader(usual);
    }
    return new TorchBackend(Engine.getEngine(ENGINE), Device.gpu(index));
  }

  private static boolean cudaIsCached() {
    Platform platform = Platform.fromSystem("pytorch");
    String folder = platform.getVersion() + "-" + CUDA_FLAVOR + "-" + platform.getClassifier();
    return Files.exists(cache().resolve(folder).resolve(System.mapLibraryName("torch")));
  }

  /** DJL unpacks with no lock, and begins by deleting what another process may be loading. */
  private static void load() {
    Path cache = cache();
    if (Files.isDirectory(cache) && !Files.isWritable(cache)) {
      // A cache that was filled beforehand, as on a cluster, needs no lock.
      Engine.getEngine(ENGINE);
      return;
    }
    try {
      Files.createDirectories(cache);
      try (FileChannel file = FileChannel.open(cache.resolve("mmq.lock"), CREATE, WRITE)) {
        file.lock();
        Engine.getEngine(ENGINE);
      }
    } catch (IOException e) {
      throw new UnavailableException(
          "cannot unpack PyTorch into "
              + Names.quote(cache.toString())
              + "; set DJL_CACHE_DIR to a folder that can be written and locked",
          e);
    }
  }

  private static Path cache() {
    return Utils.getEngineCacheDir("pytorch");
  }

  /** DJL looks in its cache, and downloads, only if it sees no jar of native libraries. */
  private static final class WithoutNativeJars extends ClassLoader {
    WithoutNativeJars() {
      super(TorchEngine.class.getClassLoader());
    }

    @Override
    public Enumeration<URL> getResources(String name) throws IOException {
      return name.equals(Djl.NATIVE_JAR_MARK)
          ? Collections.emptyEnumeration()
          : super.getResources(name);
    }
  }
}
