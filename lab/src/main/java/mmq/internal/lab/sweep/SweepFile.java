package mmq.internal.lab.sweep;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import mmq.core.InputException;
import mmq.core.Option;
import mmq.internal.io.FileLimit;
import mmq.internal.io.TextFiles;
import mmq.internal.lab.report.Defaults;
import mmq.internal.lab.report.Setting;
import mmq.internal.lab.sweep.TaskEntries.Seating;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.HostedEnv;
import mmq.internal.run.KeptCheckpoints;
import mmq.internal.run.RunSettings;
import mmq.internal.text.Names;

/** Reads a sweep file, and checks every run that it asks for. */
final class SweepFile {
  private static final String FORMAT = "1";
  private static final String SEED = MatchSettings.SEED.name();
  private static final int QUICKLY_CHECKED = 300;
  private static final String KEEP = "keep-checkpoints";
  private static final String TWINS =
      "warning: runs that would give the same results are made once, with ";

  private final Node root;
  private final Map<String, Node> fields;
  private final Places places;
  private final Consumer<String> notes;

  private SweepFile(Node root, Places places, Consumer<String> notes) {
    List<String> keys =
        new ArrayList<>(
            List.of(
                "format",
                "seeds",
                "tasks",
                "learners",
                "backend",
                "device",
                "hosts",
                KEEP,
                "slurm"));
    MatchSettings.SCHEDULE.forEach(setting -> keys.add(setting.name()));
    this.root = root;
    this.places = places;
    this.notes = notes;
    // Before the keys, since a later format may have keys that this one lacks.
    Optional<Node> format = root.field("format");
    if (format.isPresent() && !format.get().text().equals(FORMAT)) {
      throw format
          .get()
          .mistake("this mmq reads format " + FORMAT + ", not " + Names.quote(format.get().text()));
    }
    this.fields = root.fields("key", keys);
  }

  /** Throws an {@link InputException} with the line of the first mistake. */
  static Sweep read(Path file) {
    return read(file, Places.of(file), true, unused -> {});
  }

  /**
   * @param tryLearners false if the file has been checked already
   * @param notes gets what the trials of environments have to say
   */
  static Sweep read(Path file, Places places, boolean tryLearners, Consumer<String> notes) {
    String text = TextFiles.readTyped(file, FileLimit.SETTINGS);
    SweepFile reader = new SweepFile(Node.parse(file, text), places, notes);
    SlurmSettings slurm = SlurmSettings.read(reader.fields.get("slurm"));
    return new Sweep(reader.cells(tryLearners), slurm, text, places);
  }

  private List<Cell> cells(boolean tryLearners) {
    Hardware hardware = Hardware.read(fields.get("backend"), fields.get("device"));
    List<Long> seeds = seeds();
    Map<String, RunSettings> settings = settings(seeds.size(), tryLearners);
    List<Cell> cells = new ArrayList<>();
    for (long seed : seeds) {
      settings.forEach(
          (folder, run) ->
              cells.add(
                  new Cell(
                      folder + "/seed-" + seed, run.with(MatchSettings.SEED, seed), hardware)));
    }
    return cells;
  }

  /** By folder, so that a setting that is asked for twice is run once. */
  private Map<String, RunSettings> settings(int seeds, boolean tryLearners) {
    List<Map<String, Node>> schedules = Choice.combinations(schedule());
    Node hosts = fields.get("hosts");
    TaskEntries tasks =
        new TaskEntries(
            required("tasks", "dg-v1"),
            places,
            hosts == null ? 1 : hosts.parsedBy(HostedEnv.HOSTS),
            notes);
    TeamEntries teams = new TeamEntries(required("learners", "mmq"), places);
    long count = (long) schedules.size() * tasks.choices().size() * teams.choices().size();
    if ((double) seeds * count > Choice.MAX_RUNS) {
      throw Choice.tooMany(root);
    } else if (tryLearners && count > QUICKLY_CHECKED) {
      notes.accept("Checking " + count + " settings, which takes a while.");
    }
    int kept = keptCheckpoints();
    Defaults defaults = new Defaults();
    LearnerTrial trial = new LearnerTrial();
    Map<String, RunSettings> settings = new LinkedHashMap<>();
    for (Map<String, Node> schedule : schedules) {
      for (Choice task : tasks.choices()) {
        Seating seating = tasks.seating(task, Choice.texts(schedule, Node::text));
        for (Choice team : teams.choices()) {
          RunSettings run = teams.seat(team, seating).withKeptCheckpoints(kept);
          if (tryLearners) {
            trial.check(run, seating, team.name());
          }
          RunSettings twin = settings.putIfAbsent(FolderNames.of(Setting.of(run), defaults), run);
          if (twin != null) {
            Edits.between(twin, run).forEach(edit -> notes.accept(TWINS + edit));
          }
        }
      }
    }
    return settings;
  }

  private Map<String, Node> schedule() {
    Map<String, Node> schedule = new LinkedHashMap<>();
    for (Option<?> setting : MatchSettings.SCHEDULE) {
      Node node = fields.get(setting.name());
      if (node != null && !setting.name().equals(SEED)) {
        node.items().forEach(value -> value.parsedBy(setting));
        schedule.put(setting.name(), node);
      }
    }
    return schedule;
  }

  private int keptCheckpoints() {
    Node node = fields.get(KEEP);
    if (node == null) {
      return RunSettings.KEPT_CHECKPOINTS;
    }
    String text = node.text();
    return node.check(() -> KeptCheckpoints.parse(text));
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
        : given.items().stream().map(seed -> seed.parsedBy(MatchSettings.SEED)).distinct().toList();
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
}
