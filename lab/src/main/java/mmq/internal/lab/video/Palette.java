package mmq.internal.lab.video;

import java.util.Arrays;
import java.util.stream.IntStream;

/** At most 255 colours that stand for a frame's. */
final class Palette {
  /** The index that is left for a pixel that has not changed. */
  static final int CLEAR = 255;

  private static final int BINS = 1 << 15;

  private final int[] colours = new int[CLEAR + 1];
  private final byte[] indexOfBin = new byte[BINS];

  /**
   * Takes the commonest colour, then again and again the one that the palette serves worst. So a
   * small red dot keeps its colour on a backdrop of many greens.
   *
   * @param pixels negative ones are passed over
   */
  Palette(int[] pixels) {
    long[] counts = new long[BINS];
    int[] example = new int[BINS];
    int[] lead = new int[BINS];
    for (int pixel : pixels) {
      if (pixel >= 0) {
        // A running vote, which a flat area's colour wins against the smooth edges around it.
        int bin = bin(pixel);
        counts[bin]++;
        if (lead[bin] == 0) {
          example[bin] = pixel;
        }
        lead[bin] += example[bin] == pixel ? 1 : -1;
      }
    }
    int[] used = IntStream.range(0, BINS).filter(bin -> counts[bin] > 0).toArray();
    int[] error = new int[BINS];
    Arrays.fill(error, 1 << 20);
    for (int index = 0; index < Math.min(CLEAR, used.length); index++) {
      int worst = used[0];
      for (int bin : used) {
        if (counts[bin] * error[bin] > counts[worst] * error[worst]) {
          worst = bin;
        }
      }
      colours[index] = example[worst];
      for (int bin : used) {
        int distance = squaredDistance(example[bin], colours[index]);
        if (distance < error[bin]) {
          error[bin] = distance;
          indexOfBin[bin] = (byte) index;
        }
      }
    }
  }

  int indexOf(int pixel) {
    return pixel < 0 ? CLEAR : indexOfBin[bin(pixel)] & 0xff;
  }

  int colour(int index) {
    return colours[index];
  }

  private static int bin(int pixel) {
    return ((pixel >> 9) & 0x7c00) | ((pixel >> 6) & 0x3e0) | ((pixel >> 3) & 0x1f);
  }

  private static int squaredDistance(int one, int other) {
    int sum = 0;
    for (int shift = 0; shift <= 16; shift += 8) {
      int difference = ((one >> shift) & 0xff) - ((other >> shift) & 0xff);
      sum += difference * difference;
    }
    return sum;
  }
}
