package mmq.internal.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;

/** Facts about this build. */
public final class Product {
  private Product() {}

  public static String version() {
    return resource("/mmq/version.txt");
  }

  /** The options that the launcher gives every JVM. */
  public static List<String> jvmOptions() {
    return resource("/mmq/jvm.options")
        .lines()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .toList();
  }

  private static String resource(String name) {
    try (InputStream in = Product.class.getResourceAsStream(name)) {
      return new String(Objects.requireNonNull(in).readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
