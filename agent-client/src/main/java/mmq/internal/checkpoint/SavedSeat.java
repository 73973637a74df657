package mmq.internal.checkpoint;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mmq.core.InputException;
import mmq.internal.run.RunFolder;
import mmq.internal.run.SeatRecord;
import mmq.internal.text.Names;

/** The agent that a user means by {@code saved:RUN/agent-N}. */
public record SavedSeat(RunFolder run, int seat, CheckpointFile file) {
  private static final String PREFIX = SeatRecord.SAVED + ":";
  private static final Pattern SEAT = Pattern.compile("agent-(0|[1-9]\\d{0,5})");

  /** Whether this name of a learner asks for a saved agent. */
  public static boolean isNamedBy(String learner) {
    return learner.strip().toLowerCase(Locale.ROOT).startsWith(PREFIX);
  }

  /**
   * Reads the newest sound checkpoint of a seat's folder, or the one file that is named.
   *
   * @param warn gets a line for each newer one that is passed over
   * @throws InputException if there is none
   */
  public static SavedSeat find(String learner, Consumer<String> warn) {
    Path named = path(learner.strip().substring(PREFIX.length()));
    OptionalLong step =
        named.getFileName() == null ? OptionalLong.empty() : CheckpointStore.stepOf(named);
    Path folder = step.isPresent() ? named.resolve("../..").normalize() : named;
    Matcher seat = SEAT.matcher(String.valueOf(folder.getFileName()));
    if (!seat.matches()) {
      throw new InputException(
          "a saved agent is named as saved:RUN/agent-N, or by one of the step files in there, not "
              + Names.quote(learner));
    } else if (!Files.isDirectory(folder)) {
      throw new InputException(folder + " is missing");
    }
    RunFolder run = new RunFolder(folder.resolveSibling(""));
    int number = Integer.parseInt(seat.group(1));
    if (step.isPresent()) {
      return new SavedSeat(run, number, CheckpointFile.open(named));
    }
    return new SavedSeat(
        run,
        number,
        new CheckpointStore(run.checkpointFolder(number))
            .newest(text -> warn.accept("warning: " + Names.oneLine(text))));
  }

  /** A shell expands no tilde that follows "saved:". */
  private static Path path(String typed) {
    try {
      String home = Objects.requireNonNullElse(System.getenv("HOME"), "~");
      return Path.of(typed.startsWith("~/") ? home + typed.substring(1) : typed)
          .toAbsolutePath()
          .normalize();
    } catch (InvalidPathException e) {
      throw new InputException(Names.quote(typed) + " is not a path", e);
    }
  }
}
