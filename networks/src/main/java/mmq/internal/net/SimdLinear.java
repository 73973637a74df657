package mmq.internal.net;

import java.util.Arrays;

/** The three matrix products of {@link mmq.net.Tensor#linear}, as {@link Tile}s. */
final class SimdLinear {
  private static final float NO_FLOOR = Float.NEGATIVE_INFINITY;

  /** The weights' gradient is summed over this many rows at a time, to stay in the cache. */
  private static final int ROWS_AT_ONCE = 256;

  /** Weights as the terms of tiles, kept until they or the tensors' stride change. */
  static final class Packed {
    private float[] terms = {};
    private long version = -1;
    private int stride;
  }

  private final SimdGraph graph;
  private final Tile tile;

  // For the weights' gradient: the inputs as panels, and a few rows of their products.
  private float[] panels = {};
  private float[] products = {};

  SimdLinear(SimdGraph graph, Tile tile) {
    this.graph = graph;
    this.tile = tile;
  }

  /** The biases are one more term, which multiplies a column of ones after the last input. */
  void forward(SimdTensor in, SimdParameter weights, SimdParameter biases, SimdTensor out) {
    int depth = in.columns + 1;
    float[] packed = pack(weights, weights.forwards, out.columns, depth, in.stride, false);
    int span = depth * Tile.TERM;
    for (int output = 0, last = span - Tile.TERM; output < out.columns; last += span) {
      for (int i = 0; i < Tile.ROWS && output < out.columns; i++) {
        packed[last + i] = biases.data[output++];
      }
    }
    Arrays.fill(in.data, in.length, in.length + in.stride, 1);
    multiply(packed, depth, in.data, in, out.data, out.columns);
  }

  void backwardToInputs(SimdTensor out, SimdParameter weights, float[] gradient) {
    float[] packed =
        pack(weights, weights.backwards, weights.columns, out.columns, out.stride, true);
    multiply(packed, out.columns, out.gradient, out, gradient, weights.columns);
  }

  /** Adds to the gradients of those that are learning. */
  void backwardToParameters(
      SimdTensor in, SimdTensor out, SimdParameter weights, SimdParameter biases) {
    if (weights.learning) {
      backwardToWeights(in, out, weights.gradient);
    }
    for (int column = 0; biases.learning && column < out.columns; column++) {
      biases.gradient[column] += graph.sum(out.gradient, column * out.stride, out.rows);
    }
  }

  private void backwardToWeights(SimdTensor in, SimdTensor out, float[] gradient) {
    if (out.columns == 1) {
      for (int input = 0; input < in.columns; input++) {
        gradient[input] += graph.dot(in.data, input * in.stride, out.gradient, 0, in.rows);
      }
      return;
    }
    int width = graph.panel;
    int inputs = Kernels.roundUp(in.columns, width);
    panels = SimdGraph.atLeast(panels, Kernels.length(Math.min(ROWS_AT_ONCE, in.rows), inputs));
    products = SimdGraph.atLeast(products, Kernels.length(Tile.ROWS_IN_PLACE, inputs));
    for (int first = 0; first < in.rows; first += ROWS_AT_ONCE) {
      int rows = Math.min(ROWS_AT_ONCE, in.rows - first);
      for (int input = 0; input < in.columns; input++) {
        int to = (input & -width) * rows + (input & (width - 1));
        graph.kernels.setColumn(in.data, input * in.stride + first, rows, panels, to);
      }
      for (int output = 0; output < out.columns; output += Tile.ROWS_IN_PLACE) {
        int from = output * out.stride + first;
        for (int input = 0; input < inputs; input += width) {
          tile.multiplyInPlace(
              out.gradient, from, out.stride, rows, panels, input * rows, products, input, inputs);
        }
        for (int i = 0; i < Math.min(Tile.ROWS_IN_PLACE, out.columns - output); i++) {
          graph.add(products, i * inputs, gradient, (output + i) * in.columns, in.columns);
        }
      }
    }
  }

  /** Makes the factors of {@code count} terms from five stretches, {@code stride} apart. */
  private static void interleave(
      float[] data, int from, int stride, int count, float[] terms, int to) {
    for (int i = 0; i < count; i++) {
      int at = to + i * Tile.TERM;
      terms[at] = data[from + i];
      terms[at + 1] = data[from + stride + i];
      terms[at + 2] = data[from + 2 * stride + i];
      terms[at + 3] = data[from + 3 * stride + i];
      terms[at + 4] = data[from + 4 * stride + i];
    }
  }

  /** Makes the factors of each term from five neighbours, which are {@code step} after the last. */
  private static void spread(float[] data, int from, int step, int count, float[] terms, int to) {
    for (int i = 0; i < count; i++) {
      int at = to + i * Tile.TERM, source = from + i * step;
      terms[at] = data[source];
      terms[at + 1] = data[source + 1];
      terms[at + 2] = data[source + 2];
      terms[at + 3] = data[source + 3];
      terms[at + 4] = data[source + 4];
    }
  }

  /** Gives {@code count} terms the offsets 0, {@code distance} and so on. */
  private static void setOffsets(float[] terms, int to, int count, int distance) {
    for (int i = 0; i < count; i++) {
      terms[to + i * Tile.TERM + Tile.ROWS] = Float.intBitsToFloat(i * distance);
    }
  }

  private void multiply(
      float[] packed, int depth, float[] in, SimdTensor shape, float[] out, int columns) {
    int span = depth * Tile.TERM;
    int stride = shape.stride;
    for (int row = 0; row < shape.rows; row += graph.panel) {
      int column = 0, at = 0;
      if (shape.rows - row <= graph.panel / 2) {
        for (; column + Tile.ROWS < columns; column += 2 * Tile.ROWS, at += 2 * span) {
          tile.multiplyNarrow(packed, at, span, in, row, out, column * stride + row, stride);
        }
      }
      for (; column < columns; column += Tile.ROWS, at += span) {
        tile.multiply(packed, at, at + span, in, row, out, column * stride + row, stride, NO_FLOOR);
      }
    }
  }

  /** A tile of {@code depth} terms for every few of the product's {@code columns}. */
  private static float[] pack(
      SimdParameter weights,
      Packed packed,
      int columns,
      int depth,
      int stride,
      boolean transposed) {
    int count = Kernels.roundUp(columns, Tile.ROWS) / Tile.ROWS * depth;
    float[] terms = SimdGraph.atLeast(packed.terms, Kernels.length(count + 1L, Tile.TERM));
    packed.terms = terms;
    int span = depth * Tile.TERM;
    for (int column = 0, to = 0; column < columns; column += Tile.ROWS, to += span) {
      if (packed.stride != stride) {
        setOffsets(terms, to, depth, stride);
      }
      if (packed.version != weights.version && transposed) {
        spread(weights.data, column, weights.columns, weights.rows, terms, to);
      } else if (packed.version != weights.version) {
        interleave(
            weights.data, column * weights.columns, weights.columns, weights.columns, terms, to);
      }
    }
    packed.stride = stride;
    packed.version = weights.version;
    return terms;
  }
}
