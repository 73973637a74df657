package mmq.internal.io;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import mmq.core.InputException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** The one dialect of CSV that mmq reads and writes. */
public final class Csv {
  /** Takes what spreadsheets make of our files. Stray quotes end up in a cell, which then fails. */
  private static final CSVFormat READ =
      CSVFormat.DEFAULT
          .builder()
          .setIgnoreEmptyLines(false)
          .setIgnoreSurroundingSpaces(true)
          .setLenientEof(true)
          .setTrailingData(true)
          .get();

  /** A row that is not blank. Lines are counted from 1. */
  public record Row(long line, List<String> cells) {}

  private Csv() {}

  /** The rows of one of mmq's own resources. */
  public static Iterator<Row> rows(String text) {
    return rows(Path.of("a table"), text);
  }

  /**
   * The rows of a file's text, parsed one at a time. The iterator throws an {@link InputException}
   * at a row that passes a limit.
   */
  public static Iterator<Row> rows(Path file, String text) {
    Bounded in = new Bounded(file, text);
    try {
      return CSVParser.parse(in, READ).stream()
          .map(in::row)
          .filter(row -> row.cells().size() > 1 || !row.cells().get(0).isEmpty())
          .iterator();
    } catch (IOException e) {
      throw new AssertionError("reading a string cannot fail", e);
    }
  }

  /** The same for a file that is being appended to, whose last line may be incomplete. */
  public static Iterator<Row> wholeRows(Path file, String text) {
    return rows(file, text.substring(0, text.lastIndexOf('\n') + 1));
  }

  /** One row, with its line ending. */
  public static String line(List<?> cells) {
    return CSVFormat.DEFAULT.format(cells.toArray()) + "\n";
  }

  /** Cells take many times the memory of their text, so a file's size alone is no bound. */
  private static final class Bounded extends StringReader {
    private static final int MAX_ROWS = 2_000_000;
    private static final int MAX_ROW_LENGTH = 1_000_000;

    private final Path file;
    private long sinceLastRow;

    Bounded(Path file, String text) {
      super(text);
      this.file = file;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
      if (sinceLastRow > MAX_ROW_LENGTH) {
        throw new InputException(file + " has a row of over " + MAX_ROW_LENGTH + " characters");
      }
      int count = super.read(buffer, offset, length);
      sinceLastRow += count;
      return count;
    }

    Row row(CSVRecord parsed) {
      if (parsed.getRecordNumber() > MAX_ROWS) {
        throw new InputException(file + " has over " + MAX_ROWS + " rows");
      }
      sinceLastRow = 0;
      return new Row(parsed.getRecordNumber(), parsed.toList());
    }
  }

  /** Keeps a spreadsheet from running a name as a formula, even one that splits at semicolons. */
  public static String asText(String name) {
    return name.replaceAll("(^|;)(?=[\\s\"]*[-=+@])", "$1'");
  }
}
