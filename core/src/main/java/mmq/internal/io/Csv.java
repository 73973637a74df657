package mmq.internal.io;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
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

  /** The rows of a text, parsed one at a time. */
  public static Iterator<Row> rows(String text) {
    try {
      return CSVParser.parse(text, READ).stream()
          .filter(row -> row.size() > 1 || !row.get(0).isEmpty())
          .map(Csv::row)
          .iterator();
    } catch (IOException e) {
      throw new AssertionError("reading a string cannot fail", e);
    }
  }

  /** The same for a file that is being appended to, whose last line may be incomplete. */
  public static Iterator<Row> wholeRows(String text) {
    return rows(text.substring(0, text.lastIndexOf('\n') + 1));
  }

  /** One row, with its line ending. */
  public static String line(List<?> cells) {
    return CSVFormat.DEFAULT.format(cells.toArray()) + "\n";
  }

  private static Row row(CSVRecord parsed) {
    return new Row(parsed.getRecordNumber(), parsed.toList());
  }
}
