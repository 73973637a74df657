// The learners across tasks. The figures come ready drawn, and are those of `mmq report --figures`.

function drawComparison(section, { scope, scores, pairs, figures }) {
  section.select(".scope").text(scope);
  const tables = { "iqm.svg": [scores, 1], "improvement.svg": [pairs, 2] };
  for (const [file, markup] of Object.entries(figures)) {
    const figure = section.select(".figures").append("figure");
    figure.append("div").attr("class", "bar").append("button").text("Save SVG")
      .on("click", () => save(file, "image/svg+xml", markup));
    figure.node().append(new DOMParser().parseFromString(markup, "image/svg+xml").documentElement);
    if (file in tables) drawNumbers(figure.append("details"), ...tables[file]);
  }
}

function drawNumbers(details, [heading, ...rows], textColumns) {
  details.append("summary").text("Numbers");
  const table = details.append("table");
  const fill = (row, tag, cells) =>
    row.selectAll(tag).data(cells).join(tag)
      .classed("number", (_, column) => column >= textColumns).text(String);
  fill(table.append("thead").append("tr"), "th", heading);
  const body = table.append("tbody");
  for (const cells of rows) fill(body.append("tr"), "td", cells);
}
