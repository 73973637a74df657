package mmq.internal.net;

import java.lang.invoke.MethodHandles;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/** The GRU's kernels on the Vector API. This class is a template: see {@link VectorModule}. */
final class VectorGruKernels implements GruKernels {
  private static final VectorSpecies<Float> SPECIES =
      VectorSpecies.of(
          float.class, VectorShape.forBitSize(VectorModule.bits(MethodHandles.lookup())));
  private static final int LANES = SPECIES.length();

  @Override
  public void addInputs(SimdTensor x, int from, SimdTensor y) {
    float[] inputs = x.data, sums = y.data;
    int end = y.length / 3 * 2;
    for (int row = 0; row < y.rows; row += LANES) {
      for (int at = row, source = from + row; at < end; at += y.stride, source += x.stride) {
        load(inputs, source).add(load(sums, at)).intoArray(sums, at);
      }
    }
  }

  @Override
  public void gate(SimdTensor x, int from, SimdTensor y, SimdTensor n) {
    float[] inputs = x.data, gates = y.data, out = n.data;
    int third = n.length, first = from + x.length / 3 * 2;
    FloatVector one = splat(1);
    for (int row = 0; row < y.rows; row += LANES) {
      for (int at = row, source = first + row; at < third; at += y.stride, source += x.stride) {
        FloatVector r = one.div(load(gates, at).add(one));
        FloatVector z = one.div(load(gates, at + third).add(one));
        FloatVector sum = load(inputs, source).add(r.mul(load(gates, at + 2 * third)));
        r.intoArray(gates, at);
        z.intoArray(gates, at + third);
        sum.intoArray(out, at);
      }
    }
  }

  @Override
  public void mix(SimdTensor y, SimdTensor n, SimdTensor h, float[] next) {
    float[] gates = y.data, candidates = n.data, states = h.data;
    int third = n.length;
    FloatVector one = splat(1), two = splat(2);
    for (int at = 0; at < third; at += LANES) {
      FloatVector tanh = one.sub(two.div(load(candidates, at).add(one)));
      FloatVector mixed = tanh.add(load(gates, at + third).mul(load(states, at).sub(tanh)));
      tanh.intoArray(candidates, at);
      mixed.intoArray(next, at);
    }
  }

  @Override
  public void forget(float[] values, SimdTensor keep, int from, SimdTensor shape, float[] out) {
    int stride = shape.stride, end = shape.length;
    for (int row = 0; row < shape.rows; row += LANES) {
      FloatVector factors = load(keep.data, from + row);
      for (int at = row; at < end; at += stride) {
        load(values, at).mul(factors).intoArray(out, at);
      }
    }
  }

  @Override
  public void derive(
      SimdTensor states,
      int from,
      SimdTensor y,
      SimdTensor n,
      SimdTensor h,
      float[] later,
      float[] dy,
      float[] dn) {
    float[] direct = states.gradient, gates = y.data, candidates = n.data, before = h.data;
    int third = n.length, stride = n.stride, sourceStride = states.stride;
    FloatVector one = splat(1);
    for (int row = 0; row < n.rows; row += LANES) {
      for (int at = row, source = from + row; at < third; at += stride, source += sourceStride) {
        FloatVector whole = load(direct, source).add(load(later, at));
        FloatVector z = load(gates, at + third), tanh = load(candidates, at);
        FloatVector kept = whole.mul(z);
        FloatVector dz = load(before, at).sub(tanh).mul(kept).mul(one.sub(z));
        FloatVector inner = whole.sub(kept).mul(one.sub(tanh.mul(tanh)));
        FloatVector r = load(gates, at);
        FloatVector recalled = inner.mul(r);
        recalled.mul(load(gates, at + 2 * third)).mul(one.sub(r)).intoArray(dy, at);
        dz.intoArray(dy, at + third);
        recalled.intoArray(dy, at + 2 * third);
        inner.intoArray(dn, at);
        kept.intoArray(later, at);
      }
    }
  }

  private static FloatVector load(float[] array, int index) {
    return FloatVector.fromArray(SPECIES, array, index);
  }

  private static FloatVector splat(float value) {
    return FloatVector.broadcast(SPECIES, value);
  }
}
