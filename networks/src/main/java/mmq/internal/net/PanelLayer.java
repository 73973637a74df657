package mmq.internal.net;

/**
 * A layer computed as three matrix products.
 *
 * <p>Its weights are kept in panels, each for as many outputs as fill two vectors: a row of biases,
 * then a row for each input. One panel stays in the first-level cache while a batch passes by.
 */
final class PanelLayer implements SimdLayer {
  private static final float NO_FLOOR = Float.NEGATIVE_INFINITY;

  private final Kernels kernels;
  private final Workspace workspace;
  private final int start;
  private final int inputCount;
  private final int outputCount;
  private final boolean relu;
  private final int panelWidth;
  private final int panelLength;

  PanelLayer(Workspace workspace, int start, int inputs, int outputs, boolean relu) {
    this.kernels = workspace.kernels;
    this.workspace = workspace;
    this.start = start;
    this.inputCount = inputs;
    this.outputCount = outputs;
    this.relu = relu;
    this.panelWidth = 2 * kernels.lanes();
    this.panelLength = Math.multiplyExact(Kernels.roundUp(1 + inputs, Tile.ROWS), panelWidth);
  }

  @Override
  public int end() {
    int panels = Kernels.roundUp(outputCount, panelWidth) / panelWidth;
    return Math.addExact(start, Math.multiplyExact(panels, panelLength));
  }

  @Override
  public int index(int output, int input) {
    int panel = start + output / panelWidth * panelLength;
    return panel + (1 + input) * panelWidth + output % panelWidth;
  }

  @Override
  public void forward(float[] parameters, Batch inputs, Batch outputs) {
    float floor = relu ? 0 : NO_FLOOR;
    for (int output = 0; output < outputCount; output += panelWidth) {
      int panel = index(output, -1);
      for (int row = 0; row < inputs.rows; row += Tile.ROWS) {
        workspace.rowTile.multiply(
            inputs.data,
            inputs.start(row) - 1,
            1 + inputCount,
            parameters,
            panel,
            outputs.data,
            outputs.start(row) + output,
            outputs.stride,
            floor);
      }
    }
  }

  @Override
  public void backwardToParameters(Batch inputs, Batch outputGradients, float[] gradient) {
    float[] panel = workspace.panel(inputs.rows * panelWidth);
    for (int output = 0; output < outputCount; output += panelWidth) {
      kernels.packColumns(outputGradients, output, panel);
      int target = index(output, -1);
      for (int column = 0; column <= inputCount; column += Tile.ROWS) {
        workspace.columnTile.multiply(
            inputs.data,
            column,
            inputs.rows,
            panel,
            0,
            gradient,
            target + column * panelWidth,
            panelWidth,
            NO_FLOOR);
      }
    }
  }

  @Override
  public void backwardToInputs(float[] parameters, Batch outputGradients, Batch inputGradients) {
    float[] panel = workspace.panel(Kernels.roundUp(outputCount, panelWidth) * panelWidth);
    for (int input = 0; input < inputCount; input += panelWidth) {
      int count = Math.min(panelWidth, inputCount - input);
      for (int output = 0; output < outputCount; output += panelWidth) {
        kernels.transpose(parameters, index(output, input), count, panel, output * panelWidth);
      }
      for (int row = 0; row < outputGradients.rows; row += Tile.ROWS) {
        workspace.rowTile.multiply(
            outputGradients.data,
            outputGradients.start(row),
            outputCount,
            panel,
            0,
            inputGradients.data,
            inputGradients.start(row) + input,
            inputGradients.stride,
            NO_FLOOR);
      }
    }
  }
}
