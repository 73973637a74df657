package mmq.internal.cli;

import java.nio.file.Path;
import mmq.core.InputException;
import mmq.internal.io.FileLimit;
import mmq.internal.io.TextFiles;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the token comes from. It is never an argument, which any process list would show. */
public final class TokenFlag {
  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "Holds the server's token. Default: MMQ_TOKEN, or the file MMQ_TOKEN_FILE.")
  @Nullable Path file;

  public @Nullable String read() {
    if (file != null) {
      return checked(TextFiles.read(file, FileLimit.SETTINGS), file.toString());
    }
    String token = Environment.get("MMQ_TOKEN");
    if (token != null) {
      return checked(token, "MMQ_TOKEN");
    }
    String named = Environment.get("MMQ_TOKEN_FILE");
    return named == null
        ? null
        : checked(TextFiles.read(Path.of(named), FileLimit.SETTINGS), named);
  }

  private static String checked(String text, String source) {
    String token = text.strip();
    if (!token.matches("\\p{Graph}{1,1024}")) {
      throw new InputException(
          "the token in " + source + " must be 1 to 1024 ASCII characters, without spaces");
    }
    return token;
  }
}
