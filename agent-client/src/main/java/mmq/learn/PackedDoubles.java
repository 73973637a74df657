package mmq.learn;

/** Doubles in a checkpoint, which holds only floats: each becomes four whole numbers of 16 bits. */
final class PackedDoubles {
  static final int WIDTH = 4;
  private static final int BITS = Long.SIZE / WIDTH;

  private PackedDoubles() {}

  static float[] pack(double[] values) {
    float[] packed = new float[WIDTH * values.length];
    for (int i = 0; i < packed.length; i++) {
      packed[i] = (char) (Double.doubleToLongBits(values[i / WIDTH]) >>> (BITS * (i % WIDTH)));
    }
    return packed;
  }

  static void unpack(float[] packed, double[] values) {
    for (int i = 0; i < values.length; i++) {
      long bits = 0;
      for (int piece = 0; piece < WIDTH; piece++) {
        bits |= (long) packed[WIDTH * i + piece] << (BITS * piece);
      }
      values[i] = Double.longBitsToDouble(bits);
    }
  }
}
