package mmq.internal.lab.report;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import mmq.internal.cli.Product;
import org.jspecify.annotations.Nullable;

/** All that the page shows, as JSON. Every statistic is computed here; the script only draws. */
final class PageData {
  private static final MathContext DRAWN_DIGITS = new MathContext(5);

  private PageData() {}

  /** Adds to the report's problems what is wrong with the files that only the page needs. */
  static String of(Report report) {
    List<String> problems = report.problems();
    Recordings recordings = new Recordings(report.groups(), problems::add);
    JsonArray entries = new JsonArray();
    for (Panel panel : report.panels()) {
      for (Group group : panel.groups()) {
        JsonObject entry = group(group, recordings);
        entry.addProperty("colour", report.colours().of(group.label().learner(), panel.learners()));
        entry.add("returns", curve(Curve.ofReturns(group)));
        entry.add("coverage", curve(Coverage.of(group, problems::add)));
        entries.add(entry);
      }
    }
    // Gson writes <, > and & as escapes, so no name can end the script element that holds this.
    Gson gson = new Gson();
    JsonObject data = new JsonObject();
    data.addProperty("version", Product.version());
    data.add("groups", entries);
    data.add("table", gson.toJsonTree(Table.ofReturns(report.groups()).rows()));
    data.addProperty("latex", report.latex());
    data.addProperty("markdown", report.markdown());
    report.comparison().ifPresent(across -> data.add("across", across(across, report, gson)));
    data.add("cautions", gson.toJsonTree(report.cautions()));
    data.addProperty("omittedRecordings", recordings.omitted());
    data.add("problems", gson.toJsonTree(problems));
    return gson.toJson(data);
  }

  private static JsonObject across(Comparison comparison, Report report, Gson gson) {
    JsonObject json = new JsonObject();
    json.addProperty("scope", comparison.scope());
    json.add("scores", gson.toJsonTree(Table.ofScores(comparison).rows()));
    json.add("pairs", gson.toJsonTree(Table.ofPairs(comparison).rows()));
    json.add("figures", gson.toJsonTree(Figures.acrossTasks(report)));
    return json;
  }

  private static JsonObject group(Group group, Recordings recordings) {
    JsonObject json = new JsonObject();
    json.addProperty("task", group.label().task());
    json.addProperty("options", group.label().options());
    json.addProperty("learner", group.label().learner());
    json.addProperty("lacking", group.tally().lacking());
    json.addProperty("steps", group.runs().get(0).budget());
    json.addProperty("finalEpisodes", group.runs().get(0).finalEpisodes());
    double[] returns = group.finalReturns();
    if (returns.length > 0) {
      json.add("mean", estimate(Estimate.mean(returns)));
    }
    group.paper().ifPresent(figure -> json.add("paper", estimate(figure)));
    JsonArray runs = new JsonArray();
    for (Run run : group.runs()) {
      JsonObject entry = new JsonObject();
      // A seed may be too large for a JavaScript number.
      entry.addProperty("seed", Long.toString(run.seed()));
      entry.addProperty("status", run.record().status().text());
      entry.addProperty("reason", run.record().reason());
      entry.addProperty("step", run.latestStep());
      run.finalReturn().ifPresent(value -> entry.add("final", number(value)));
      recordings.addTo(entry, run);
      runs.add(entry);
    }
    json.add("runs", runs);
    return json;
  }

  /** Gives [step, [mean, low, high], [each seed's value]] for each point. */
  private static JsonArray curve(Curve curve) {
    JsonArray points = new JsonArray();
    for (Curve.Point point : curve.points()) {
      JsonArray json = new JsonArray();
      json.add(Math.round(point.step()));
      json.add(estimate(point.mean()));
      json.add(numbers(point.seeds()));
      points.add(json);
    }
    return points;
  }

  private static JsonArray estimate(Estimate estimate) {
    return numbers(Arrays.asList(estimate.value(), estimate.low(), estimate.high()));
  }

  private static JsonArray numbers(List<@Nullable Double> values) {
    JsonArray json = new JsonArray();
    values.forEach(value -> json.add(number(value)));
    return json;
  }

  private static JsonElement number(@Nullable Double value) {
    return value == null || !Double.isFinite(value)
        ? JsonNull.INSTANCE
        : new JsonPrimitive(new BigDecimal(value, DRAWN_DIGITS));
  }
}
