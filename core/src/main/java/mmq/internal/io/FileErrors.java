package mmq.internal.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;

/** Puts file errors into words; the JDK's messages often hold nothing but the path. */
public final class FileErrors {
  private FileErrors() {}

  /** A failure whose message reads "cannot VERB PATH: REASON". */
  public static UncheckedIOException cannot(String verb, Path path, IOException cause) {
    return new UncheckedIOException("cannot " + verb + " " + path + ": " + reason(cause), cause);
  }

  public static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or folder";
    } else if (e instanceof AccessDeniedException) {
      return "permission denied";
    } else if (e instanceof FileAlreadyExistsException || e instanceof NotDirectoryException) {
      return "a file is in the way";
    } else if (e instanceof FileSystemException failure && failure.getReason() != null) {
      return failure.getReason();
    }
    return e.getMessage() == null ? e.toString() : e.getMessage();
  }
}
