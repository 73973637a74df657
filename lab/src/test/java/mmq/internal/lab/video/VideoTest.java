package mmq.internal.lab.video;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import mmq.v1.Frame;
import mmq.v1.RecordedEpisode;
import mmq.v1.Recording;
import mmq.v1.Shape;
import mmq.v1.Stage;
import org.jcodec.api.FrameGrab;
import org.jcodec.common.model.Picture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The JDK's own reader decodes the GIFs. */
class VideoTest {
  private static final int RED = 0xd6336c;
  private static final int FLOOR = 0xf5f6f8;

  @TempDir Path temp;

  @Test
  void aGifShowsTheSeatWhereItWas() throws IOException {
    List<int[]> frames = decode(Files.readAllBytes(film("a.gif")));

    assertThat(frames).hasSize(2 + 5);
    assertThat(List.of(frames.get(0)[160 * 640 + 160], frames.get(0)[480 * 640 + 480]))
        .containsExactly(RED, FLOOR);
    assertThat(List.of(frames.get(6)[140 * 640 + 160], frames.get(6)[480 * 640 + 480]))
        .containsExactly(FLOOR, RED);
  }

  /** In BT.601 the seat's red has a luma of 107, and the floor one of 227. */
  @Test
  void anMp4ShowsTheSeatWhereItWas() throws Exception {
    Picture last = FrameGrab.getFrameFromFile(film("a.MP4").toFile(), 6);

    assertThat(last.getPlaneData(0)[480 * 640 + 480] + 128).isCloseTo(107, within(3));
    assertThat(last.getPlaneData(0)[140 * 640 + 160] + 128).isCloseTo(227, within(3));
  }

  /** The lengths pass every point at which LZW's codes grow or start again. */
  @Test
  void noiseOfFewColoursSurvivesAGifExactly() throws IOException {
    Random random = new Random(0);
    for (int width : new int[] {1, 2, 254, 255, 256, 257, 258, 770, 4096, 20_000}) {
      List<Supplier<Image>> images = new ArrayList<>();
      for (int frame = 0; frame < 2; frame++) {
        Image image = new Image(width, 1, 0);
        Arrays.setAll(image.pixels, unused -> random.nextInt(15) * 0x1000 + random.nextInt(17) * 8);
        images.add(() -> image);
      }
      ByteArrayOutputStream gif = new ByteArrayOutputStream();
      Gif.write(new Film(images, 10), gif);
      assertThat(decode(gif.toByteArray()))
          .containsExactly(images.get(0).get().pixels, images.get(1).get().pixels);
    }
  }

  @Test
  void refusesWhatItCannotFilm() {
    assertThatThrownBy(() -> new Video(temp.resolve("a.avi"), Map.of()))
        .hasMessageContaining(".mp4 or .gif");
    try (Video video = new Video(temp.resolve("a.gif"), Map.of())) {
      assertThatThrownBy(() -> video.write(Recording.getDefaultInstance()))
          .hasMessageContaining("draws nothing");
    }
    assertThat(temp).isEmptyDirectory();
  }

  /** A seat goes from the top left to the bottom right. */
  private Path film(String name) {
    RecordedEpisode.Builder episode = RecordedEpisode.newBuilder();
    for (float x : new float[] {-0.5f, 0.5f}) {
      Shape.Builder seat = Shape.newBuilder().setRole("seat").setRadius(0.1f);
      episode.addFrames(Frame.newBuilder().addShapes(seat.setX1(x).setX2(x).setY1(-x).setY2(-x)));
    }
    Stage.Builder stage = Stage.newBuilder().setMinX(-1).setMinY(-1).setMaxX(1).setMaxY(1);
    try (Video video = new Video(temp.resolve(name), Map.of())) {
      video.write(Recording.newBuilder().setStage(stage).addEpisodes(episode).build());
    }
    return temp.resolve(name);
  }

  /** Each frame as it is shown, over those before it. */
  private static List<int[]> decode(byte[] gif) throws IOException {
    ImageReader reader = ImageIO.getImageReadersByFormatName("gif").next();
    reader.setInput(ImageIO.createImageInputStream(new ByteArrayInputStream(gif)));
    List<int[]> frames = new ArrayList<>();
    for (int i = 0; i < reader.getNumImages(true); i++) {
      BufferedImage image = reader.read(i);
      int width = image.getWidth();
      int[] pixels = image.getRGB(0, 0, width, image.getHeight(), null, 0, width);
      int[] under = i == 0 ? pixels : frames.get(i - 1);
      Arrays.setAll(pixels, at -> (pixels[at] >>> 24) == 0 ? under[at] : pixels[at] & 0xffffff);
      frames.add(pixels);
    }
    return frames;
  }
}
