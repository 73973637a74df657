package mmq.internal.net;

import java.util.Arrays;

/**
 * {@link mmq.net.Tensor#gru} as one operation, with that method's letters. A step has few rows, so
 * the weights' gradient is left to one product over all steps.
 *
 * <p>The result's operands are x, the first state and {@code keep}. Each step adds three that hold
 * what it worked out: h once {@code keep} has acted, y with r and z in its first two thirds, and n.
 */
final class SimdGru {
  private static final int X = 0;
  private static final int FIRST_STATE = 1;
  private static final int KEEP = 2;
  private static final int FIRST_STEP = 3;
  private static final int OPERANDS_OF_A_STEP = 3;

  private final SimdGraph graph;
  private final GruKernels kernels;

  // These are off the tape: one step's state and y, and then h and y of every step.
  private final SimdTensor state;
  private final SimdTensor product;
  private final SimdTensor everyH;
  private final SimdTensor everyY;

  SimdGru(SimdGraph graph, GruKernels kernels) {
    this.graph = graph;
    this.kernels = kernels;
    state = new SimdTensor(graph, -1);
    product = new SimdTensor(graph, -1);
    everyH = new SimdTensor(graph, -1);
    everyY = new SimdTensor(graph, -1);
  }

  /** Puts the tensors of the steps on the tape, and then the result, which has them as operands. */
  SimdTensor record(SimdTensor x, SimdTensor first, SimdTensor keep) {
    int start = graph.size();
    for (int from = 0; from < x.rows; from += first.rows) {
      graph.record(SimdOperation.INPUT, first.rows, first.columns);
      graph.record(SimdOperation.INPUT, first.rows, x.columns);
      graph.record(SimdOperation.INPUT, first.rows, first.columns);
    }
    SimdTensor states = graph.record(SimdOperation.GRU, x.rows, first.columns);
    states.operands.add(x);
    states.operands.add(first);
    states.operands.add(keep);
    for (int i = start; i < states.index; i++) {
      states.operands.add(graph.at(i));
    }
    return states;
  }

  void forward(SimdTensor states) {
    SimdTensor x = states.operand(X), before = states.operand(FIRST_STATE);
    state.reset(SimdOperation.INPUT, before.rows, before.columns);
    for (int from = 0, at = FIRST_STEP; from < x.rows; from += state.rows) {
      SimdTensor h = states.operand(at++), y = states.operand(at++), n = states.operand(at++);
      kernels.forget(before.data, states.operand(KEEP), from, h, h.data);
      graph.linear.forward(h, states.parameters.get(0), states.parameters.get(1), y);
      kernels.addInputs(x, from, y);
      graph.columnKernels.exp(y.data, -1, y.data, 2 * h.length);
      kernels.gate(x, from, y, n);
      graph.columnKernels.exp(n.data, 2, n.data, n.length);
      kernels.mix(y, n, h, state.data);
      putRows(state.data, state, states.data, from, states);
      before = state;
    }
  }

  void backward(SimdTensor states) {
    SimdTensor x = states.operand(X), first = states.operand(FIRST_STATE);
    SimdTensor keep = states.operand(KEEP);
    SimdParameter weights = states.parameters.get(0);
    float[] later = state.reset(SimdOperation.INPUT, first.rows, first.columns).data;
    float[] spare = state.term();
    float[] dy = product.reset(SimdOperation.INPUT, first.rows, x.columns).term();
    float[] everyDy = everyY.reset(SimdOperation.INPUT, x.rows, x.columns).term();
    everyH.reset(SimdOperation.INPUT, x.rows, first.columns);
    float[] dx = x.term();
    int twoThirds = 2 * states.length;
    Arrays.fill(later, 0, state.length, 0);
    int at = states.operands.size();
    for (int from = x.rows - first.rows; from >= 0; from -= first.rows) {
      at -= OPERANDS_OF_A_STEP;
      SimdTensor h = states.operand(at), y = states.operand(at + 1), n = states.operand(at + 2);
      kernels.derive(states, from, y, n, h, later, dy, spare);
      putRows(spare, n, dx, twoThirds + from, x);
      putRows(dy, y, everyDy, from, everyY);
      putRows(h.data, h, everyH.data, from, everyH);
      graph.linear.backwardToInputs(product, weights, spare);
      graph.columnKernels.add(spare, 0, later, 0, state.length);
      if (keep.needsGradient) {
        deriveKeep(states, from, later);
      }
      kernels.forget(later, keep, from, state, later);
    }
    System.arraycopy(everyDy, 0, dx, 0, twoThirds);
    x.addTerm(dx);
    if (first.needsGradient) {
      graph.columnKernels.add(later, 0, first.gradientToAddTo(), 0, first.length);
    }
    graph.linear.backwardToParameters(everyH, everyY, weights, states.parameters.get(1));
  }

  /** Each row's sum of the gradient at h times the state that {@code keep} multiplied. */
  private void deriveKeep(SimdTensor states, int from, float[] dh) {
    SimdTensor before = from == 0 ? states.operand(FIRST_STATE) : states;
    int start = from == 0 ? 0 : from - state.rows;
    float[] gradient = states.operand(KEEP).gradientToAddTo();
    for (int column = 0; column < state.columns; column++) {
      for (int row = 0; row < state.rows; row++) {
        gradient[from + row] +=
            dh[column * state.stride + row] * before.data[start + column * before.stride + row];
      }
    }
  }

  private void putRows(float[] values, SimdTensor step, float[] out, int to, SimdTensor all) {
    graph.columnKernels.copy(values, 0, step.stride, out, to, all.stride, step.rows, step.columns);
  }
}
