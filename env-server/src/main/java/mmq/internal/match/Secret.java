package mmq.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;

/** A key or a token. It is compared in constant time, and does not print. */
public final class Secret {
  private static final SecureRandom RANDOM = new SecureRandom();

  private final byte[] bytes;

  public Secret(String text) {
    bytes = text.getBytes(UTF_8);
  }

  static Secret random() {
    return new Secret(randomHex(16));
  }

  static String randomHex(int byteCount) {
    byte[] random = new byte[byteCount];
    RANDOM.nextBytes(random);
    return HexFormat.of().formatHex(random);
  }

  /** The time taken depends on the length of {@code offered} alone. */
  public boolean matches(String offered) {
    return MessageDigest.isEqual(offered.getBytes(UTF_8), bytes);
  }

  public String reveal() {
    return new String(bytes, UTF_8);
  }

  @Override
  public String toString() {
    return "(secret)";
  }
}
