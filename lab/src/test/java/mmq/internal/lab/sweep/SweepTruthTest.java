package mmq.internal.lab.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import mmq.internal.lab.Cli;
import mmq.internal.match.MatchSettings;
import mmq.internal.run.EvaluationRow;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunRecord;
import mmq.internal.run.RunStatus;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a sweep says and does when its file is edited, or its folder shared. */
class SweepTruthTest {
  private static final String LEARNING =
      """
      tasks = "dg-v1"
      learners = { name = "iddpg", hidden = 16, warmup = 100, update-every = 10 }
      evaluate-every = 200
      evaluation-lanes = 3
      final-episodes = 3
      """;

  @TempDir Path temp;

  @Test
  @Tag("slow")
  void twoSweepsShareTheirRunsAndRaisedStepsGoOnFromThem() throws Exception {
    Path file = write("short", LEARNING + "steps = 400");
    FutureTask<Cli> other = new FutureTask<>(() -> sweep(file, "out"));
    new Thread(other).start();
    for (Cli cli : List.of(sweep(file, "out"), other.get())) {
      assertThat(cli.code()).as(cli.err()).isZero();
      assertThat(cli.err()).contains("[1/1] finished");
    }
    List<EvaluationRow> shorter = folder(file, "out").readEvaluations();

    Path raised = write("raised", LEARNING + "steps = 800");
    Cli further = sweep(raised, "out");
    assertThat(sweep(raised, "fresh").code()).isZero();

    assertThat(further.code()).as(further.err()).isZero();
    assertThat(folder(raised, "out").agentLog(0).path()).content().contains("from step 400");
    assertThat(folder(raised, "out").readEvaluations())
        .usingRecursiveFieldByFieldElementComparatorIgnoringFields("seconds")
        .isEqualTo(folder(raised, "fresh").readEvaluations());
    assertThat(folder(file, "out").readEvaluations()).isEqualTo(shorter);
  }

  @Test
  @Tag("slow")
  void aLearnerWhoseRateFallsOverTheBudgetStartsAnewWhenThatIsRaised() throws IOException {
    String runs = "tasks = 'dg-v1'\nlearners = 'tandem'\nfinal-episodes = 3\nsteps = ";
    assertThat(sweep(write("short", runs + 100), "out").code()).isZero();
    Cell raised = cell(write("raised", runs + 200));

    assertThat(new Extension(temp.resolve("out"), List.of(raised)).seed(raised)).isEmpty();
  }

  @Test
  void anUnfinishedRunTakesAnEditThatChangesNoResult() throws IOException {
    RunFolder run = store(write("old", LEARNING), RunStatus.INTERRUPTED);
    run.writeEvaluations(List.of(new EvaluationRow(200, 1, 0, 3, 1)));
    Cell edited = cell(write("new", LEARNING + "deadline-seconds = 3k\ncheckpoint-every = 100"));

    assertThat(edited.prepare(temp.resolve("out")))
        .contains("deadline-seconds 600, where the file has 3000");

    assertThat(run.readRecord().settings().get(MatchSettings.DEADLINE_SECONDS)).isEqualTo(3000);
    assertThat(run.readEvaluations()).as("they would now speak of a lost checkpoint").isEmpty();
  }

  @Test
  void anEditThatComesTooLateIsNamed() throws IOException {
    store(write("old", LEARNING), RunStatus.FINISHED);
    Path edited = write("new", LEARNING + "recorded-episodes = 9\ndevice = 'cuda'");

    assertThat(Cli.run("sweep", edited, "--out", temp.resolve("out"), "--dry-run").err())
        .contains(
            "recorded-episodes 3, where the file has 9", "device cpu, where the file has cuda");
  }

  @Test
  void anEditedCommandBlocksItsRunAndIsListedThoughNoReportCanBeWritten() throws IOException {
    String program = "tasks = 'dg-v1'\nlearners = { name = 'mine', command = 'true %s' }";
    store(write("old", program.formatted("--fast")), RunStatus.INTERRUPTED);
    Files.createDirectories(temp.resolve("out/report.html/in the way"));

    Cli cli = sweep(write("new", program.formatted("--slow")), "out");

    assertThat(cli.code()).isEqualTo(1);
    assertThat(cli.err())
        .contains(
            "failed: dg-v1/mine/seed-0: ", "[true, --fast], where the file has [true, --slow]")
        .contains("report.html");
  }

  private RunFolder store(Path file, RunStatus status) throws IOException {
    RunFolder folder = folder(file, "out");
    Files.createDirectories(folder.path());
    folder.writeRecord(RunRecord.starting(cell(file).settings(), "simd", "cpu").with(status, ""));
    return folder;
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(temp.resolve(name + ".toml"), text);
  }

  private Cli sweep(Path file, String out) {
    return Cli.run("sweep", file, "--out", temp.resolve(out));
  }

  private RunFolder folder(Path file, String out) {
    return cell(file).folder(temp.resolve(out));
  }

  private static Cell cell(Path file) {
    return SweepFile.read(file).cells().get(0);
  }
}
