package mmq.internal.mujoco;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import mmq.core.UnavailableException;
import mmq.internal.io.FileErrors;

/**
 * The MuJoCo library and the models that the build put into this jar. Every method throws {@link
 * UnavailableException} if it could not, or if the library does not run here.
 */
public final class Mujoco {
  private static boolean loaded;

  private Mujoco() {}

  public static String version() {
    load();
    return Preset.mj_versionString();
  }

  /** The text of Gymnasium's "ant.xml" or "half_cheetah.xml". */
  public static String bundledModel(String file) {
    try (InputStream in = open(file)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Each process unpacks a private copy and deletes it once it is mapped, so processes that start
   * together have nothing to race for, and nothing stale is ever loaded.
   */
  static synchronized void load() {
    if (loaded) {
      return;
    }
    try {
      Path folder = Files.createTempDirectory("mmq-mujoco");
      try {
        for (String library : List.of("mujoco", "jnimujoco")) {
          unpackAndLoad(System.mapLibraryName(library), folder.toAbsolutePath());
        }
      } finally {
        Files.delete(folder);
      }
    } catch (IOException e) {
      throw new UnavailableException(
          "cannot unpack MuJoCo into %s: %s"
              .formatted(System.getProperty("java.io.tmpdir"), FileErrors.reason(e)),
          e);
    } catch (UnsatisfiedLinkError e) {
      throw new UnavailableException(
          "cannot load MuJoCo: it needs the kind of system that mmq was built on, and a"
              + " java.io.tmpdir that is not mounted noexec ("
              + e.getMessage()
              + ")",
          e);
    }
    Preset.installLogHandler();
    loaded = true;
  }

  private static void unpackAndLoad(String name, Path folder) throws IOException {
    Path file = folder.resolve(name);
    try (InputStream in = open(name)) {
      Files.copy(in, file);
      System.load(file.toString());
    } finally {
      Files.deleteIfExists(file);
    }
  }

  private static InputStream open(String name) throws IOException {
    InputStream found = Mujoco.class.getResourceAsStream("bundle/" + name);
    if (found != null) {
      return found;
    }
    try (InputStream why = Mujoco.class.getResourceAsStream("bundle/unavailable.txt")) {
      throw new UnavailableException(
          why == null
              ? "this build has no MuJoCo for this system; build mmq here, on Linux or macOS"
              : "this build has no MuJoCo: "
                  + new String(why.readAllBytes(), UTF_8).strip()
                  + "; once that is in place, run 'mvn package -DskipTests' in the checkout");
    }
  }
}
