package mmq.internal.lab.video;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/** Writes a looping GIF89a, in which a frame holds only the pixels that have changed. */
final class Gif {
  /** In hundredths of a second. Browsers slow a shorter delay down to ten. */
  private static final int SHORTEST_DELAY = 2;

  private static final int RESET = 256;
  private static final int END = 257;
  private static final int CODES = 4096;

  private final OutputStream out;

  /** The code of a string followed by an index, or 0. */
  private final short[] longer = new short[CODES << 8];

  private final ByteArrayOutputStream block = new ByteArrayOutputStream();
  private int bits;
  private int bitCount;

  private Gif(OutputStream out) {
    this.out = out;
  }

  static void write(Film film, OutputStream out) throws IOException {
    new Gif(out).film(film);
  }

  private void film(Film film) throws IOException {
    Image first = film.frames().get(0).get();
    out.write("GIF89a".getBytes(US_ASCII));
    shorts(first.width, first.height);
    bytes(0x70, 0, 0); // No palette for the whole file.
    bytes(0x21, 0xff, 11);
    out.write("NETSCAPE2.0".getBytes(US_ASCII));
    bytes(3, 1, 0, 0, 0); // Loop for ever.

    Image shown = new Image(first.width, first.height, -1);
    long clock = 0;
    for (int i = 0; i < film.frames().size(); i++) {
      int delay = (int) (Math.round((i + 1) * 100 / film.framesPerSecond()) - clock);
      if (delay >= SHORTEST_DELAY) {
        Image next = film.frames().get(i).get().sized(first.width, first.height);
        frame(shown, next, delay);
        shown = next;
        clock += delay;
      }
    }
    out.write(0x3b);
  }

  private void frame(Image shown, Image next, int delay) throws IOException {
    int[] changes = new int[next.pixels.length];
    Arrays.setAll(changes, i -> next.pixels[i] == shown.pixels[i] ? -1 : next.pixels[i]);
    Palette palette = new Palette(changes);
    bytes(0x21, 0xf9, 4, 0x05); // Stays under the next frame, and has a clear colour.
    shorts(delay);
    bytes(Palette.CLEAR, 0, 0x2c);
    shorts(0, 0, next.width, next.height);
    out.write(0x87); // A palette of 256 follows.
    for (int index = 0; index <= Palette.CLEAR; index++) {
      int colour = palette.colour(index);
      bytes(colour >> 16, colour >> 8, colour);
    }
    compress(Arrays.stream(changes).map(palette::indexOf).toArray());
  }

  /** LZW, with codes that grow from 9 bits to 12. */
  private void compress(int[] indices) throws IOException {
    out.write(8);
    Arrays.fill(longer, (short) 0);
    int newest = END;
    code(RESET, newest);
    int string = indices[0];
    for (int i = 1; i < indices.length; i++) {
      int entry = (string << 8) | indices[i];
      if (longer[entry] != 0) {
        string = longer[entry];
        continue;
      }
      code(string, newest);
      string = indices[i];
      if (newest < CODES - 1) {
        longer[entry] = (short) ++newest;
      } else {
        code(RESET, newest);
        Arrays.fill(longer, (short) 0);
        newest = END;
      }
    }
    code(string, newest);
    code(END, Math.min(CODES - 1, newest + 1)); // A reader has by now counted one more code.
    if (bitCount > 0) {
      block.write(bits);
    }
    bits = 0;
    bitCount = 0;
    byte[] data = block.toByteArray();
    block.reset();
    for (int start = 0; start < data.length; start += 255) {
      int length = Math.min(255, data.length - start);
      out.write(length);
      out.write(data, start, length);
    }
    out.write(0);
  }

  /** Writes a code in as many bits as the newest one needs. */
  private void code(int code, int newest) {
    bits |= code << bitCount;
    bitCount += Integer.SIZE - Integer.numberOfLeadingZeros(newest);
    for (; bitCount >= 8; bitCount -= 8) {
      block.write(bits);
      bits >>>= 8;
    }
  }

  private void shorts(int... values) throws IOException {
    for (int value : values) {
      bytes(value, value >> 8);
    }
  }

  private void bytes(int... values) throws IOException {
    for (int value : values) {
      out.write(value);
    }
  }
}
