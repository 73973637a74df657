package mmq.internal.lab.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static mmq.internal.lab.report.SampleRun.seed;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.StringReader;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import mmq.internal.run.RunFolder;
import mmq.internal.run.RunStatus;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;
import org.xml.sax.InputSource;

/** Opens a report in headless Chromium, where visit.js clicks through it. */
class BrowserTest {
  private static final String ODD_NAME = "</script><img src=x><b>\"é\" & {{d3}} $1";

  private static String page;
  private static JsonObject seen;

  @BeforeAll
  static void visit(@TempDir Path temp) throws Exception {
    Path runs = temp.resolve("runs");
    for (int seed = 0; seed < 2; seed++) {
      RunFolder run = seed(seed).write(runs.resolve("mmq" + seed), seed, 5, 19 + seed);
      SampleRun.metrics(run, 0, "step,coverage\n30000,0.8\n60000,0.9\n");
      Files.writeString(run.episodesFile(), SampleRun.EPISODES);
    }
    seed(2).status(RunStatus.RUNNING).write(runs.resolve("running"), 1, 4);
    seed(1).stranger(ODD_NAME, Map.of()).status(RunStatus.FAILED).write(runs.resolve("failed"));
    RunFolder odd = seed(0).stranger(ODD_NAME, Map.of()).write(runs.resolve("odd"), 1, 2);
    Files.writeString(odd.episodesFile(), SampleRun.EPISODES);
    Files.writeString(Files.createDirectory(runs.resolve("<b>")).resolve("run.json"), "{");

    page = Files.readString(Reports.write(List.of(runs)));
    String script = "<script>" + Resources.text("visit.js") + "</script></body>";
    Path copy = Files.writeString(temp.resolve("visit.html"), page.replace("</body>", script));
    Matcher result = Pattern.compile("SEEN (%\\S+) END").matcher(Programs.render(copy));
    assertThat(result.find()).as(Files.readString(temp.resolve("errors"))).isTrue();
    seen = JsonParser.parseString(URLDecoder.decode(result.group(1), UTF_8)).getAsJsonObject();
    assertThat(seen.get("error")).isNull();
  }

  @Test
  void namesStayText() {
    assertThat(text("learners")).isEqualTo("mmq\n" + ODD_NAME);
    assertThat(text("injected")).isEqualTo("0");
  }

  @Test
  void itNeedsNothingElseAndCreditsItsLibrary() {
    assertThat(text("fetched")).isEqualTo("0");
    assertThat(page).contains("Copyright 2010-2023 Mike Bostock", "Permission to use, copy");
  }

  /** The counts are of bands, means, dashed means and single seeds. */
  @Test
  void curvesShowTheirSeedsOnDemandAndMarkWhatIsUnfinished() {
    assertThat(text("paths")).isEqualTo("2 2 2 0");
    assertThat(text("pathsWithSeeds")).isEqualTo("2 2 2 5");
    assertThat(text("pathsAfterHiding")).isEqualTo("1 1 1 2");
    assertThat(text("coverage")).isEqualTo("1");
    assertThat(text("tip")).isEqualTo(ODD_NAME + ": 2.00 at 500,000, 1 seed");
    assertThat(text("notes"))
        .isEqualTo(
            "1 failed run, so the final returns cover only the survivors; 1 unfinished run, in the"
                + " curves only; 1 problem with the files");
    assertThat(text("drawsNaN")).isEqualTo("false");
  }

  @Test
  void aCurveSavesAsSvgWithItsLegend() throws Exception {
    Element svg =
        DocumentBuilderFactory.newDefaultNSInstance()
            .newDocumentBuilder()
            .parse(new InputSource(new StringReader(text("svg"))))
            .getDocumentElement();
    assertThat(svg.getNamespaceURI()).isEqualTo("http://www.w3.org/2000/svg");
    assertThat(svg.getElementsByTagName("path").getLength()).isGreaterThanOrEqualTo(9);
    assertThat(svg.getTextContent()).contains("training steps", "mmq 2 seeds (+1 unfinished)");
  }

  @Test
  void theTableSavesAsLatexAndMarkdown() {
    assertThat(text("latex")).startsWith("\\begin{tabular}").contains("19.50 $\\pm$ 6.35");
    assertThat(text("markdown")).contains("| dg-v1 |  | mmq | 2 (+1 unfinished) | 19.50 ± 6.35 |");
  }

  @Test
  void anEpisodeSlidesAndPlays() {
    assertThat(text("afterSliding")).startsWith("0.4 Step 1 of 2: reward 0.25, return 0.25.");
    assertThat(text("afterPlaying")).startsWith("Step 2 of 2: reward 1.00, return 1.25.");
  }

  private static String text(String key) {
    return seen.get(key).getAsString();
  }
}
