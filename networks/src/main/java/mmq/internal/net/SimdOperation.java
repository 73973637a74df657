package mmq.internal.net;

import java.util.Arrays;

/**
 * Each operation of the simd back end's graph, beside its derivative. The result is y, its first
 * operand x, and the gradient at the result dy. The JIT compiler vectorises the plain loops.
 */
enum SimdOperation {
  INPUT,

  PARAMETER {
    @Override
    void backward(SimdTensor y) {
      float[] gradient = y.parameters.get(0).gradient;
      for (int row = 0; row < y.rows; row++) {
        for (int column = 0; column < y.columns; column++) {
          gradient[row * y.columns + column] += y.gradient[column * y.stride + row];
        }
      }
    }
  },

  DETACH {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      System.arraycopy(x.data, 0, y.data, 0, y.length);
    }
  },

  PLUS {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      float[] left = x.data, right = y.operand(1).data, out = y.data;
      for (int i = 0, n = y.length; i < n; i++) {
        out[i] = left[i] + right[i];
      }
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      System.arraycopy(y.gradient, 0, dx, 0, y.length);
    }
  },

  MINUS {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      float[] left = x.data, right = y.operand(1).data, out = y.data;
      for (int i = 0, n = y.length; i < n; i++) {
        out[i] = left[i] - right[i];
      }
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      y.owner.columnKernels.scaleAndShift(y.gradient, operand == 0 ? 1 : -1, 0, dx, 0, y.length);
    }
  },

  TIMES {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      multiply(x.data, y.operand(1).data, y.data, y.length);
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      multiply(y.gradient, y.operand(1 - operand).data, dx, y.length);
    }
  },

  MIN {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      float[] left = x.data, right = y.operand(1).data, out = y.data;
      for (int i = 0, n = y.length; i < n; i++) {
        out[i] = Math.min(left[i], right[i]);
      }
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      float[] left = y.operand(0).data, right = y.operand(1).data;
      for (int i = 0; i < y.length; i++) {
        dx[i] = (left[i] <= right[i] ? 0 : 1) == operand ? y.gradient[i] : 0;
      }
    }
  },

  AFFINE {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      y.owner.columnKernels.scaleAndShift(x.data, y.a, y.b, y.data, 0, y.length);
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      y.owner.columnKernels.scaleAndShift(y.gradient, y.a, 0, dx, 0, y.length);
    }
  },

  /** Adds a times a row of data to every row. */
  PLUS_ROW {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      SimdTensor row = y.operand(1);
      for (int column = 0; column < y.columns; column++) {
        float term = y.a * row.data[column * row.stride];
        y.owner.columnKernels.scaleAndShift(x.data, 1, term, y.data, column * y.stride, y.rows);
      }
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      System.arraycopy(y.gradient, 0, dx, 0, y.length);
    }
  },

  /** Multiplies every row by a row of data. */
  TIMES_ROW {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      scaleColumns(x.data, y, y.data);
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      scaleColumns(y.gradient, y, dx);
    }

    /** Adding −0 changes nothing, not even the sign of a zero. */
    private void scaleColumns(float[] values, SimdTensor y, float[] out) {
      SimdTensor row = y.operand(1);
      for (int column = 0; column < y.columns; column++) {
        float factor = row.data[column * row.stride];
        y.owner.columnKernels.scaleAndShift(values, factor, -0f, out, column * y.stride, y.rows);
      }
    }
  },

  CLAMP {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      y.owner.columnKernels.clamp(x.data, y.a, y.b, y.data, y.length);
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      y.owner.columnKernels.passBetween(y.data, y.a, y.b, y.gradient, dx, y.length);
    }
  },

  ABS {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      for (int i = 0; i < y.length; i++) {
        y.data[i] = Math.abs(x.data[i]);
      }
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      float[] in = y.operand(0).data;
      for (int i = 0; i < y.length; i++) {
        dx[i] = y.gradient[i] * Math.signum(in[i]);
      }
    }
  },

  EXP {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      y.owner.columnKernels.exp(x.data, 1, y.data, y.length);
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      multiply(y.gradient, y.data, dx, y.length);
    }
  },

  LOG {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      for (int i = 0; i < y.length; i++) {
        y.data[i] = log(x.data[i]);
      }
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      float[] in = y.operand(0).data;
      for (int i = 0; i < y.length; i++) {
        dx[i] = y.gradient[i] / in[i];
      }
    }
  },

  TANH {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      float[] out = y.data;
      y.owner.columnKernels.exp(x.data, 2, out, y.length);
      for (int i = 0, n = y.length; i < n; i++) {
        out[i] = 1 - 2 / (out[i] + 1);
      }
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      float[] dy = y.gradient, out = y.data;
      for (int i = 0, n = y.length; i < n; i++) {
        dx[i] = dy[i] * (1 - out[i] * out[i]);
      }
    }
  },

  SIGMOID {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      float[] out = y.data;
      y.owner.columnKernels.exp(x.data, -1, out, y.length);
      for (int i = 0, n = y.length; i < n; i++) {
        out[i] = 1 / (out[i] + 1);
      }
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      float[] dy = y.gradient, out = y.data;
      for (int i = 0, n = y.length; i < n; i++) {
        dx[i] = dy[i] * out[i] * (1 - out[i]);
      }
    }
  },

  ELU {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      y.owner.columnKernels.exp(x.data, 1, y.data, y.length);
      for (int i = 0; i < y.length; i++) {
        y.data[i] = x.data[i] > 0 ? x.data[i] : y.data[i] - 1;
      }
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      for (int i = 0; i < y.length; i++) {
        dx[i] = y.gradient[i] * (Math.min(y.data[i], 0) + 1);
      }
    }
  },

  /** Each row's largest value is subtracted first, so that no exponential overflows. */
  LOG_SOFTMAX {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      int stride = y.stride;
      y.kept = SimdGraph.atLeast(y.kept, y.length);
      y.keptForRows = SimdGraph.atLeast(y.keptForRows, stride);
      float[] shifts = y.keptForRows;
      System.arraycopy(x.data, 0, shifts, 0, stride);
      for (int from = stride; from < y.length; from += stride) {
        System.arraycopy(x.data, from, y.kept, 0, stride);
        for (int row = 0; row < stride; row++) {
          shifts[row] = Math.max(shifts[row], y.kept[row]);
        }
      }
      System.arraycopy(x.data, 0, y.data, 0, y.length);
      y.owner.columnKernels.scaleAndShift(shifts, -1, 0, shifts, 0, stride);
      addToColumns(shifts, y);
      y.owner.columnKernels.exp(y.data, 1, y.kept, y.length);
      sumColumns(y.kept, y, shifts);
      for (int row = 0; row < y.rows; row++) {
        shifts[row] = -log(shifts[row]);
      }
      addToColumns(shifts, y);
    }

    /** dx = dy − softmax(x) Σ dy. */
    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      float[] dy = y.gradient, probabilities = y.kept;
      y.owner.columnKernels.exp(y.data, 1, probabilities, y.length);
      sumColumns(dy, y, y.keptForRows);
      repeatColumn(y.keptForRows, y, dx);
      for (int i = 0, n = y.length; i < n; i++) {
        dx[i] = dy[i] - probabilities[i] * dx[i];
      }
    }
  },

  ROW_SUMS {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      sumColumns(x.data, x, y.data);
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      repeatColumn(y.gradient, y.operand(0), dx);
    }
  },

  MEAN {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      float sum = 0;
      for (int from = 0; from < x.length; from += x.stride) {
        sum += y.owner.sum(x.data, from, x.rows);
      }
      y.data[0] = sum / (x.rows * x.columns);
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      SimdTensor x = y.operand(0);
      Arrays.fill(dx, 0, x.length, y.gradient[0] / (x.rows * x.columns));
    }
  },

  /** Repeats a single row, a single column, or both. */
  REPEAT {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      for (int column = 0; column < y.columns; column++) {
        int from = x.columns == 1 ? 0 : column * x.stride;
        int to = column * y.stride;
        if (x.rows == 1) {
          Arrays.fill(y.data, to, to + y.stride, x.data[from]);
        } else {
          System.arraycopy(x.data, from, y.data, to, y.stride);
        }
      }
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      SimdTensor x = y.operand(0);
      if (x.rows == y.rows) {
        sumColumns(y.gradient, y, dx);
        return;
      }
      Arrays.fill(dx, 0, x.length, 0);
      for (int column = 0; column < y.columns; column++) {
        dx[x.columns == 1 ? 0 : column * x.stride] +=
            y.owner.sum(y.gradient, column * y.stride, y.rows);
      }
    }
  },

  BLOCK {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      copyBlock(x.data, y.offset, x.stride, y.data, 0, y.stride, y);
    }

    @Override
    void backward(SimdTensor y) {
      SimdTensor x = y.operand(0);
      float[] dx = x.gradientToAddTo();
      for (int column = 0; column < y.columns; column++) {
        y.owner.add(y.gradient, column * y.stride, dx, y.offset + column * x.stride, y.rows);
      }
    }
  },

  /** Puts two operands side by side. */
  JOIN {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      System.arraycopy(x.data, 0, y.data, 0, x.length);
      System.arraycopy(y.operand(1).data, 0, y.data, x.length, y.length - x.length);
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      System.arraycopy(y.gradient, operand * y.operand(0).length, dx, 0, y.operand(operand).length);
    }
  },

  LINEAR {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      y.owner.linear.forward(x, y.parameters.get(0), y.parameters.get(1), y);
    }

    @Override
    void backward(SimdTensor y) {
      y.owner.linear.backwardToParameters(
          y.operand(0), y, y.parameters.get(0), y.parameters.get(1));
      super.backward(y);
    }

    @Override
    void derive(SimdTensor y, int operand, float[] dx) {
      y.owner.linear.backwardToInputs(y, y.parameters.get(0), dx);
    }
  },

  GRU {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      y.owner.gru.forward(y);
    }

    @Override
    void backward(SimdTensor y) {
      y.owner.gru.backward(y);
    }
  },

  /** Layer norm, whose results are then raised to at least a. */
  LAYER_NORM {
    @Override
    void forward(SimdTensor x, SimdTensor y) {
      y.kept = SimdGraph.atLeast(y.kept, y.stride);
      y.keptForRows = SimdGraph.atLeast(y.keptForRows, y.stride);
      y.owner.layerNorm.forward(y);
    }

    @Override
    void backward(SimdTensor y) {
      SimdTensor x = y.operand(0);
      SimdParameter gains = y.parameters.get(0), biases = y.parameters.get(1);
      float[] sums = y.owner.zeros(2 * y.columns * LayerNorm.SUMS);
      float[] term = x.term();
      y.owner.layerNorm.backward(y, term, sums);
      x.addTerm(term);
      for (int column = 0; column < y.columns; column++) {
        float gain = SimdGraph.total(sums, column * LayerNorm.SUMS);
        float bias = SimdGraph.total(sums, column * LayerNorm.SUMS + Kernels.MOST_LANES);
        for (int row = y.rows - y.rows % Kernels.MOST_LANES; row < y.rows; row++) {
          int at = column * y.stride + row;
          float dy = y.gradient[at];
          gain += dy * ((x.data[at] - y.kept[row]) * y.keptForRows[row]);
          bias += dy;
        }
        if (gains.learning) {
          gains.gradient[column] += gain;
        }
        if (biases.learning) {
          biases.gradient[column] += bias;
        }
      }
    }
  };

  private static final double LN2 = 0.6931471805599453;

  /** Computes the result. Inputs and parameters are filled by whoever makes them. */
  void forward(SimdTensor x, SimdTensor y) {
    throw new UnsupportedOperationException(name());
  }

  /** Writes what the result's gradient adds to that of one operand. */
  void derive(SimdTensor y, int operand, float[] dx) {
    throw new UnsupportedOperationException(name());
  }

  /** Passes the result's gradient to the operands and parameters that need it. */
  void backward(SimdTensor y) {
    for (int i = 0; i < y.operands.size(); i++) {
      SimdTensor x = y.operand(i);
      if (x.needsGradient) {
        float[] term = x.term();
        derive(y, i, term);
        x.addTerm(term);
      }
    }
  }

  private static void multiply(float[] left, float[] right, float[] out, int count) {
    for (int i = 0; i < count; i++) {
      out[i] = left[i] * right[i];
    }
  }

  private static void sumColumns(float[] values, SimdTensor shape, float[] sums) {
    System.arraycopy(values, 0, sums, 0, shape.stride);
    for (int from = shape.stride; from < shape.length; from += shape.stride) {
      shape.owner.columnKernels.add(values, from, sums, 0, shape.stride);
    }
  }

  private static void addToColumns(float[] column, SimdTensor y) {
    for (int to = 0; to < y.length; to += y.stride) {
      y.owner.columnKernels.add(column, 0, y.data, to, y.stride);
    }
  }

  private static void repeatColumn(float[] column, SimdTensor shape, float[] out) {
    copyBlock(column, 0, 0, out, 0, shape.stride, shape);
  }

  private static void copyBlock(
      float[] in, int from, int inStride, float[] out, int to, int outStride, SimdTensor shape) {
    shape.owner.columnKernels.copy(
        in, from, inStride, out, to, outStride, shape.rows, shape.columns);
  }

  /**
   * As repeatable as StrictMath.log, which is a native call on Java 17. With x = 2ⁿ m and s = (m −
   * 1) / (m + 1), ln x = n ln 2 + 2 (s + s³/3 + s⁵/5 + ...).
   */
  private static float log(float x) {
    if (!(x > 0 && x < Float.POSITIVE_INFINITY)) {
      return (float) Math.log(x);
    }
    int n = Math.getExponent(x * Math.sqrt(2));
    double m = x * Double.longBitsToDouble((1023L - n) << 52);
    double s = (m - 1) / (m + 1);
    double q = s * s;
    return (float)
        (n * LN2 + 2 * s * (1 + q * (1.0 / 3 + q * (0.2 + q * (1.0 / 7 + q * (1.0 / 9))))));
  }
}
