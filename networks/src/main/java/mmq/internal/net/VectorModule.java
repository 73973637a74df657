package mmq.internal.net;

import java.io.IOException;
import java.io.InputStream;
import java.lang.constant.ConstantDescs;
import java.lang.invoke.MethodHandles;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import jdk.incubator.vector.FloatVector;
import mmq.core.UnavailableException;

/**
 * The only way in to the Vector API: loads its module, and then the classes that use it.
 *
 * <p>The JIT compiler makes good code only when the width of the vectors is a constant. So those
 * classes are templates, never used as they are: each width gets a hidden copy, which reads it into
 * a static final field. The launcher inlines only those of their methods that its jvm.options
 * names, so list there any helper that takes or gives a vector.
 */
final class VectorModule {
  static final boolean X86 = Set.of("amd64", "x86_64").contains(System.getProperty("os.arch"));

  private static final String NAME = "jdk.incubator.vector";
  private static final Map<String, Object> COPIES = new HashMap<>();
  private static boolean loaded;

  private VectorModule() {}

  /** The width of the widest vectors that both this processor and the kernels have. */
  static synchronized int preferredBits() {
    load();
    int bits = Integer.highestOneBit(FloatVector.SPECIES_PREFERRED.vectorBitSize());
    return Math.max(128, Math.min(bits, Kernels.MOST_LANES * Float.SIZE));
  }

  static Kernels kernels(int bits) {
    return (Kernels) copy("VectorKernels", bits);
  }

  static ColumnKernels columnKernels(int bits) {
    return (ColumnKernels) copy("VectorColumnKernels", bits);
  }

  static LayerNorm layerNorm(int bits) {
    return (LayerNorm) copy("VectorLayerNorm", bits);
  }

  static GruKernels gruKernels(int bits) {
    return (GruKernels) copy("VectorGruKernels", bits);
  }

  static Tile tile(int bits) {
    return (Tile) copy("VectorTile", bits);
  }

  /** The width of vector with which the caller was copied from its template. */
  static int bits(MethodHandles.Lookup caller) {
    try {
      return MethodHandles.classData(caller, ConstantDescs.DEFAULT_NAME, Integer.class);
    } catch (IllegalAccessException e) {
      throw new LinkageError("a class cannot read its own data", e);
    }
  }

  private static synchronized Object copy(String template, int bits) {
    load();
    return COPIES.computeIfAbsent(template + bits, unused -> define(template, bits));
  }

  private static Object define(String template, int bits) {
    try (InputStream file = VectorModule.class.getResourceAsStream(template + ".class")) {
      byte[] code = Objects.requireNonNull(file).readAllBytes();
      return MethodHandles.lookup()
          .defineHiddenClassWithClassData(code, bits, true)
          .lookupClass()
          .getDeclaredConstructor()
          .newInstance();
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException("cannot copy the class " + template, e);
    }
  }

  /** The launcher does not add the module, as the JVM would then print a warning at every start. */
  private static void load() {
    if (loaded) {
      return;
    }
    // With a bounds check in its loop the tile may be compiled with a sum in memory, which halves
    // its speed. Vectors touch only arrays that this package sizes, and its tests keep the checks.
    System.getProperties().putIfAbsent(NAME + ".VECTOR_ACCESS_OOB_CHECK", "0");
    if (ModuleLayer.boot().findModule(NAME).isEmpty()) {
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
