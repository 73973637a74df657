package mmq.internal.net;

import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import java.util.Objects;
import java.util.function.Supplier;
import mmq.net.Parameter;
import mmq.net.Tensor;
import org.jspecify.annotations.Nullable;

/** The operations of a {@link TorchGraph}, in PyTorch's. None of them waits for the device. */
final class TorchTensor extends CheckedTensor {
  private static final int ROWS = 0;
  private static final int COLUMNS = 1;

  private final TorchGraph owner;
  private final TorchBackend backend;
  private final int rows;
  private final int columns;
  private final Supplier<PtNDArray> operation;
  private @Nullable PtNDArray array;

  /** The value of a 1 by 1 tensor, once it is on the host. */
  private @Nullable Float item;

  private boolean freed;

  TorchTensor(TorchGraph owner, int rows, int columns, Supplier<PtNDArray> operation) {
    super(owner);
    this.owner = owner;
    this.backend = owner.backend;
    this.rows = rows;
    this.columns = columns;
    this.operation = operation;
  }

  /** The values of a tensor that has been computed. */
  static PtNDArray array(Tensor tensor) {
    return Objects.requireNonNull(((TorchTensor) tensor).array);
  }

  void compute() {
    array = TorchBackend.outlivingScope(operation.get());
  }

  /** Queues the download of this tensor, if it is 1 by 1 and not yet on the host. */
  void requestItem() {
    if (rows == 1 && columns == 1 && item == null) {
      backend.transfers.downloadLater(array(this), 1, values -> item = values[0]);
    }
  }

  void free() {
    freed = true;
    if (array != null) {
      array.close();
    }
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  boolean isFreed() {
    return freed;
  }

  @Override
  void copyTo(float[] destination) {
    if (rows == 1 && columns == 1) {
      destination[0] = first();
      return;
    }
    owner.compute();
    try (NDScope scope = backend.scope()) {
      backend.transfers.download(array(this), destination, rows * columns);
    }
  }

  @Override
  float first() {
    if (item == null) {
      owner.downloadItems();
    }
    return Objects.requireNonNull(item);
  }

  @Override
  Tensor apply(Unary unary) {
    return owner.add(
        unary == Unary.MEAN ? 1 : rows,
        unary == Unary.MEAN || unary == Unary.ROW_SUMS ? 1 : columns,
        () -> apply(unary, array(this)));
  }

  private static PtNDArray apply(Unary unary, PtNDArray x) {
    return switch (unary) {
      case ABS -> JniUtils.abs(x);
      case EXP -> JniUtils.exp(x);
      case LOG -> JniUtils.log(x);
      case TANH -> JniUtils.tanh(x);
      case SIGMOID -> JniUtils.sigmoid(x);
      case RELU -> JniUtils.relu(x);
      case ELU -> JniUtils.elu(x, 1);
      case DETACH -> JniUtils.detachGradient(x);
      case LOG_SOFTMAX -> JniUtils.logSoftmax(x, COLUMNS, DataType.FLOAT32);
      case ROW_SUMS -> JniUtils.sum(x, new long[] {COLUMNS}, true);
      case MEAN -> JniUtils.reshape(JniUtils.mean(x), new long[] {1, 1});
    };
  }

  @Override
  Tensor combine(Binary binary, Tensor other, int resultRows, int resultColumns) {
    return owner.add(
        resultRows,
        resultColumns,
        () ->
            switch (binary) {
              case PLUS -> JniUtils.add(array(this), array(other));
              case MINUS -> JniUtils.sub(array(this), array(other));
              case TIMES -> JniUtils.mul(array(this), array(other));
              case MIN -> JniUtils.min(array(this), array(other));
            });
  }

  @Override
  Tensor affine(float factor, float term) {
    return owner.add(
        rows,
        columns,
        () -> {
          PtNDArray scaled = backend.times(array(this), factor);
          return term == 0 ? scaled : backend.plus(scaled, term);
        });
  }

  /** DJL's own clip sends both bounds to the device and reads them back, which is four copies. */
  @Override
  Tensor clamped(float low, float high) {
    return owner.add(
        rows,
        columns,
        () ->
            JniUtils.min(JniUtils.max(array(this), backend.constant(low)), backend.constant(high)));
  }

  @Override
  Tensor block(int firstRow, int height, int firstColumn, int width) {
    return owner.add(
        height,
        width,
        () -> {
          PtNDArray band = JniUtils.slice(array(this), ROWS, firstRow, firstRow + height, 1);
          return JniUtils.slice(band, COLUMNS, firstColumn, firstColumn + width, 1);
        });
  }

  @Override
  Tensor joined(Tensor other) {
    return owner.add(
        rows,
        columns + other.columns(),
        () -> JniUtils.cat(new PtNDArray[] {array(this), array(other)}, COLUMNS));
  }

  @Override
  Tensor product(Parameter weights, Parameter biases) {
    return owner.add(
        rows,
        weights.rows(),
        () -> JniUtils.linear(array(this), owner.leaf(weights), vector(biases)));
  }

  @Override
  Tensor normalised(Parameter gains, Parameter biases, boolean relu) {
    Tensor result =
        owner.add(
            rows,
            columns,
            () ->
                JniUtils.layerNorm(
                    array(this),
                    new Shape(columns),
                    vector(gains),
                    vector(biases),
                    LAYER_NORM_EPSILON));
    return relu ? result.relu() : result;
  }

  /**
   * PyTorch's own GRU cannot reset a state within a sequence. The steps are split off at once,
   * since the gradient of each slice would be as large as the whole.
   */
  @Override
  Tensor unrolled(Tensor state, Tensor keep, Parameter weights, Parameter biases) {
    return owner.add(
        rows,
        state.columns(),
        () -> {
          NDList inputs = JniUtils.split(array(this), state.rows(), ROWS);
          NDList keeps = JniUtils.split(array(keep), state.rows(), ROWS);
          PtNDArray bias = vector(biases);
          PtNDArray[] states = new PtNDArray[inputs.size()];
          for (int t = 0; t < states.length; t++) {
            PtNDArray h = JniUtils.mul(t == 0 ? array(state) : states[t - 1], part(keeps, t));
            PtNDArray y = JniUtils.linear(h, owner.leaf(weights), bias);
            states[t] = nextState(part(inputs, t), y, h, state.columns());
          }
          return JniUtils.cat(states, ROWS);
        });
  }

  /** With the letters of {@link Tensor#gru}. */
  private static PtNDArray nextState(PtNDArray x, PtNDArray y, PtNDArray h, int width) {
    NDList xs = JniUtils.split(x, width, COLUMNS);
    NDList ys = JniUtils.split(y, width, COLUMNS);
    PtNDArray r = JniUtils.sigmoid(JniUtils.add(part(xs, 0), part(ys, 0)));
    PtNDArray z = JniUtils.sigmoid(JniUtils.add(part(xs, 1), part(ys, 1)));
    PtNDArray n = JniUtils.tanh(JniUtils.add(part(xs, 2), JniUtils.mul(r, part(ys, 2))));
    return JniUtils.add(n, JniUtils.mul(z, JniUtils.sub(h, n)));
  }

  private static PtNDArray part(NDList parts, int index) {
    return (PtNDArray) parts.get(index);
  }

  /** A parameter of one row, in the one dimension that PyTorch's layers want. */
  private PtNDArray vector(Parameter row) {
    return JniUtils.reshape(owner.leaf(row), new long[] {row.columns()});
  }
}
