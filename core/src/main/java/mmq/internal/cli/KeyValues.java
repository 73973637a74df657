package mmq.internal.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mmq.core.InputException;
import mmq.internal.text.Names;

/** Repeated {@code KEY=VALUE} flags. */
public final class KeyValues {
  private KeyValues() {}

  /** Unlike picocli's maps, this refuses a key that is given twice. */
  public static Map<String, String> parse(String flag, List<String> pairs) {
    Map<String, String> map = new LinkedHashMap<>();
    for (String pair : pairs) {
      int equals = pair.indexOf('=');
      if (equals < 1) {
        throw new InputException(flag + " takes KEY=VALUE, not " + Names.quote(pair));
      }
      String key = pair.substring(0, equals);
      if (map.put(key, pair.substring(equals + 1)) != null) {
        throw new InputException(flag + " " + Names.quote(key) + " is given twice");
      }
    }
    return map;
  }
}
