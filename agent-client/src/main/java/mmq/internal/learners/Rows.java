package mmq.internal.learners;

/** Row-major tables in flat arrays. */
final class Rows {
  private Rows() {}

  /** Copies the rows of {@code source} into some columns of a wider table. */
  static void put(float[] source, int width, int rows, float[] table, int tableWidth, int column) {
    for (int row = 0; row < rows; row++) {
      // Rows are a few values long, too short for System.arraycopy to pay.
      for (int i = 0; i < width; i++) {
        table[row * tableWidth + column + i] = source[row * width + i];
      }
    }
  }

  /** Sets two tables side by side. */
  static void join(
      float[] left, int leftWidth, float[] right, int rightWidth, int rows, float[] joined) {
    put(left, leftWidth, rows, joined, leftWidth + rightWidth, 0);
    put(right, rightWidth, rows, joined, leftWidth + rightWidth, leftWidth);
  }

  static double mean(float[] values) {
    double sum = 0;
    for (float value : values) {
      sum += value;
    }
    return sum / values.length;
  }
}
