package mmq.internal.io;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mmq.core.InputException;
import mmq.internal.text.Names;

/** Where a server is. */
public record Address(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:([\\w.-]+)|\\[([\\p{XDigit}:.]+)]):(\\d{1,5})");

  /** Reads {@code HOST:PORT}, or throws {@link InputException}. */
  public static Address parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
    if (port < 1 || port > 65_535) {
      throw new InputException("a server's address must be HOST:PORT, not " + Names.quote(text));
    }
    return new Address(parts.group(1) == null ? parts.group(2) : parts.group(1), port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
