package mmq.internal.lab.sweep;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.internal.lab.report.Defaults;
import mmq.internal.lab.report.Setting;
import mmq.internal.lab.team.Teams;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.RunSettings;
import mmq.internal.run.SeatRecord;
import mmq.internal.tasks.TaskCatalog;
import mmq.internal.text.Names;

/** Reads a sweep file, and checks every run that it asks for. */
final class SweepFile {
  private static final String FORMAT = "1";
  private static final String SEED = MatchSettings.SEED.name();

  private final Node root;
  private final Map<String, Node> fields;
  private final TaskCatalog catalog = TaskCatalog.installed();

  private SweepFile(Node root) {
    List<String> keys =
        new ArrayList<>(
            List.of("format", "seeds", "tasks", "learners", "backend", "device", "slurm"));
    MatchSettings.SCHEDULE.forEach(setting -> keys.add(setting.name()));
    this.root = root;
    // Before the keys, since a later format may have keys that this one lacks.
    Node format = root.leaves().get("format");
    if (format != null && !format.text().equals(FORMAT)) {
      throw format.mistake(
          "this mmq reads format " + FORMAT + ", not " + Names.quote(format.text()));
    }
    this.fields = root.fields("key", keys);
  }

  /** Throws an {@link InputException} with the line of the first mistake. */
  static Sweep read(Path file) {
    return new SweepFile(Node.parse(file)).sweep();
  }

  private Sweep sweep() {
    SlurmSettings slurm = SlurmSettings.read(fields.get("slurm"));
    Hardware hardware = Hardware.read(fields.get("backend"), fields.get("device"));
    List<Long> seeds = seeds();
    Defaults defaults = new Defaults();
    // By folder, so that a setting that is asked for twice is run once.
    Map<String, RunSettings> settings = new LinkedHashMap<>();
    for (RunSettings run : settings(seeds.size())) {
      settings.putIfAbsent(FolderNames.of(Setting.of(run), defaults), run);
    }
    List<Cell> cells = new ArrayList<>();
    for (long seed : seeds) {
      settings.forEach(
          (folder, run) ->
              cells.add(
                  new Cell(
                      folder + "/seed-" + seed, run.with(MatchSettings.SEED, seed), hardware)));
    }
    return new Sweep(cells, slurm);
  }

  private List<RunSettings> settings(int seeds) {
    List<Map<String, Node>> schedules = Choice.combinations(schedule());
    List<Choice> tasks = Choice.listed(required("tasks", "dg-v1"));
    List<Choice> teams = Choice.listed(required("learners", "mmq"));
    if ((double) seeds * schedules.size() * tasks.size() * teams.size() > Choice.MAX_RUNS) {
      throw Choice.tooMany(root);
    }
    List<RunSettings> settings = new ArrayList<>();
    for (Map<String, Node> schedule : schedules) {
      for (Choice task : tasks) {
        Seating match = match(task, Choice.texts(schedule));
        teams.forEach(team -> settings.add(seat(team, match)));
      }
    }
    return settings;
  }

  private record Seating(MatchSettings match, int seats) {}

  private Seating match(Choice task, Map<String, String> schedule) {
    String name = task.name().text();
    return task.resolve(
        options -> {
          MatchSettings match = MatchSettings.resolve(catalog, name, options, schedule);
          // Options that do not go together show only now, and are the task's line to blame.
          return new Seating(match, match.countSeats());
        });
  }

  private static RunSettings seat(Choice team, Seating seating) {
    MatchSettings match = seating.match();
    List<String> names = List.of(team.name().text().split(",", -1));
    RunSettings run =
        team.resolve(
            options ->
                match.playedBy(
                    Teams.resolve(match.task().name(), seating.seats(), names, options)));
    if (run.seats().stream().anyMatch(SeatRecord::isExternal)) {
      throw team.name().mistake("a sweep cannot leave a seat open; use `mmq train` for that");
    }
    return run;
  }

  private Map<String, Node> schedule() {
    Map<String, Node> schedule = new LinkedHashMap<>();
    for (Option<?> setting : MatchSettings.SCHEDULE) {
      Node node = fields.get(setting.name());
      if (node != null && !setting.name().equals(SEED)) {
        node.items().forEach(value -> parse(setting, value));
        schedule.put(setting.name(), node);
      }
    }
    return schedule;
  }

  private List<Long> seeds() {
    Node list = fields.get("seeds");
    Node single = fields.get(SEED);
    if (list != null && single != null) {
      throw single.mistake("give seeds or seed, not both");
    }
    if (list != null && !list.isList()) {
      // It could mean a count as well as a seed.
      throw list.mistake("seeds must list each seed, as in seeds = [0, 1, 2]");
    }
    Node given = list == null ? single : list;
    return given == null
        ? List.of(0L)
        : given.items().stream().map(seed -> parse(MatchSettings.SEED, seed)).distinct().toList();
  }

  private Node required(String key, String example) {
    Node node = fields.get(key);
    if (node == null) {
      throw new InputException(
          "%s names no %s; add a line such as %s = [\"%s\"]"
              .formatted(root.file(), key, key, example));
    }
    return node;
  }

  private static <T> T parse(Option<T> setting, Node value) {
    String text = value.text();
    return value.check(() -> setting.parse(text));
  }
}
