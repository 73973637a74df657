package mmq.internal.net;

import java.util.Arrays;

/**
 * A last layer with one output, as every critic has. A panel would be nearly all padding, so the
 * vectors run along the inputs. The weights come first, and the bias after their padding.
 */
final class SingleOutputLayer implements SimdLayer {
  private final Kernels kernels;
  private final Workspace workspace;
  private final int start;
  private final int inputCount;
  private final int bias;

  SingleOutputLayer(Workspace workspace, int start, int inputs) {
    this.kernels = workspace.kernels;
    this.workspace = workspace;
    this.start = start;
    this.inputCount = inputs;
    this.bias = Math.addExact(start, Kernels.roundUp(inputs, Kernels.MOST_LANES));
  }

  @Override
  public int end() {
    return Math.addExact(bias, Kernels.MOST_LANES);
  }

  @Override
  public int index(int output, int input) {
    return input < 0 ? bias : start + input;
  }

  @Override
  public void forward(float[] parameters, Batch inputs, Batch outputs) {
    // The same partial sums, added in the same order, whatever the width of the vectors.
    int whole = inputCount - inputCount % Kernels.MOST_LANES;
    float[] sums = workspace.panel(Kernels.MOST_LANES);
    for (int row = 0; row < inputs.rows; row++) {
      int from = inputs.start(row);
      kernels.partialDots(inputs.data, from, parameters, start, whole, sums);
      float sum = parameters[bias];
      for (int i = 0; i < Kernels.MOST_LANES; i += 4) {
        sum += (sums[i] + sums[i + 1]) + (sums[i + 2] + sums[i + 3]);
      }
      for (int i = whole; i < inputCount; i++) {
        sum += inputs.data[from + i] * parameters[start + i];
      }
      outputs.data[outputs.start(row)] = sum;
    }
  }

  @Override
  public void backwardToParameters(Batch inputs, Batch outputGradients, float[] gradient) {
    Arrays.fill(gradient, start, end(), 0);
    for (int row = 0; row < inputs.rows; row++) {
      float factor = outputGradients.data[outputGradients.start(row)];
      kernels.addMultiple(factor, inputs.data, inputs.start(row), gradient, start, inputCount);
      gradient[bias] += factor;
    }
  }

  @Override
  public void backwardToInputs(float[] parameters, Batch outputGradients, Batch inputGradients) {
    for (int row = 0; row < outputGradients.rows; row++) {
      float factor = outputGradients.data[outputGradients.start(row)];
      kernels.setMultiple(
          factor, parameters, start, inputGradients.data, inputGradients.start(row), inputCount);
    }
  }
}
