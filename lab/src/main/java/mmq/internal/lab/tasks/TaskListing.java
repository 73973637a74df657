package mmq.internal.lab.tasks;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import mmq.core.Box;
import mmq.core.Option;
import mmq.core.Options;
import mmq.core.Spaces;
import mmq.internal.match.MatchSettings;
import mmq.internal.tasks.TaskCatalog;
import mmq.internal.tasks.nuisance.Nuisances;
import mmq.task.Scenario;
import mmq.task.Task;
import org.jspecify.annotations.Nullable;

/**
 * What {@code mmq tasks} says about one task with its default options.
 *
 * @param facts null if the task cannot be played here
 * @param unavailable why it cannot, or empty
 */
record TaskListing(Task task, @Nullable Facts facts, String unavailable) {
  /** The spaces of a seat, and its number of choices in each group. */
  record Seat(Spaces spaces, List<Integer> choices) {}

  record Facts(
      List<Seat> seats,
      int episodeLength,
      int stateSize,
      List<String> metrics,
      Map<String, Long> schedule,
      Map<String, String> versions) {}

  static TaskListing of(Task task) {
    try {
      return new TaskListing(task, factsOf(task), "");
    } catch (RuntimeException | LinkageError e) {
      // One task, perhaps a user's with a jar missing, must not hide the others.
      String reason = e instanceof LinkageError ? null : e.getMessage();
      return new TaskListing(task, null, Objects.requireNonNullElse(reason, e.toString()));
    }
  }

  private static Facts factsOf(Task task) {
    Options defaults = TaskCatalog.options(task, Map.of());
    Map<String, Long> schedule = new LinkedHashMap<>();
    Map<String, Long> declared = task.schedule(defaults);
    for (Option<?> flag : MatchSettings.SCHEDULE) {
      if (declared.containsKey(flag.name())) {
        schedule.put(flag.name(), declared.get(flag.name()));
      }
    }
    try (Scenario scenario = task.configure(defaults)) {
      List<Spaces> spaces = scenario.seats();
      return new Facts(
          IntStream.range(0, spaces.size())
              .mapToObj(seat -> new Seat(spaces.get(seat), scenario.choices(seat)))
              .toList(),
          scenario.episodeLength(),
          scenario.stateSize(),
          scenario.metrics(),
          schedule,
          new TreeMap<>(scenario.versions()));
    }
  }

  String text() {
    StringBuilder text = new StringBuilder(task.name() + "\n  " + task.summary() + "\n  ");
    text.append(facts == null ? "Unavailable: " + unavailable : describe(facts));
    boolean hasNuisances = task.options().containsAll(Nuisances.OPTIONS);
    for (Option<?> option : task.options()) {
      if (!hasNuisances || !Nuisances.OPTIONS.contains(option)) {
        text.append(lines(option));
      }
    }
    return text
        + (hasNuisances ? "\n    It also takes the nuisances, which are listed last.\n" : "\n");
  }

  static String nuisancesText() {
    return "Nuisances\n  Flaws of real problems, which test whether a learner holds up."
        + String.join("", Nuisances.OPTIONS.stream().map(TaskListing::lines).toList())
        + "\n";
  }

  private static String lines(Option<?> option) {
    return "\n    %-17s %s\n    %-17s Default %s; %s."
        .formatted(option.name(), option.description(), "", option.defaultText(), option.range());
  }

  private static String describe(Facts facts) {
    List<Seat> seats = facts.seats();
    StringBuilder text = new StringBuilder("Seats: " + seats.size());
    text.append(". Observation size: " + each(seats, s -> "" + s.spaces().observation().size()));
    if (seats.stream().anyMatch(seat -> seat.choices().isEmpty())) {
      text.append(". Action size: " + each(seats, seat -> "" + seat.spaces().action().size()));
    }
    if (seats.stream().anyMatch(seat -> !seat.choices().isEmpty())) {
      text.append(". Choices: " + each(seats, TaskListing::choices));
    }
    text.append(". Steps: " + facts.episodeLength() + ".");
    if (facts.stateSize() > 0) {
      text.append(" State size: " + facts.stateSize() + ".");
    }
    facts
        .versions()
        .forEach((name, version) -> text.append(" Runs on " + name + " " + version + "."));
    if (!facts.metrics().isEmpty()) {
      text.append("\n  For --metric: " + String.join(", ", facts.metrics()) + ".");
    }
    if (!facts.schedule().isEmpty()) {
      text.append("\n  Defaults:");
      facts.schedule().forEach((flag, value) -> text.append(" --" + flag + " " + value));
    }
    return text.toString();
  }

  private static String choices(Seat seat) {
    return seat.choices().isEmpty()
        ? "none"
        : String.join(" x ", seat.choices().stream().map(String::valueOf).toList());
  }

  /** The text for each seat, or just one if they are all alike. */
  private static String each(List<Seat> seats, Function<Seat, String> text) {
    List<String> texts = seats.stream().map(text).toList();
    return texts.stream().distinct().count() == 1 ? texts.get(0) : String.join(", ", texts);
  }

  JsonObject json() {
    JsonObject json = new JsonObject();
    json.addProperty("name", task.name());
    json.addProperty("summary", task.summary());
    json.add("options", array(task.options(), TaskListing::option));
    if (facts == null) {
      json.addProperty("unavailable", unavailable);
      return json;
    }
    json.add("seats", array(facts.seats(), TaskListing::seat));
    json.addProperty("episode_length", facts.episodeLength());
    json.addProperty("state_size", facts.stateSize());
    json.add("metrics", array(facts.metrics(), JsonPrimitive::new));
    JsonObject schedule = new JsonObject();
    facts.schedule().forEach(schedule::addProperty);
    json.add("schedule", schedule);
    JsonObject libraries = new JsonObject();
    facts.versions().forEach(libraries::addProperty);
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

  private static JsonObject seat(Seat seat) {
    JsonObject json = new JsonObject();
    json.add("observation", box(seat.spaces().observation()));
    json.add("action", box(seat.spaces().action()));
    json.add("action_groups", array(seat.choices(), JsonPrimitive::new));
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

  private static <T> JsonArray array(List<T> items, Function<T, JsonElement> convert) {
    JsonArray array = new JsonArray();
    items.stream().map(convert).forEach(array::add);
    return array;
  }
}
