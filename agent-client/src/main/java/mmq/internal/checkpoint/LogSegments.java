package mmq.internal.checkpoint;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mmq.agent.RowLog;
import mmq.internal.io.Safetensors;
import mmq.internal.io.Safetensors.Tensor;

/**
 * One {@link RowLog} on disk, as files {@code NAME.rows-FROM-TO} that checkpoints share. Each row
 * is written once, so a save costs the same however long the log has grown.
 */
final class LogSegments {
  private static final Pattern FILE =
      Pattern.compile("(.+)\\.rows-(\\d{1,18})-(\\d{1,18})\\.safetensors");

  /** Bounds the memory that writing or reading one file takes. */
  private static final int MAX_VALUES = 1 << 20;

  private static final String ROWS = "rows";

  private final Path folder;
  private final String name;

  /** Each file's first row, by the row after its last. */
  private final NavigableMap<Long, Long> startByEnd = new TreeMap<>();

  /** The rows from {@code start} to before {@code end}. */
  record Span(long start, long end) {
    static Span parse(String text) {
      int dash = text.indexOf('-');
      return new Span(
          Long.parseLong(text.substring(0, dash)), Long.parseLong(text.substring(dash + 1)));
    }

    @Override
    public String toString() {
      return start + "-" + end;
    }
  }

  LogSegments(Path folder, String name) {
    this.folder = folder;
    this.name = name;
  }

  /** The logs that have files among {@code files}, by name. */
  static Map<String, LogSegments> among(Path folder, List<Path> files) {
    Map<String, LogSegments> logs = new TreeMap<>();
    for (Path file : files) {
      Matcher parts = FILE.matcher(file.getFileName().toString());
      if (parts.matches()) {
        logs.computeIfAbsent(parts.group(1), name -> new LogSegments(folder, name))
            .startByEnd
            .put(Long.parseLong(parts.group(3)), Long.parseLong(parts.group(2)));
      }
    }
    return logs;
  }

  /** Writes the rows that are not on disk yet. */
  Span append(RowLog log) {
    long saved = startByEnd.isEmpty() ? 0 : startByEnd.lastKey();
    if (log.end() < saved) {
      throw new IllegalArgumentException("the log '" + name + "' has shrunk since the last save");
    }
    for (long from = Math.max(saved, log.start()); from < log.end(); ) {
      int rows = (int) Math.min(log.end() - from, Math.max(1, MAX_VALUES / log.width()));
      float[] values = new float[rows * log.width()];
      for (int row = 0; row < rows; row++) {
        log.read(from + row, values, row * log.width());
      }
      Span span = new Span(from, from + rows);
      SealedFiles.write(
          file(span),
          new Safetensors(
              Map.of(ROWS, new Tensor(values, rows, log.width())), Map.of(ROWS, span.toString())));
      startByEnd.put(span.end(), span.start());
      from += rows;
    }
    return new Span(log.start(), log.end());
  }

  void verify(Span wanted) throws DamagedException {
    for (Span span : covering(wanted)) {
      read(span);
    }
  }

  void load(Span wanted, RowLog log) throws DamagedException {
    log.clear(wanted.start());
    for (Span span : covering(wanted)) {
      Tensor rows = read(span);
      if (rows.shape()[1] != log.width()) {
        throw new DamagedException(
            file(span) + " has rows of " + rows.shape()[1] + " values, not " + log.width());
      }
      for (long row = log.end(); row < span.end(); row++) {
        log.append(rows.values(), (int) (row - span.start()) * log.width());
      }
    }
  }

  /** Forgets the files that hold only rows before {@code row}, and hands them to {@code delete}. */
  void dropBefore(long row, Consumer<Path> delete) {
    drop(startByEnd.headMap(row, true), delete);
  }

  /** The same for the files that hold rows from {@code row} on. */
  void dropFrom(long row, Consumer<Path> delete) {
    drop(startByEnd.tailMap(row, false), delete);
  }

  private void drop(Map<Long, Long> part, Consumer<Path> delete) {
    part.forEach((end, start) -> delete.accept(file(new Span(start, end))));
    part.clear();
  }

  private Deque<Span> covering(Span wanted) throws DamagedException {
    Deque<Span> spans = new ArrayDeque<>();
    for (long end = wanted.end(); end > wanted.start(); end = spans.getFirst().start()) {
      Long start = startByEnd.get(end);
      if (start == null || start >= end) {
        throw new DamagedException(
            folder.resolve(name + ".rows-*-" + end + SealedFiles.ENDING) + " is missing");
      }
      spans.addFirst(new Span(start, end));
    }
    return spans;
  }

  private Tensor read(Span span) throws DamagedException {
    Safetensors contents = SealedFiles.read(file(span));
    Tensor rows = contents.tensors().get(ROWS);
    if (rows == null
        || rows.shape().length != 2
        || rows.shape()[0] != span.end() - span.start()
        || !span.toString().equals(contents.metadata().get(ROWS))) {
      throw new DamagedException(
          file(span) + " is damaged: it holds other rows than its name says");
    }
    return rows;
  }

  private Path file(Span span) {
    return folder.resolve(name + ".rows-" + span + SealedFiles.ENDING);
  }
}
