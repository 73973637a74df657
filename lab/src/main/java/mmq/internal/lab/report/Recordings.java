package mmq.internal.lab.report;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import mmq.core.InputException;
import mmq.internal.io.FileLimit;
import mmq.internal.io.TextFiles;

/**
 * The recorded episodes that go into the page. They are most of its size, so they have a budget:
 * every group's lowest seed comes first, then every group's next. Returns play no part in that.
 */
final class Recordings {
  private static final int BUDGET_CHARACTERS = 3_000_000;
  private static final int FORMAT = 1;

  private final Map<Path, JsonObject> byFolder = new HashMap<>();
  private long size;
  private int omitted;

  Recordings(List<Group> groups, Consumer<String> problems) {
    int mostSeeds = groups.stream().mapToInt(group -> group.runs().size()).max().orElse(0);
    for (int rank = 0; rank < mostSeeds; rank++) {
      for (Group group : groups) {
        try {
          if (rank < group.runs().size()) {
            offer(group.runs().get(rank));
          }
        } catch (InputException e) {
          problems.accept("no playback: " + e.getMessage());
        }
      }
    }
  }

  /** Adds the run's recording to its entry in the page's data, if it has one that fitted. */
  void addTo(JsonObject entry, Run run) {
    entry.add("recording", byFolder.get(run.folder().path()));
  }

  /** How many runs' recordings did not fit. */
  int omitted() {
    return omitted;
  }

  private void offer(Run run) {
    Path file = run.folder().episodesFile();
    if (!Files.exists(file)) {
      return;
    }
    if (size >= BUDGET_CHARACTERS) {
      omitted++;
      return;
    }
    String text = TextFiles.read(file, FileLimit.RECORDING);
    JsonObject recording;
    try {
      recording = compact(JsonParser.parseString(text).getAsJsonObject());
    } catch (RuntimeException e) {
      throw new InputException(file + " is damaged, or from a later version of mmq", e);
    }
    if (!recording.getAsJsonArray("episodes").isEmpty()) {
      size += recording.toString().length();
      byFolder.put(run.folder().path(), recording);
    }
  }

  /** Rebuilds the recording, so that the page's script meets only the shapes that it expects. */
  private static JsonObject compact(JsonObject file) {
    JsonObject stage = file.getAsJsonObject("stage");
    JsonArray bounds = map(stage.get("bounds"), Recordings::rounded);
    if (file.get("format").getAsInt() != FORMAT || bounds.size() != 4) {
      throw new IllegalArgumentException("unknown format");
    }
    JsonArray episodes = map(file.get("episodes"), episode -> map(episode, Recordings::frame));
    episodes.asList().removeIf(episode -> episode.getAsJsonArray().isEmpty());
    JsonObject recording = new JsonObject();
    recording.addProperty("step", file.get("step").getAsLong());
    recording.add("bounds", bounds);
    recording.add("backdrop", map(stage.get("backdrop"), Recordings::shape));
    recording.add("episodes", episodes);
    return recording;
  }

  private static JsonElement frame(JsonElement json) {
    JsonObject frame = new JsonObject();
    frame.addProperty(
        "reward", json.getAsJsonObject().get("reward").getAsBigDecimal().floatValue());
    frame.add("shapes", map(json.getAsJsonObject().get("shapes"), Recordings::shape));
    return frame;
  }

  /** Gives [role, value, radius, x1, y1, x2, y2], without the last two for a disc. */
  private static JsonElement shape(JsonElement json) {
    JsonArray given = json.getAsJsonArray();
    JsonArray shape = new JsonArray();
    shape.add(given.get(0).getAsString());
    boolean disc = given.get(2).equals(given.get(4)) && given.get(3).equals(given.get(5));
    for (int index : disc ? List.of(1, 6, 2, 3) : List.of(1, 6, 2, 3, 4, 5)) {
      shape.add(rounded(given.get(index)));
    }
    return shape;
  }

  private static JsonElement rounded(JsonElement number) {
    BigDecimal value = number.getAsBigDecimal().setScale(3, RoundingMode.HALF_EVEN);
    return new JsonPrimitive(value.stripTrailingZeros());
  }

  private static JsonArray map(JsonElement array, Function<JsonElement, JsonElement> change) {
    JsonArray changed = new JsonArray();
    array.getAsJsonArray().forEach(element -> changed.add(change.apply(element)));
    return changed;
  }
}
