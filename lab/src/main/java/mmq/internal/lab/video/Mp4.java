package mmq.internal.lab.video;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.jcodec.codecs.h264.H264Encoder;
import org.jcodec.common.Codec;
import org.jcodec.common.MuxerTrack;
import org.jcodec.common.VideoCodecMeta;
import org.jcodec.common.VideoEncoder.EncodedFrame;
import org.jcodec.common.io.NIOUtils;
import org.jcodec.common.io.SeekableByteChannel;
import org.jcodec.common.model.ColorSpace;
import org.jcodec.common.model.Packet;
import org.jcodec.common.model.Picture;
import org.jcodec.common.model.Rect;
import org.jcodec.common.model.Size;
import org.jcodec.containers.mp4.muxer.MP4Muxer;

/** Writes H.264 with JCodec, which is plain Java and so needs nothing installed. */
final class Mp4 {
  private static final int TICKS_PER_SECOND = 6000;
  private static final int BLOCK = 16;

  private Mp4() {}

  static void write(Film film, Path file) throws IOException {
    Image first = film.frames().get(0).get();
    // Colour is kept for squares of two pixels. JCodec sizes its buffers by the picture, and those
    // of a tiny one overflow.
    Size size =
        new Size(roundUp(Math.max(64, first.width), 2), roundUp(Math.max(64, first.height), 2));
    int width = roundUp(size.getWidth(), BLOCK);
    int height = roundUp(size.getHeight(), BLOCK);
    Picture picture =
        Picture.createCropped(
            width, height, ColorSpace.YUV420J, new Rect(0, 0, size.getWidth(), size.getHeight()));
    H264Encoder encoder = H264Encoder.createH264Encoder();
    long ticks = Math.round(TICKS_PER_SECOND / film.framesPerSecond());
    try (SeekableByteChannel channel = NIOUtils.writableChannel(file.toFile())) {
      MP4Muxer muxer = MP4Muxer.createMP4MuxerToChannel(channel);
      MuxerTrack track =
          muxer.addVideoTrack(
              Codec.H264, VideoCodecMeta.createSimpleVideoCodecMeta(size, ColorSpace.YUV420J));
      ByteBuffer buffer = ByteBuffer.allocate(3 * width * height);
      for (int i = 0; i < film.frames().size(); i++) {
        fill(picture, film.frames().get(i).get());
        EncodedFrame frame = encoder.encodeFrame(picture, buffer.clear());
        Packet.FrameType type = frame.isKeyFrame() ? Packet.FrameType.KEY : Packet.FrameType.INTER;
        track.addFrame(
            Packet.createPacket(
                NIOUtils.clone(frame.getData()),
                i * ticks,
                TICKS_PER_SECOND,
                ticks,
                i,
                type,
                null));
      }
      muxer.finish();
    }
  }

  /**
   * BT.601 in the range 16 to 235, less JCodec's offset of 128. Its own conversion uses the full
   * range without saying so in the file, and players then show pale colours as white.
   */
  private static void fill(Picture picture, Image image) {
    int width = picture.getWidth();
    byte[][] planes = picture.getData();
    for (int y = 0; y < picture.getHeight(); y += 2) {
      for (int x = 0; x < width; x += 2) {
        int blueness = 0;
        int redness = 0;
        for (int corner = 0; corner < 4; corner++) {
          int pixel = image.at(x + corner % 2, y + corner / 2);
          int r = pixel >> 16;
          int g = (pixel >> 8) & 0xff;
          int b = pixel & 0xff;
          planes[0][(y + corner / 2) * width + x + corner % 2] =
              (byte) (((66 * r + 129 * g + 25 * b + 128) >> 8) + 16 - 128);
          blueness += -38 * r - 74 * g + 112 * b;
          redness += 112 * r - 94 * g - 18 * b;
        }
        planes[1][y / 2 * (width / 2) + x / 2] = (byte) ((blueness + 512) >> 10);
        planes[2][y / 2 * (width / 2) + x / 2] = (byte) ((redness + 512) >> 10);
      }
    }
  }

  private static int roundUp(int length, int unit) {
    return (length + unit - 1) / unit * unit;
  }
}
