package mmq.internal.lab.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import mmq.internal.lab.report.Defaults;
import mmq.internal.lab.report.Setting;

/**
 * Names a setting's folder by how it differs from the defaults: {@code
 * dg-v1_agents=3+steps=80000/mmq_samples=5}. The name depends on nothing else in the sweep.
 * Wherever a name has to be altered or cut to be safe on every file system, a digest keeps it
 * unique.
 */
final class FolderNames {
  private static final int MAX_LENGTH = 120;

  private FolderNames() {}

  static String of(Setting setting, Defaults defaults) {
    String match =
        word(setting.task())
            + options(defaults.changedTaskOptions(setting))
            + options(defaults.changedSchedule(setting)).replace('_', '+');
    String team =
        setting.team().stream()
            .map(
                seat ->
                    word(seat.learner()) + options(defaults.changedOptions(seat, setting.task())))
            .collect(joining("+"));
    return shortened(match) + "/" + shortened(team);
  }

  private static String options(Map<String, String> options) {
    StringBuilder text = new StringBuilder();
    new TreeMap<>(options)
        .forEach(
            (key, value) -> text.append('_').append(word(key)).append('=').append(word(value)));
    return text.toString();
  }

  private static String word(String text) {
    if (text.matches("[a-z0-9-][a-z0-9.-]*")) {
      return text;
    }
    return text.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-") + "@" + digest(text);
  }

  private static String shortened(String name) {
    return name.length() <= MAX_LENGTH ? name : name.substring(0, MAX_LENGTH) + "@" + digest(name);
  }

  private static String digest(String text) {
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return HexFormat.of().formatHex(hash, 0, 5);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every JDK has SHA-256", e);
    }
  }
}
