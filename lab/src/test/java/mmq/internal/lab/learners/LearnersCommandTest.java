package mmq.internal.lab.learners;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.LinkedHashMap;
import java.util.Map;
import mmq.internal.lab.Cli;
import org.junit.jupiter.api.Test;

class LearnersCommandTest {
  private static Map<String, JsonObject> byName(JsonElement array) {
    Map<String, JsonObject> named = new LinkedHashMap<>();
    for (JsonElement each : array.getAsJsonArray()) {
      named.put(each.getAsJsonObject().get("name").getAsString(), each.getAsJsonObject());
    }
    return named;
  }

  @Test
  void textExplainsEachOptionOnceAndSaysWhereATaskDiffers() {
    Cli cli = Cli.run("learners");
    assertThat(cli.code()).isZero();
    assertThat(cli.out())
        .containsOnlyOnce("Hidden layers in every network")
        .contains("As for mmq: hidden,", "Default 0 (0.1 on dg-v1);", "\nrandom\n");
  }

  @Test
  void jsonHasEveryOptionOfEveryLearner() {
    Map<String, JsonObject> learners =
        byName(JsonParser.parseString(Cli.run("learners", "--json").out()));
    assertThat(learners.keySet())
        .containsExactly(
            "mmq",
            "iddpg",
            "hyddpg",
            "i2q",
            "i2q-star",
            "random",
            "mmq-plus",
            "ippo",
            "tandem",
            "idqn",
            "bql",
            "mappo",
            "qmix");
    assertThat(
            learners.keySet().stream()
                .filter(name -> learners.get(name).get("centralised").getAsBoolean()))
        .containsExactly("mappo", "qmix");
    Map<String, JsonObject> options = byName(learners.get("i2q-star").get("options"));
    assertThat(options.get("hidden").get("default").getAsString()).isEqualTo("256");
    assertThat(options.get("max-increment").get("task_defaults"))
        .hasToString("{\"dg-v1\":\"0.1\"}");
  }
}
