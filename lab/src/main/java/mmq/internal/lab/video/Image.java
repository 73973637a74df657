package mmq.internal.lab.video;

import java.util.Arrays;

/**
 * Pixels as 0xRRGGBB, row after row. The wheel's Java has no java.desktop to supply such a class.
 */
final class Image {
  final int width;
  final int height;
  final int[] pixels;

  Image(int width, int height, int colour) {
    this.width = width;
    this.height = height;
    this.pixels = new int[width * height];
    Arrays.fill(pixels, colour);
  }

  /** The pixel there, or the nearest on the edge. */
  int at(int x, int y) {
    return pixels[Math.min(y, height - 1) * width + Math.min(x, width - 1)];
  }

  /** A copy of this size, cut or filled out at the right and the bottom. */
  Image sized(int newWidth, int newHeight) {
    Image copy = new Image(newWidth, newHeight, 0);
    for (int y = 0; y < newHeight; y++) {
      for (int x = 0; x < newWidth; x++) {
        copy.pixels[y * newWidth + x] = at(x, y);
      }
    }
    return copy;
  }

  /** Paints all points within {@code radius} of a segment, with a smooth edge. */
  void capsule(
      double x1, double y1, double x2, double y2, double radius, int colour, double opacity) {
    double dx = x2 - x1;
    double dy = y2 - y1;
    double squaredLength = Math.max(1e-12, dx * dx + dy * dy);
    int left = (int) Math.max(0, Math.min(x1, x2) - radius - 1);
    int right = (int) Math.min(width - 1, Math.max(x1, x2) + radius + 1);
    int top = (int) Math.max(0, Math.min(y1, y2) - radius - 1);
    int bottom = (int) Math.min(height - 1, Math.max(y1, y2) + radius + 1);
    for (int y = top; y <= bottom; y++) {
      for (int x = left; x <= right; x++) {
        double px = x + 0.5 - x1;
        double py = y + 0.5 - y1;
        double along = Math.max(0, Math.min(1, (px * dx + py * dy) / squaredLength));
        double offX = px - along * dx;
        double offY = py - along * dy;
        double cover = Math.min(1, radius + 0.5 - Math.sqrt(offX * offX + offY * offY));
        if (cover > 0) {
          pixels[y * width + x] = mix(pixels[y * width + x], colour, cover * opacity);
        }
      }
    }
  }

  /** The colour that lies {@code share} of the way between two. */
  static int mix(int from, int to, double share) {
    int mixed = 0;
    for (int shift = 0; shift <= 16; shift += 8) {
      int start = (from >> shift) & 0xff;
      mixed |= (int) Math.round(start + share * (((to >> shift) & 0xff) - start)) << shift;
    }
    return mixed;
  }
}
