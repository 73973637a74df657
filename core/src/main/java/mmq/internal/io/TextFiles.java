package mmq.internal.io;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import mmq.core.InputException;

/** The one place where a user's text file is decoded. */
public final class TextFiles {
  private static final String MARK = "\uFEFF";

  private TextFiles() {}

  /** Reads a file that mmq wrote, of up to {@link FileLimit#TABLE}. */
  public static String read(Path file) {
    return read(file, FileLimit.TABLE);
  }

  /**
   * Reads UTF-8 or UTF-16, with or without a byte-order mark, and turns every line ending into \n.
   *
   * @throws InputException if the file cannot be read, is too large or has another encoding
   */
  public static String read(Path file, FileLimit limit) {
    byte[] bytes = bytes(file, limit);
    return decode(file, bytes, detect(bytes));
  }

  /**
   * Reads a file that a person wrote, which may also be in a Windows code page. Nothing in a file
   * says which, so it is taken for the Western one: they all agree on ASCII, and the rest is nearly
   * always in comments.
   */
  public static String readTyped(Path file, FileLimit limit) {
    byte[] bytes = bytes(file, limit);
    Charset charset = detect(bytes);
    try {
      return decode(file, bytes, charset);
    } catch (InputException e) {
      if (!charset.equals(UTF_8) || new String(bytes, UTF_8).startsWith(MARK)) {
        throw e;
      }
      return withUnixLines(new String(bytes, Charset.forName("windows-1252")));
    }
  }

  private static byte[] bytes(Path file, FileLimit limit) {
    try {
      return limit.read(file);
    } catch (IOException e) {
      throw new InputException("cannot read " + file + ": " + FileErrors.reason(e), e);
    }
  }

  private static String decode(Path file, byte[] bytes, Charset charset) {
    CharBuffer decoded = CharBuffer.allocate(bytes.length);
    boolean failed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), decoded, true).isError();
    String text = withUnixLines(decoded.flip().toString());
    if (failed) {
      long line = 1 + text.chars().filter(c -> c == '\n').count();
      throw new InputException(
          file + ":" + line + ": this is not " + charset + " text; save the file as UTF-8");
    }
    return text.startsWith(MARK) ? text.substring(1) : text;
  }

  private static String withUnixLines(String text) {
    return text.replace("\r\n", "\n").replace('\r', '\n');
  }

  /** Our formats all begin with an ASCII character, so unmarked UTF-16 shows a zero byte. */
  private static Charset detect(byte[] bytes) {
    if (bytes.length < 2) {
      return UTF_8;
    }
    int first = bytes[0] & 0xff;
    int second = bytes[1] & 0xff;
    if ((first == 0xff && second == 0xfe) || second == 0) {
      return UTF_16LE;
    }
    return (first == 0xfe && second == 0xff) || first == 0 ? UTF_16BE : UTF_8;
  }
}
