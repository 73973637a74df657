package mmq.internal.lab.tasks;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Spaces;
import mmq.internal.tasks.TaskCatalog;
import mmq.task.Scenario;
import mmq.task.Task;

/**
 * What {@code mmq tasks} says about one task with its default options.
 *
 * @param unavailable why the task cannot be played here, or empty
 */
record TaskListing(
    Task task,
    List<Spaces> seats,
    int episodeLength,
    Map<String, String> versions,
    String unavailable) {

  static TaskListing of(Task task) {
    try (Scenario scenario = task.configure(TaskCatalog.options(task, Map.of()))) {
      return new TaskListing(
          task, scenario.seats(), scenario.episodeLength(), new TreeMap<>(scenario.versions()), "");
    } catch (RuntimeException | LinkageError e) {
      // One task, perhaps a user's with a jar missing, must not hide the others.
      String reason = e instanceof LinkageError ? null : e.getMessage();
      return new TaskListing(
          task, List.of(), 0, Map.of(), Objects.requireNonNullElse(reason, e.toString()));
    }
  }

  String text() {
    StringBuilder text = new StringBuilder(task.name() + "\n  " + task.summary() + "\n  ");
    if (unavailable.isEmpty()) {
      text.append("Seats: " + seats.size())
          .append(". Observation size: " + sizes(Spaces::observation))
          .append(". Action size: " + sizes(Spaces::action))
          .append(". Steps: " + episodeLength + ".");
      versions.forEach(
          (library, version) -> text.append(" Runs on " + library + " " + version + "."));
    } else {
      text.append("Unavailable: " + unavailable);
    }
    for (Option<?> option : task.options()) {
      text.append(
          "\n    %-15s %s\n    %-15s Default %s; %s."
              .formatted(
                  option.name(), option.description(), "", option.defaultText(), option.range()));
    }
    return text + "\n";
  }

  private String sizes(Function<Spaces, Box> space) {
    List<String> sizes = seats.stream().map(seat -> "" + space.apply(seat).size()).toList();
    return sizes.stream().distinct().count() == 1 ? sizes.get(0) : String.join(", ", sizes);
  }

  JsonObject json() {
    JsonObject json = new JsonObject();
    json.addProperty("name", task.name());
    json.addProperty("summary", task.summary());
    json.add("options", array(task.options(), TaskListing::option));
    if (!unavailable.isEmpty()) {
      json.addProperty("unavailable", unavailable);
      return json;
    }
    json.add("seats", array(seats, TaskListing::seat));
    json.addProperty("episode_length", episodeLength);
    JsonObject libraries = new JsonObject();
    versions.forEach(libraries::addProperty);
    json.add("versions", libraries);
    return json;
  }

  private static JsonObject option(Option<?> option) {
    JsonObject json = new JsonObject();
    json.addProperty("name", option.name());
    json.addProperty("description", option.description());
    json.addProperty("default", option.defaultText());
    json.addProperty("range", option.range());
    return json;
  }

  private static JsonObject seat(Spaces spaces) {
    JsonObject json = new JsonObject();
    json.add("observation", box(spaces.observation()));
    json.add("action", box(spaces.action()));
    return json;
  }

  /** JSON has no infinity, so a missing bound is null. */
  private static JsonObject box(Box box) {
    JsonArray low = new JsonArray();
    JsonArray high = new JsonArray();
    for (int i = 0; i < box.size(); i++) {
      low.add(Float.isFinite(box.low(i)) ? box.low(i) : null);
      high.add(Float.isFinite(box.high(i)) ? box.high(i) : null);
    }
    JsonObject json = new JsonObject();
    json.addProperty("size", box.size());
    json.add("low", low);
    json.add("high", high);
    return json;
  }

  private static <T> JsonArray array(List<T> items, Function<T, JsonObject> convert) {
    JsonArray array = new JsonArray();
    items.stream().map(convert).forEach(array::add);
    return array;
  }
}
