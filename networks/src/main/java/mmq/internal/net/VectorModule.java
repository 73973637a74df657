package mmq.internal.net;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import mmq.core.UnavailableException;

/** The only way in to the Vector API: loads its module, and then the kernels that use it. */
final class VectorModule {
  private static final String NAME = "jdk.incubator.vector";
  private static final Map<Integer, Kernels> BY_WIDTH = new HashMap<>();
  private static boolean loaded;

  private VectorModule() {}

  /** Kernels on the widest vectors that this processor has. */
  static synchronized Kernels preferredKernels() {
    load();
    return new VectorKernels();
  }

  /**
   * Kernels on vectors of a given width. The JIT compiler needs the width to be a constant of the
   * class, so each width gets a hidden copy of the class, with the width as its class data.
   */
  static synchronized Kernels kernels(int bits) {
    if (bits != 128 && bits != 256 && bits != 512) {
      throw new IllegalArgumentException("vectors have 128, 256 or 512 bits, not " + bits);
    }
    Kernels preferred = preferredKernels();
    return preferred.lanes() * Float.SIZE == bits
        ? preferred
        : BY_WIDTH.computeIfAbsent(bits, VectorModule::copyOfKernels);
  }

  private static Kernels copyOfKernels(int bits) {
    try (InputStream code = VectorModule.class.getResourceAsStream("VectorKernels.class")) {
      return MethodHandles.lookup()
          .defineHiddenClassWithClassData(Objects.requireNonNull(code).readAllBytes(), bits, true)
          .lookupClass()
          .asSubclass(Kernels.class)
          .getDeclaredConstructor()
          .newInstance();
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException("cannot make kernels for " + bits + "-bit vectors", e);
    }
  }

  /** The launcher does not add the module, as the JVM would then print a warning at every start. */
  private static void load() {
    if (!loaded && ModuleLayer.boot().findModule(NAME).isEmpty()) {
      try {
        Class.forName("jdk.internal.module.Modules")
            .getMethod("loadModule", String.class)
            .invoke(null, NAME);
      } catch (ReflectiveOperationException e) {
        throw new UnavailableException(
            "the simd back end cannot load the Vector API; add '--add-modules "
                + NAME
                + "' to JDK_JAVA_OPTIONS",
            e);
      }
    }
    loaded = true;
  }
}
