package mmq.internal.net;

import java.util.Arrays;
import java.util.List;
import mmq.net.AdamState;
import mmq.net.Parameter;
import mmq.net.Tensor;

/** Adam with clipping, on the simd back end. */
final class SimdOptimiser extends CheckedOptimiser {
  private final SimdGraph graph;
  private final SimdParameter[] parameters;
  private final float[][] gradients;
  private final float[][] firstMoments;
  private final float[][] secondMoments;

  SimdOptimiser(SimdGraph graph, List<Parameter> parameters) {
    super(graph, parameters);
    this.graph = graph;
    this.parameters =
        parameters.stream().map(SimdParameter.class::cast).toArray(SimdParameter[]::new);
    gradients = zeros();
    firstMoments = zeros();
    secondMoments = zeros();
  }

  @Override
  void descend(Tensor loss, float stepSize, float rootScale, float maxNorm) {
    for (int p = 0; p < parameters.length; p++) {
      Arrays.fill(gradients[p], 0);
      parameters[p].gradient = gradients[p];
      parameters[p].learning = true;
    }
    graph.backward((SimdTensor) loss);
    double squares = 0;
    for (float[] gradient : gradients) {
      squares += graph.dot(gradient, 0, gradient, 0, gradient.length);
    }
    float factor = (float) Math.min(1, maxNorm / (Math.sqrt(squares) + NORM_EPSILON));
    for (int p = 0; p < parameters.length; p++) {
      int count = gradients[p].length;
      float[] clipped = graph.scratch(count);
      graph.columnKernels.scaleAndShift(gradients[p], factor, 0, clipped, 0, count);
      graph.kernels.adam(
          parameters[p].data,
          firstMoments[p],
          secondMoments[p],
          0,
          count,
          clipped,
          0,
          stepSize,
          rootScale);
      parameters[p].version++;
      parameters[p].learning = false;
    }
  }

  @Override
  float[] copyGradient() {
    return flatten(gradients);
  }

  @Override
  AdamState copyState(long stepsTaken) {
    return new AdamState(stepsTaken, flatten(firstMoments), flatten(secondMoments));
  }

  @Override
  void writeMoments(float[] first, float[] second) {
    for (int p = 0, from = 0; p < parameters.length; from += count(p++)) {
      System.arraycopy(first, from, firstMoments[p], 0, count(p));
      System.arraycopy(second, from, secondMoments[p], 0, count(p));
    }
  }

  private float[] flatten(float[][] parts) {
    float[] flat = new float[size];
    for (int p = 0, to = 0; p < parameters.length; to += count(p++)) {
      System.arraycopy(parts[p], 0, flat, to, count(p));
    }
    return flat;
  }

  private int count(int p) {
    return parameters[p].rows * parameters[p].columns;
  }

  private float[][] zeros() {
    return Arrays.stream(parameters)
        .map(each -> new float[Kernels.roundUp(each.rows * each.columns, Kernels.MOST_LANES)])
        .toArray(float[][]::new);
  }
}
