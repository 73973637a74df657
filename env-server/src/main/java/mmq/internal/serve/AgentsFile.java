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
import mmq.internal.hosted.HostedSeat;
import mmq.internal.hosted.HostedTask;
import mmq.internal.io.AtomicFiles;
import mmq.internal.io.TextFiles;
import mmq.internal.run.RunFolder;
import mmq.task.Task;

/**
 * A hosted run's {@code environment.json}: its agents' own spaces, for using the team elsewhere.
 */
final class AgentsFile {
  private static final int FORMAT = 1;

  private AgentsFile() {}

  /** Writes the file unless the run has it, in which case a difference is reported. */
  static void keep(RunFolder folder, Task task, Consumer<String> warn) {
    if (!(task instanceof HostedTask hosted)) {
      return;
    }
    Path file = folder.path().resolve("environment.json");
    String text = text(hosted.offer().seats());
    if (!Files.exists(file)) {
      AtomicFiles.write(file, text);
    } else if (!parse(TextFiles.read(file)).equals(parse(text))) {
      warn.accept("the environment's agents or spaces are not those in " + file);
    }
  }

  private static String text(List<HostedSeat> seats) {
    JsonArray agents = new JsonArray();
    for (HostedSeat seat : seats) {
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
      agents.add(agent);
    }
    JsonObject json = new JsonObject();
    json.addProperty("format", FORMAT);
    json.add("agents", agents);
    return new GsonBuilder().disableHtmlEscaping().create().toJson(json) + "\n";
  }

  private static JsonElement parse(String json) {
    try {
      return JsonParser.parseString(json);
    } catch (JsonParseException e) {
      return JsonNull.INSTANCE; // A host need not describe its spaces.
    }
  }
}
