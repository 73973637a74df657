package mmq.internal.net;

import ai.djl.Device;
import ai.djl.engine.Engine;
import ai.djl.util.Utils;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Enumeration;
import java.util.stream.Stream;
import mmq.core.UnavailableException;
import mmq.internal.io.FileErrors;
import mmq.internal.run.FolderLock;
import mmq.net.Backend;

/**
 * Loads PyTorch's native libraries; only {@link Djl} may call it. A process loads them once, so the
 * first back end to open decides between those for the CPU and those for CUDA.
 */
final class TorchEngine {
  private static final String ENGINE = "PyTorch";

  private TorchEngine() {}

  static Backend onCpu(DjlSettings settings, boolean distant) {
    settings.ownLibraries().ifPresent(folder -> excludeUnwanted(settings, folder));
    settings.withFlavor("cpu", TorchEngine::load);
    return new TorchBackend(Engine.getEngine(ENGINE), Device.cpu(), distant);
  }

  static Backend onGpu(DjlSettings settings, int index) {
    excludeUnwanted(settings, settings.ownLibraries().orElseGet(TorchEngine::cachedCuda));
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    thread.setContextClassLoader(new WithoutNativeJars());
    try {
      settings.withFlavor(CudaLibraries.FLAVOR, TorchEngine::load);
    } finally {
      thread.setContextClassLoader(usual);
    }
    return new TorchBackend(Engine.getEngine(ENGINE), Device.gpu(index), /* distant= */ true);
  }

  private static Path cachedCuda() {
    CudaLibraries libraries = Djl.cudaLibraries();
    if (!libraries.arePresent()) {
      throw new UnavailableException(Cuda.NO_LIBRARIES);
    }
    return libraries.folder();
  }

  /** By looking, since the names carry hashes. */
  private static void excludeUnwanted(DjlSettings settings, Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      settings.exclude(
          files
              .map(file -> file.getFileName().toString())
              .filter(CudaLibraries::isUnwanted)
              .toList());
    } catch (IOException e) {
      throw FileErrors.cannot("read", folder, e);
    }
  }

  /** DJL unpacks with no lock, and begins by deleting what another process may be loading. */
  private static void load() {
    Path cache = cache();
    if (Files.isDirectory(cache) && !Files.isWritable(cache)) {
      // A cache that was filled beforehand, as on a cluster, needs no lock.
      Engine.getEngine(ENGINE);
      return;
    }
    try (FolderLock unused = CacheLock.take(cache, "mmq.lock", () -> {})) {
      Engine.getEngine(ENGINE);
    }
  }

  static Path cache() {
    return Utils.getEngineCacheDir("pytorch");
  }

  /** DJL looks in its cache only if it sees no jar of native libraries. */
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
