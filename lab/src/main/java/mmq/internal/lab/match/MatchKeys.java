package mmq.internal.lab.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import mmq.core.InputException;
import mmq.internal.cli.Environment;
import mmq.internal.io.FileErrors;
import mmq.internal.io.FileLimit;
import mmq.internal.io.TextFiles;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Keeps a match's key between {@code create} and {@code close}, in a file only its owner reads. */
final class MatchKeys {
  @Option(
      names = "--key-file",
      paramLabel = "FILE",
      description = "The match's key. Default: a file under ~/.local/state/mmq/match-keys.")
  @Nullable Path named;

  /** Refuses, before a match is made, to write over another match's key. */
  void requireFree() {
    if (named != null && Files.exists(named)) {
      throw new InputException(named + " exists; give another --key-file");
    }
  }

  void store(String match, String key) {
    Path file = file(match).toAbsolutePath();
    try {
      Files.createDirectories(file.resolveSibling(""));
      Files.createFile(
          file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      Files.writeString(file, key + "\n");
    } catch (IOException e) {
      throw FileErrors.cannot("write", file, e);
    }
  }

  String read(String match) {
    if (named == null && !Files.exists(file(match))) {
      throw new InputException("this user has no key for match " + match + "; give its --key-file");
    }
    return TextFiles.read(file(match), FileLimit.SETTINGS).strip();
  }

  /** Deletes the key of a closed match, unless the file is the user's own. */
  void forget(String match) {
    try {
      if (named == null) {
        Files.deleteIfExists(file(match));
      }
    } catch (IOException e) {
      throw FileErrors.cannot("delete", file(match), e);
    }
  }

  private Path file(String match) {
    if (named != null) {
      return named;
    }
    String state = Environment.get("XDG_STATE_HOME");
    Path home =
        state == null ? Path.of(System.getProperty("user.home"), ".local/state") : Path.of(state);
    return home.resolve("mmq/match-keys").resolve(URLEncoder.encode(match, UTF_8) + ".key");
  }
}
