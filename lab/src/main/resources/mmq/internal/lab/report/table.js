// The table of final returns. Each row ends in a strip that shows its seeds and intervals.

const STRIP_WIDTH = 280;

function drawTable(table) {
  const [heading, ...rows] = data.table.map((row) => row.slice(2));
  const cells = new Map(d3.zip(data.groups, rows));
  const head = table.append("thead").append("tr");
  heading.forEach((text, column) => head.append("th").classed("number", column > 0).text(text));
  head.append("th").attr("class", "strip").text("each seed, mean and interval");

  for (const panel of panels) {
    const body = table.append("tbody");
    const title = body.append("tr").append("th").attr("colspan", heading.length + 1);
    title.append("a").attr("href", `#${panel.id}`).text(panel.groups[0].task);
    title.append("span").attr("class", "options").text(` ${panel.groups[0].options}`);
    const values = panel.groups.flatMap((group) =>
      [group.mean, group.paper, group.runs.map((run) => run.final)].flat(),
    );
    const x = d3.scaleLinear(span(values), [8, STRIP_WIDTH - 8]);
    for (const group of panel.groups) {
      const [learner, ...numbers] = cells.get(group);
      const row = body.append("tr");
      const name = row.append("td");
      name.append("span").attr("class", "swatch").style("background", group.colour);
      name.append("span").text(learner);
      numbers.forEach((text, column) =>
        row.append("td").attr("class", "number").classed("count", column === 0)
          .attr("data-heading", heading[column + 1]).text(text.replaceAll("-", "−")),
      );
      drawStrip(row.append("td").attr("class", "strip"), group, x);
    }
  }
}

function drawStrip(cell, group, x) {
  const svg = cell.append("svg").attr("viewBox", `0 0 ${STRIP_WIDTH} 24`);
  const rule = (from, to, y) =>
    svg.append("line").attr("x1", from).attr("x2", to).attr("y1", y).attr("y2", y);
  rule(0, STRIP_WIDTH, 10).attr("stroke", LINE);
  if (group.paper) {
    const [value, low, high] = group.paper.map(x);
    rule(low, high, 20).attr("stroke", FAINT);
    svg.append("path")
      .attr("d", d3.symbol(d3.symbolSquare, 30))
      .attr("transform", `translate(${value},20) rotate(45)`)
      .attr("fill", FAINT);
  }
  if (!group.mean) return;
  const [value, low, high] = group.mean;
  if (low !== null) {
    rule(x(low), x(high), 10).attr("stroke", group.colour).attr("stroke-width", 10).attr("opacity", 0.2);
  }
  svg.selectAll("circle")
    .data(group.runs.filter((run) => "final" in run))
    .join("circle")
    .attr("cx", (run) => x(run.final)).attr("cy", 10).attr("r", 3)
    .attr("fill", group.colour).attr("opacity", 0.7)
    .append("title")
    .text((run) => `seed ${run.seed}: ${decimal(run.final)}`);
  rule(x(value) - 1, x(value) + 1, 10).attr("stroke", group.colour).attr("stroke-width", 16);
}
