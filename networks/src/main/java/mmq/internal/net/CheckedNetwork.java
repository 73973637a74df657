package mmq.internal.net;

import java.util.Arrays;
import mmq.net.AdamState;
import mmq.net.Layers;
import mmq.net.Network;

/**
 * The contract of {@link Network}, kept in one place: sizes and the order of calls are checked
 * here, and a back end supplies only the arithmetic.
 */
abstract class CheckedNetwork implements Network {
  /** The arrays in which a network has one value for each parameter. */
  enum Part {
    PARAMETERS,
    GRADIENT,
    FIRST_MOMENTS,
    SECOND_MOMENTS
  }

  /** Those of the layers, as an array, which can be read and compared without allocating. */
  final int[] widths;

  private final CheckedBackend backend;
  private final Layers layers;
  private final int inputWidth;
  private final int outputWidth;

  /** The rows of the last forward pass, or zero if the parameters have changed since. */
  private int pendingRows;

  private boolean hasGradient;
  private long steps;

  CheckedNetwork(CheckedBackend backend, Layers layers) {
    this.backend = backend;
    this.layers = layers;
    this.widths = layers.widths().stream().mapToInt(Integer::intValue).toArray();
    this.inputWidth = layers.inputs();
    this.outputWidth = layers.outputs();
  }

  abstract void computeOutputs(float[] inputs, int rows, float[] outputs);

  abstract void computeAndKeep(float[] inputs, int rows, float[] outputs);

  abstract void computeGradient(float[] outputGradients, int rows);

  abstract void computeInputGradients(float[] outputGradients, int rows, float[] inputGradients);

  /** Steps count from 1. */
  abstract void applyAdam(long step, float learningRate);

  /** The source is a like network of the same back end, and the rate is below 1. */
  abstract void interpolate(Network source, float rate);

  /** A copy in the flat order of {@link Layers}; zeros if the part was never written. */
  abstract float[] read(Part part);

  abstract void write(Part part, float[] values);

  @Override
  public final Layers layers() {
    return layers;
  }

  @Override
  public final void predict(float[] inputs, int rows, float[] outputs) {
    requireBatch(inputs, rows, outputs, 0);
    if (rows > 0) {
      computeOutputs(inputs, rows, outputs);
    }
  }

  @Override
  public final void forward(float[] inputs, int rows, float[] outputs) {
    requireBatch(inputs, rows, outputs, 1);
    pendingRows = 0;
    computeAndKeep(inputs, rows, outputs);
    pendingRows = rows;
  }

  @Override
  public final void backwardToParameters(float[] outputGradients) {
    requireBackward(outputGradients);
    computeGradient(outputGradients, pendingRows);
    hasGradient = true;
  }

  @Override
  public final void backwardToInputs(float[] outputGradients, float[] inputGradients) {
    requireBackward(outputGradients);
    requireRoom("inputGradients", inputGradients, pendingRows, inputWidth);
    computeInputGradients(outputGradients, pendingRows, inputGradients);
  }

  @Override
  public final void adamStep(float learningRate) {
    backend.requireOpen();
    if (!Float.isFinite(learningRate) || learningRate < 0) {
      throw new IllegalArgumentException(
          "the learning rate must be finite and not negative, but is " + learningRate);
    }
    if (!hasGradient) {
      throw new IllegalStateException("adamStep needs a gradient: call backwardToParameters first");
    }
    pendingRows = 0;
    steps++;
    applyAdam(steps, learningRate);
  }

  /** An Adam step on a gradient that the back end has set by itself. */
  final void stepOnOwnGradient(float learningRate) {
    hasGradient = true;
    adamStep(learningRate);
  }

  @Override
  public final void moveTowards(Network source, float rate) {
    backend.requireOpen();
    if (!(source instanceof CheckedNetwork other) || !other.backend.equals(backend)) {
      throw new IllegalArgumentException("the source belongs to another back end");
    }
    if (!Arrays.equals(other.widths, widths)) {
      throw new IllegalArgumentException(
          "the source has widths " + other.layers.widths() + ", not " + layers.widths());
    }
    if (!(rate >= 0 && rate <= 1)) {
      throw new IllegalArgumentException("the rate must be from 0 to 1, but is " + rate);
    }
    pendingRows = 0;
    if (rate == 1) {
      // Interpolation would round, and a whole move is meant to make a copy.
      write(Part.PARAMETERS, other.read(Part.PARAMETERS));
    } else {
      interpolate(source, rate);
    }
  }

  @Override
  public final float[] parameters() {
    backend.requireOpen();
    return read(Part.PARAMETERS);
  }

  @Override
  public final void setParameters(float[] parameters) {
    backend.requireOpen();
    requireOnePerParameter("parameters", parameters, layers);
    pendingRows = 0;
    write(Part.PARAMETERS, parameters);
  }

  @Override
  public final float[] gradient() {
    backend.requireOpen();
    return read(Part.GRADIENT);
  }

  @Override
  public final AdamState adamState() {
    backend.requireOpen();
    return new AdamState(steps, read(Part.FIRST_MOMENTS), read(Part.SECOND_MOMENTS));
  }

  @Override
  public final void setAdamState(AdamState state) {
    backend.requireOpen();
    if (state.steps() < 0) {
      throw new IllegalArgumentException("Adam cannot have taken " + state.steps() + " steps");
    }
    requireOnePerParameter("firstMoments", state.firstMoments(), layers);
    requireOnePerParameter("secondMoments", state.secondMoments(), layers);
    steps = state.steps();
    write(Part.FIRST_MOMENTS, state.firstMoments());
    write(Part.SECOND_MOMENTS, state.secondMoments());
  }

  static void requireOnePerParameter(String name, float[] values, Layers layers) {
    if (values.length != layers.parameterCount()) {
      throw new IllegalArgumentException(
          name
              + " has "
              + values.length
              + " values, but widths "
              + layers.widths()
              + " need "
              + layers.parameterCount());
    }
  }

  private void requireBatch(float[] inputs, int rows, float[] outputs, int fewestRows) {
    backend.requireOpen();
    if (rows < fewestRows) {
      throw new IllegalArgumentException("rows must be " + fewestRows + " or more, not " + rows);
    }
    requireRoom("inputs", inputs, rows, inputWidth);
    requireRoom("outputs", outputs, rows, outputWidth);
  }

  private void requireBackward(float[] outputGradients) {
    backend.requireOpen();
    if (pendingRows == 0) {
      throw new IllegalStateException(
          "a backward pass needs a call of forward since the parameters last changed");
    }
    requireRoom("outputGradients", outputGradients, pendingRows, outputWidth);
  }

  static void requireRoom(String name, float[] values, int rows, int width) {
    if (values.length < (long) rows * width) {
      throw new IllegalArgumentException(
          name + " has " + values.length + " values, too few for " + rows + " rows of " + width);
    }
  }
}
