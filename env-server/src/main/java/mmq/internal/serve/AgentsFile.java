package mmq.internal.serve;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import mmq.core.Box;
import mmq.core.Spaces;
import mmq.internal.hosted.HostedTask;
import mmq.internal.hosted.SpaceJson;
import mmq.internal.hosted.TaskSeat;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.TextFiles;
import mmq.internal.run.RunFolder;
import mmq.task.Task;

/** A run's {@code environment.json}: its agents' own spaces, for using the team elsewhere. */
final class AgentsFile {
  private static final int FORMAT = 1;

  private AgentsFile() {}

  /** Writes the file unless the run has it, in which case a difference is reported. */
  static void keep(RunFolder folder, Task task, List<TaskSeat> seats, Consumer<String> warn) {
    JsonArray agents = new JsonArray();
    for (int seat = 0; seat < seats.size(); seat++) {
      agents.add(
          task instanceof HostedTask || !seats.get(seat).groups().isEmpty()
              ? describedAgent(seats.get(seat))
              : plainAgent(seat, seats.get(seat).spaces()));
    }
    JsonObject json = new JsonObject();
    json.addProperty("format", FORMAT);
    json.add("agents", agents);
    String text = new GsonBuilder().disableHtmlEscaping().create().toJson(json) + "\n";
    Path file = folder.path().resolve("environment.json");
    if (!Files.exists(file)) {
      AtomicFiles.write(file, text);
    } else if (!parse(TextFiles.read(file)).equals(parse(text))) {
      warn.accept("the environment's agents or spaces are not those in " + file);
    }
  }

  private static JsonObject describedAgent(TaskSeat seat) {
    JsonObject agent = new JsonObject();
    agent.addProperty("name", seat.agent());
    agent.add("observation_space", parse(seat.observationSpace()));
    agent.add("action_space", parse(seat.actionSpace()));
    if (seat.groups().isEmpty()) {
      Box box = seat.spaces().action();
      JsonArray low = new JsonArray();
      JsonArray high = new JsonArray();
      for (int i = 0; i < box.size(); i++) {
        low.add(box.low(i));
        high.add(box.high(i));
      }
      agent.add("action_low", low);
      agent.add("action_high", high);
    }
    return agent;
  }

  private static JsonObject plainAgent(int seat, Spaces spaces) {
    JsonObject agent = new JsonObject();
    agent.addProperty("name", "agent_" + seat);
    agent.add("observation_space", SpaceJson.of(spaces.observation()));
    agent.add("action_space", SpaceJson.of(spaces.action()));
    return agent;
  }

  private static JsonElement parse(String json) {
    try {
      return JsonParser.parseString(json);
    } catch (JsonParseException e) {
      return JsonNull.INSTANCE; // A host need not describe its spaces.
    }
  }
}
