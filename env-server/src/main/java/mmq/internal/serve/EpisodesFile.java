package mmq.internal.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import mmq.internal.io.AtomicFiles;
import mmq.v1.Frame;
import mmq.v1.RecordedEpisode;
import mmq.v1.Recording;
import mmq.v1.Shape;
import mmq.v1.Stage;

/** Writes {@code episodes.json}. */
final class EpisodesFile {
  private static final int FORMAT = 1;

  /** Four decimals are finer than a pixel. */
  private static final double GRID = 1e4;

  private EpisodesFile() {}

  static void write(Path file, Recording recording) {
    AtomicFiles.write(file, out -> out.write(json(recording).getBytes(UTF_8)));
  }

  private static String json(Recording recording) throws IOException {
    StringWriter text = new StringWriter();
    JsonWriter json = new JsonWriter(text);
    json.beginObject().name("format").value(FORMAT).name("step").value(recording.getStep());
    Stage stage = recording.getStage();
    json.name("stage").beginObject().name("bounds").beginArray();
    numbers(json, stage.getMinX(), stage.getMinY(), stage.getMaxX(), stage.getMaxY());
    shapes(json.endArray().name("backdrop"), stage.getBackdropList());
    json.endObject().name("episodes").beginArray();
    for (RecordedEpisode episode : recording.getEpisodesList()) {
      json.beginArray();
      for (Frame frame : episode.getFramesList()) {
        numbers(json.beginObject().name("reward"), frame.getReward());
        shapes(json.name("shapes"), frame.getShapesList());
        json.endObject();
      }
      json.endArray();
    }
    json.endArray().endObject();
    return text + "\n";
  }

  private static void shapes(JsonWriter json, List<Shape> shapes) throws IOException {
    json.beginArray();
    for (Shape s : shapes) {
      json.beginArray().value(s.getRole());
      numbers(json, s.getValue(), s.getX1(), s.getY1(), s.getX2(), s.getY2(), s.getRadius());
      json.endArray();
    }
    json.endArray();
  }

  private static void numbers(JsonWriter json, double... values) throws IOException {
    for (double value : values) {
      json.value(Math.round(value * GRID) / GRID);
    }
  }
}
