package mmq.internal.lab.sweep;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import mmq.core.InputException;

/** One task or team of a sweep file, with a single value for each of its options. */
record Choice(Node name, Map<String, Node> options) {
  /** Far more than anyone can train: a product this large is a mistake. */
  static final int MAX_RUNS = 100_000;

  /** Reads a list of names and of tables with a name and options. */
  static List<Choice> listed(Node list) {
    List<Choice> choices = new ArrayList<>();
    for (Node entry : list.items()) {
      Map<String, Node> options =
          new LinkedHashMap<>(entry.isTable() ? entry.leaves() : Map.of("name", entry));
      Node names = options.remove("name");
      if (names == null) {
        throw entry.mistake("an entry of " + list.key() + " lacks its name = \"...\"");
      }
      for (Node name : names.items()) {
        combinations(options).forEach(values -> choices.add(new Choice(name, values)));
      }
    }
    return choices;
  }

  /** Every way to take one value for each key, where a key may have a list of them. */
  static List<Map<String, Node>> combinations(Map<String, Node> lists) {
    List<Map<String, Node>> all = List.of(Map.of());
    for (Map.Entry<String, Node> list : lists.entrySet()) {
      List<Node> values = list.getValue().items();
      if ((long) all.size() * values.size() > MAX_RUNS) {
        throw tooMany(list.getValue());
      }
      List<Map<String, Node>> longer = new ArrayList<>();
      for (Map<String, Node> start : all) {
        for (Node value : values) {
          Map<String, Node> combination = new LinkedHashMap<>(start);
          combination.put(list.getKey(), value);
          longer.add(combination);
        }
      }
      all = longer;
    }
    return all;
  }

  static InputException tooMany(Node where) {
    return where.mistake("the lists make more than " + MAX_RUNS + " runs");
  }

  static Map<String, String> texts(Map<String, Node> values) {
    Map<String, String> texts = new LinkedHashMap<>();
    values.forEach((key, value) -> texts.put(key, value.text()));
    return texts;
  }

  /**
   * Applies a check to the options. Its complaint gets the line of the option that draws the same
   * complaint by itself, or else the line of the name.
   */
  <T> T resolve(Function<Map<String, String>, T> check) {
    Map<String, String> texts = texts(options);
    try {
      return check.apply(texts);
    } catch (InputException e) {
      String complaint = String.valueOf(e.getMessage());
      if (!draws(complaint, check, Map.of())) {
        for (Map.Entry<String, Node> option : options.entrySet()) {
          if (draws(complaint, check, Map.of(option.getKey(), option.getValue().text()))) {
            throw option.getValue().mistake(complaint);
          }
        }
      }
      throw name.mistake(complaint);
    }
  }

  private static boolean draws(
      String complaint, Function<Map<String, String>, ?> check, Map<String, String> options) {
    try {
      var unused = check.apply(options);
      return false;
    } catch (InputException e) {
      return Objects.equals(e.getMessage(), complaint);
    }
  }
}
