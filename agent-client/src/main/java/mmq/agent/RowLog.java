package mmq.agent;

import java.util.Objects;

/**
 * The newest rows of an ever-growing table, such as a replay buffer. Rows never change, so a
 * checkpoint writes only those added since the last one. Memory is taken as rows arrive. Not
 * thread-safe.
 */
public final class RowLog {
  private static final int CHUNK_ROWS = 4096;

  private final int width;
  private final int capacity;
  private final float[][] chunks;
  private long start;
  private long end;

  public RowLog(int width, int capacity) {
    if (width < 1 || capacity < 1) {
      throw new IllegalArgumentException("width and capacity must be positive");
    }
    this.width = width;
    this.capacity = capacity;
    this.chunks = new float[(capacity - 1) / CHUNK_ROWS + 1][];
  }

  public int width() {
    return width;
  }

  /** The most rows that are held. */
  public int capacity() {
    return capacity;
  }

  /** The index of the oldest row that is still held. Rows are counted from 0, for ever. */
  public long start() {
    return start;
  }

  /** The index that the next row will get. */
  public long end() {
    return end;
  }

  /** The number of rows held. */
  public int size() {
    return (int) (end - start);
  }

  /**
   * Adds the row that starts at {@code source[offset]}, and drops the oldest if there is no room.
   */
  public void append(float[] source, int offset) {
    int slot = (int) (end % capacity);
    if (chunks[slot / CHUNK_ROWS] == null) {
      chunks[slot / CHUNK_ROWS] = new float[Math.min(CHUNK_ROWS, capacity) * width];
    }
    System.arraycopy(source, offset, chunks[slot / CHUNK_ROWS], slot % CHUNK_ROWS * width, width);
    end++;
    start = Math.max(start, end - capacity);
  }

  /** Copies the row with an index from {@link #start} to before {@link #end}. */
  public void read(long index, float[] destination, int offset) {
    read(index, 0, width, destination, offset);
  }

  /** Copies {@code count} of such a row's values, starting with the one at {@code from}. */
  public void read(long index, int from, int count, float[] destination, int offset) {
    Objects.checkIndex(index - start, end - start);
    Objects.checkFromIndexSize(from, count, width);
    int slot = (int) (index % capacity);
    System.arraycopy(
        chunks[slot / CHUNK_ROWS], slot % CHUNK_ROWS * width + from, destination, offset, count);
  }

  /** Drops every row, and gives the next one the index {@code next}. */
  public void clear(long next) {
    start = next;
    end = next;
  }
}
