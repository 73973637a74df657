// Lays out the page.

function drawNotes() {
  const runsThat = (chosen) =>
    panels.flatMap((panel) =>
      panel.groups.flatMap((group) =>
        group.runs
          .filter((run) => chosen.includes(run.status))
          .map(
            (run) =>
              `${panel.title}, ${group.learner}, seed ${run.seed}: ${run.status}, ` +
              `last evaluated at step ${whole(run.step)}${run.reason && `: ${run.reason}`}`,
          ),
      ),
    );
  const failed = runsThat(["failed"]);
  const unfinished = runsThat(["running", "interrupted"]);
  const headings = [
    failed.length > 0 && `${count(failed.length, "failed run")}, so the final returns cover only the survivors`,
    unfinished.length > 0 && `${count(unfinished.length, "unfinished run")}, in the curves only`,
    data.problems.length > 0 && `${count(data.problems.length, "problem")} with the files`,
  ].filter(Boolean);
  const notes = d3.select("#notes").attr("hidden", headings.length > 0 ? null : "");
  notes.select("summary").text(headings.join("; "));
  notes.select("ul").selectAll("li").data([...failed, ...data.problems, ...unfinished])
    .join("li").text(String);
}

// Gives the functions that draw the panel's charts.
function addPanel(panel) {
  const { steps, finalEpisodes } = panel.groups[0];
  const section = d3.select("#panels").append("section").attr("class", "card").attr("id", panel.id);
  section.append("h3").text(panel.title).append("small").text(
    `${count(steps, "training step")}; ` +
      (finalEpisodes > 0 ? `final return over ${count(finalEpisodes, "episode")}` : "no final evaluation"),
  );
  const figures = section.append("div").attr("class", "figures");
  const charts = Object.keys(QUANTITIES).map((key) => addChart(figures, panel, key));
  addPlayer(figures, panel);
  if (figures.selectChildren().empty()) figures.append("p").attr("class", "caption").text("No evaluation yet.");
  return charts;
}

function drawPage() {
  const learners = new Set(data.groups.map((group) => group.learner));
  d3.select("#overview").text(
    `${count(d3.sum(data.groups, (group) => group.runs.length), "run")}: ` +
      `${count(learners.size, "learner")} on ${count(panels.length, "task setting")}`,
  );
  d3.select("#colophon").text(
    `Written by mmq ${data.version}, drawn with D3.` +
      (data.omittedRecordings > 0
        ? ` To keep this page small, the episodes of ${count(data.omittedRecordings, "run")} are` +
          " left out; each run's own report has them."
        : ""),
  );
  drawNotes();
  drawTable(d3.select("#table"));
  d3.select("#cautions").selectAll("p").data(data.cautions).join("p").text(String);
  if (data.across) drawComparison(d3.select("#across").attr("hidden", null), data.across);
  d3.select("#paper-caption").attr("hidden", data.groups.some((group) => group.paper) ? null : "");
  d3.select("#save-latex").on("click", () => save("returns.tex", "text/x-tex", data.latex));
  d3.select("#save-markdown").on("click", () => save("returns.md", "text/markdown", data.markdown));

  const charts = panels.flatMap(addPanel);
  const drawCharts = () => charts.forEach((draw) => draw());
  d3.selectAll("#show-bands, #show-seeds").on("change", drawCharts);
  d3.select(window).on("resize", drawCharts);
  drawCharts();
}

drawPage();
