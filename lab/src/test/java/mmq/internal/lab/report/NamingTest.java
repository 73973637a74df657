package mmq.internal.lab.report;

import static mmq.internal.lab.report.SampleRun.seed;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import mmq.internal.lab.Cli;
import mmq.internal.run.HostedEnv;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The names, order and colours of a report, with and without the user's own. */
class NamingTest {
  @TempDir Path root;
  @TempDir Path out;
  private int folders;

  @Test
  void aStoredStyleOfFormat1IsRead() {
    assertThat(Style.read(Path.of("src/test/resources/sweeps/format-1.style.json")))
        .isEqualTo(
            new Style(
                Map.of("mine.py:Mine", "Ours & théirs"),
                List.of("mine.py:Mine", "ippo"),
                Map.of("ippo", "#d55e00")));
  }

  @Test
  void sampledAndGreedyEvaluationStandApartAndSaySo() throws IOException {
    seed(0).stranger("ppo", Map.of("evaluation-actions", "greedy")).write(next(), 1);
    seed(1).stranger("ppo", Map.of("evaluation-actions", "sampled")).write(next(), 2);
    seed(0).write(next(), 3);

    assertThat(shown("name")).containsExactly("mmq", "ppo (greedy)", "ppo (sampled)");
    assertThat(shown("name", "--name", "ppo=PPO"))
        .containsExactly("mmq", "PPO (greedy)", "PPO (sampled)");
  }

  @Test
  void runsThatDifferOnlyInTheirMetricsOrLaneRestartsArePooled() throws IOException {
    seed(0).write(next(), 1);
    RunFolder run = seed(1).write(next(), 1);
    RunSettings settings = run.readRecord().settings();
    Map<String, String> schedule = new HashMap<>(settings.schedule());
    schedule.put(RunSettings.METRICS, "won");
    run.writeRecord(run.readRecord().with(settings.withMatch(settings.taskOptions(), schedule)));
    Path record = run.recordFile();
    String text = Files.readString(record);
    Files.writeString(record, text.replace("\"status\"", "\"lane_restarts\": true, \"status\""));

    assertThat(shown("seeds")).containsExactly("2 seeds");
  }

  @Test
  void aCentralisedRunIsCalledSoInEveryOutputUnderAnyName() throws IOException {
    for (String task : List.of("dg-v1", "cn-v1")) {
      seed(0).task(task).write(next(), 1, 2);
      seed(0)
          .task(task)
          .schedule(RunSettings.CENTRALISED, "true")
          .stranger("team", Map.of())
          .write(next(), 1, 3);
    }

    Cli cli =
        report(
            "--name", "team=Not decentralised",
            "--latex", out.resolve("t.tex"),
            "--markdown", out.resolve("t.md"),
            "--marl-eval", out.resolve("m.json"),
            "--figures", out);

    List<String> outputs = new ArrayList<>(List.of(cli.out()));
    outputs.add(Files.readString(root.resolve("report.html")));
    outputs.add(Files.readString(root.resolve("summary.csv")));
    try (Stream<Path> files = Files.list(out)) {
      for (Path file : files.filter(each -> !each.toString().endsWith(".pdf")).toList()) {
        outputs.add(Files.readString(file));
      }
    }
    assertThat(outputs)
        .hasSize(12)
        .allMatch(text -> text.contains("Not decentralised (centralised)"))
        .noneMatch(text -> text.matches("(?s).*Not decentralised(?! \\(centralised\\)).*"));
    assertThat(shown("name", "--name", "team=QMIX (Centralised)")).contains("QMIX (centralised)");
  }

  @Test
  void aPythonClassIsMarkedAsTheUsersOwnAndAnEditOfItPartsItsRuns() throws IOException {
    seed(0).write(next(), 1);
    seed(0).stranger("my.py:Mine", Map.of("lr", "1", "source-digest", "a")).write(next(), 1);
    assertThat(shown("name")).containsExactly("mmq", "my.py:Mine");
    assertThat(shown("own")).containsExactly("false", "true");

    seed(1).stranger("my.py:Mine", Map.of("lr", "1", "source-digest", "b")).write(next(), 1);

    assertThat(shown("name", "--name", "my.py:Mine=Ours"))
        .containsExactly("mmq", "Ours(source-digest=a)", "Ours(source-digest=b)");
  }

  @Test
  void flagsSetNamesOrderAndColours() throws IOException {
    seed(0).write(next(), 1);
    seed(0).learnerOption("samples", "5").write(next(), 2);
    seed(0).learnerOption("samples", "10").write(next(), 2);
    seed(0).learners("mmq", "iddpg").write(next(), 3);
    seed(0).learners("iddpg").write(next(), 4);
    Object[] flags = {
      "--name", "mmq(samples=5)=K=5",
      "--name", "mmq = MMQ",
      "--order", "iddpg, mmq,iddpg,K=5",
      "--colour", "MMQ=#0072B2",
      "--color", "mmq(samples=5)=f00"
    };

    assertThat(shown("name", flags))
        .containsExactly("iddpg", "mmq,iddpg", "K=5", "MMQ", "MMQ(samples=10)");
    assertThat(shown("colour", flags))
        .containsExactly("#d55e00", "#009e73", "#ff0000", "#0072b2", "#cc79a7");
  }

  @Test
  void aSweepsStyleHoldsForLaterReportsAndFlagsWinOverIt() throws IOException {
    seed(0).write(next(), 1);
    seed(0).learners("iddpg").write(next(), 2);
    Map<String, String> names = Map.of("mmq", "Ours", "iddpg", "Theirs", "idpg", "Typo");
    new Style(names, List.of("iddpg"), Map.of()).store(root, Path.of("table.toml"));

    assertThat(shown("name")).containsExactly("Theirs", "Ours");
    assertThat(shown("name", "--name", "iddpg=IDDPG", "--order", "Ours"))
        .containsExactly("Ours", "IDDPG");
    assertThat(report().err()).contains("unknown key 'idpg'; did you mean 'iddpg'?");

    Style.NONE.store(root, Path.of("table.toml"));
    assertThat(shown("name")).containsExactly("mmq", "iddpg");
  }

  @Test
  void oneNameForTwoLearnersJoinsThemAcrossTasksButNeverOnOne() throws IOException {
    seed(0).task("cn-v1").learnerOption("samples", "5").write(next(), 1);
    seed(0).learnerOption("samples", "10").write(next(), 2);
    Object[] flags = {"--name", "mmq(samples=5)=Tuned", "--name", "mmq(samples=10)=Tuned"};
    assertThat(shown("name", flags)).containsExactly("Tuned", "Tuned");
    assertThat(shown("colour", flags)).containsExactly("#0072b2", "#0072b2");

    seed(1).learnerOption("samples", "5").write(next(), 3);

    assertThat(shown("name", flags))
        .containsExactly("Tuned", "Tuned [mmq(samples=5)]", "Tuned [mmq(samples=10)]");
  }

  @Test
  void noTwoLearnersShareAColourHoweverManyThereAre() throws IOException {
    for (int learner = 0; learner < 40; learner++) {
      seed(0)
          .task(learner < 20 ? "cn-v1" : "dg-v1")
          .stranger("l" + learner, Map.of())
          .write(next(), 1);
    }
    assertThat(shown("colour"))
        .hasSize(40)
        .doesNotHaveDuplicates()
        .allMatch(c -> c.matches("#\\p{XDigit}{6}"));
  }

  @Test
  void aLabelTellsTheSettingsOfOneTaskApart() throws IOException {
    seed(0).write(next(), 1);
    seed(0).schedule("steps", "80000").schedule("final-episodes", "9").write(next(), 1);
    seed(0).taskOption("agents", "3").schedule("lanes", "4").write(next(), 1);
    seed(0).task("warehouse-v1").learners("random").write(next(), 1);
    seed(0).task("warehouse-v1").learners("random").schedule("steps", "500000").write(next(), 1);

    assertThat(shown("label"))
        .containsExactly("mmq", "mmq steps=80000", "mmq agents=3", "random", "random steps=500000");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --name   | mqq=Ours   | --name: unknown key 'mqq'; did you mean 'mmq'?
          --name   | mmq        | --name needs KEY=VALUE, not 'mmq'
          --name   | mmq=       | a name in a report cannot be empty
          --order  | mmq,sac    | --order: unknown key 'sac'; there are mmq, dg-v1
          --colour | mmq=bleu   | 'bleu' is not a colour; give #rrggbb or one of black, blue,
          --colour | dg-v1=blue | --colour: unknown key 'dg-v1'
          """)
  void aWrongFlagIsNamedBeforeAnythingIsWritten(String flag, String value, String complaint)
      throws IOException {
    seed(0).write(next(), 1);
    Cli cli = report(flag, value);
    assertThat(cli.code()).isEqualTo(2);
    assertThat(cli.err()).startsWith("mmq: " + complaint);
    assertThat(root.resolve("report.html")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          dg-v1                                       | agents=3 noise=1 | dg-v1 (agents=3, noise=1)
          gymnasium:CartPole-v1                       | ''               | CartPole-v1
          mpe2.simple_spread_v4:parallel_env(N=3,k=1) | ''               | simple_spread_v4 (N=3, k=1)
          envs/crate.py:make                          | ''               | crate
          robots:mamujoco_v1.parallel_env             | ''               | mamujoco_v1
          """)
  void aFiguresTitleLeavesOutWhereTheEnvironmentCameFrom(
      String task, String options, String title) {
    assertThat(Naming.cleanTitle(task, options)).isEqualTo(title);
  }

  @Test
  void theLatexTableIsTasksByMethodsWithTheBestInBold() throws IOException {
    for (int seed = 0; seed < 2; seed++) {
      seed(seed).write(next(), 19.501);
      seed(seed).learners("iddpg").write(next(), 19.499);
      seed(seed).task("cn-v1").write(next(), -15);
      seed(seed).task("cn-v1").learners("iddpg").schedule("steps", "80000").write(next(), -12);
    }
    seed(0).task("tag-v1").write(next(), 7);
    Path file = out.resolve("t.tex");

    report("--latex-table", file, "--name", "dg-v1=Differential game", "--order", "dg-v1");

    assertThat(file)
        .content()
        .endsWith(
            """
            \\begin{tabular}{lrcc}
            \\hline
            Task & Steps & mmq & iddpg \\\\
            \\hline
            Differential game & 500k & {\\bfseries\\boldmath 19.50 $\\pm$ 0.00} & \
            {\\bfseries\\boldmath 19.50 $\\pm$ 0.00} \\\\
            cn-v1 & 500k, 80k & $-$15.00 $\\pm$ 0.00 & \
            {\\bfseries\\boldmath $-$12.00 $\\pm$ 0.00}\\rlap{$^{1}$} \\\\
            tag-v1 & 500k & 7.00\\rlap{$^{2}$} & -- \\\\
            \\hline
            \\multicolumn{4}{l}{\\footnotesize\\rule{0pt}{2.6ex}$^{1}$steps=80000} \\\\
            \\multicolumn{4}{l}{\\footnotesize\\rule{0pt}{2.6ex}$^{2}$1 seed} \\\\
            \\end{tabular}
            """);
  }

  @Test
  void eachScheduleKeepsAFigureUnderItsName() throws IOException {
    seed(0).write(next(), 1);
    seed(0).learners("iddpg").schedule("steps", "80000").write(next(), 2);
    seed(0).task("cn-v1").schedule("lanes", "8").write(next(), 3);

    report("--figures", out, "--name", "dg-v1=Game");

    assertThat(out.resolve("dg-v1.svg")).content().contains(">mmq<", ">iddpg steps=80000<");
    assertThat(out.resolve("dg-v1_steps=80000.svg"))
        .content()
        .contains("iddpg")
        .doesNotContain("mmq");
    assertThat(out.resolve("cn-v1_lanes=8.svg")).hasSameTextualContentAs(out.resolve("cn-v1.svg"));
  }

  @Test
  void theOrderChangesNeitherTheSummaryNorWhichFileHasAFigure() throws IOException {
    List<String> tasks = new ArrayList<>();
    for (String last : List.of("1", "2")) {
      // The names of their files are cut before they differ.
      HostedEnv env = HostedEnv.here("envs:" + "x".repeat(100) + last, Map.of());
      tasks.add(seed(0).hosted(env).write(next(), 1).readRecord().settings().task());
    }
    report();
    String summary = Files.readString(root.resolve("summary.csv"));

    assertThat(report("--order", tasks.get(1), "--figures", out).code()).isZero();

    assertThat(root.resolve("summary.csv")).hasContent(summary);
    assertThat(out.resolve("envs_" + "x".repeat(95) + ".svg")).content().contains("xx1<");
  }

  @Test
  void aRowOfRunsThatWereHostedInDifferentWaysSaysSo() throws IOException {
    HostedEnv env = HostedEnv.here("envs:make", Map.of());
    seed(0).hosted(env).write(next(), 1);
    seed(1).hosted(env.withHosts(2)).write(next(), 1);
    assertThat(report().err()).doesNotContain("warning");

    seed(2).hosted(new HostedEnv(env.env(), Map.of(), "", 1, 1, "auto")).write(next(), 1);

    assertThat(report().err()).contains("hosted by the rules of different releases");
  }

  /** Poppler reads the file, as an independent judge. */
  @Test
  void aPdfIsAColumnWideAndKeepsAnyTextInEmbeddedFonts() throws Exception {
    seed(0).write(next(), 1, 2);
    String name = "λ (é) \\ Ж 5% <b>";

    Cli cli = report("--figures", out, "--name", "mmq=" + name, "--name", "dg-v1=Game \u05d0");

    assertThat(Programs.run(out, Programs.program("pdftotext"), "dg-v1.pdf", "-"))
        .contains(name, "Game [U+05D0]", "training steps")
        .doesNotContain("Syntax");
    assertThat(cli.err()).contains("the PDF figures spell '\u05d0' as codes");
    assertThat(Programs.run(out, Programs.program("pdffonts"), "dg-v1.pdf").lines().skip(2))
        .singleElement()
        .asString()
        .containsPattern("LiberationSans +CID TrueType +Identity-H +yes yes yes");
    assertThat(Programs.run(out, Programs.program("pdfinfo"), "dg-v1.pdf"))
        .containsPattern("Page size: +234 x");
    assertThat(out.resolve("dg-v1.svg")).content().contains("width='234.0pt'", "Game \u05d0");
  }

  private List<String> shown(String member, Object... flags) throws IOException {
    Cli cli = report(flags);
    assertThat(cli.code()).as(cli.err()).isZero();
    List<JsonObject> rows = PageFile.rowsOf(PageFile.dataOf(root.resolve("report.html")));
    return rows.stream().map(row -> row.get(member).getAsString()).toList();
  }

  private Cli report(Object... flags) {
    return Cli.run(Stream.concat(Stream.of("report", root), Stream.of(flags)).toArray());
  }

  private Path next() {
    return root.resolve("run " + folders++);
  }
}
