package mmq.internal.io;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import mmq.core.InputException;

/** The one place where a user's text file is decoded. */
public final class TextFiles {
  private TextFiles() {}

  /**
   * Reads UTF-8 or UTF-16, with or without a byte-order mark, and turns every line ending into \n.
   *
   * @throws InputException if the file cannot be read or has another encoding
   */
  public static String read(Path file) {
    byte[] bytes;
    try {
      bytes = Files.readAllBytes(file);
    } catch (IOException e) {
      throw new InputException("cannot read " + file + ": " + FileErrors.reason(e), e);
    }
    Charset charset = detect(bytes);
    CharBuffer decoded = CharBuffer.allocate(bytes.length);
    boolean failed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), decoded, true).isError();
    String text = decoded.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
    if (failed) {
      long line = 1 + text.chars().filter(c -> c == '\n').count();
      throw new InputException(
          file + ":" + line + ": this is not " + charset + " text; save the file as UTF-8");
    }
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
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
