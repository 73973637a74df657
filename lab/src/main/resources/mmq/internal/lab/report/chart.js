// Curves. All styling is in attributes, so that a saved SVG looks as it does in the page.

const PLOT_HEIGHT = 290;
const MARGIN = { top: 10, right: 18, bottom: 38, left: 54 };
const LEGEND_ROW = 19;
const FONT = "Helvetica, Arial, sans-serif";

const QUANTITIES = {
  returns: { heading: "Return", axis: "mean episode return", tick: ",~f", value: decimal },
  coverage: { heading: "Coverage", axis: "share inside the bounds", tick: "~%", value: d3.format(".1%") },
};

// Adds a figure if the panel has this quantity, and gives the function that draws it.
function addChart(parent, panel, key) {
  const quantity = QUANTITIES[key];
  const curves = panel.groups
    .filter((group) => group[key].length > 0)
    .map((group) => ({
      group,
      shown: true,
      points: group[key].map(([step, [mean, low, high], seeds]) => {
        const n = seeds.filter((value) => value !== null).length;
        return { step, mean, low, high, seeds, n, complete: n === seeds.length };
      }),
    }));
  if (curves.length === 0) return () => {};

  const figure = parent.append("figure").attr("class", `chart ${key}`);
  const bar = figure.append("figcaption").attr("class", "bar");
  bar.append("span").text(quantity.heading);
  const svg = figure.append("svg").attr("font-family", FONT).attr("font-size", 12);
  const tip = figure.append("div").attr("class", "tip").attr("hidden", "");
  bar.append("button").text("Save SVG").on("click", () => {
    const markup = new XMLSerializer().serializeToString(svg.node());
    save(`${panel.title} ${key}.svg`, "image/svg+xml", markup);
  });

  return function draw() {
    const width = Math.max(280, Math.floor(figure.node().clientWidth));
    const shown = curves.filter((curve) => curve.shown);
    svg.selectChildren().remove();
    svg.append("title").text(`${panel.title}: ${quantity.axis}`);
    const { x, y } = scales(panel, key, shown, width);
    drawAxes(svg, x, y, quantity);
    // A nested svg element clips what it holds, and needs no id to refer to.
    const box = [0, MARGIN.top, width, PLOT_HEIGHT - MARGIN.top - MARGIN.bottom];
    const plot = svg.append("svg").attr("viewBox", box.join(" "))
      .attr("y", box[1]).attr("width", box[2]).attr("height", box[3])
      .attr("fill", "none").attr("stroke-linejoin", "round");
    for (const curve of d3.reverse(shown)) drawCurve(plot, curve, x, y);
    const height = drawLegend(svg, curves, width, draw);
    svg.attr("width", width).attr("height", height).attr("viewBox", `0 0 ${width} ${height}`);
    followPointer(svg, tip, shown, x, quantity);
  };
}

function checked(id) {
  return document.getElementById(id).checked;
}

// The range is that of the seeds. Two seeds give a band so wide that it would flatten every curve.
function scales(panel, key, curves, width) {
  const points = curves.flatMap((curve) => curve.points);
  const end = Math.max(1, panel.groups[0].steps, d3.max(points, (point) => point.step) ?? 0);
  const [low, high] = span(points.flatMap((point) => point.seeds));
  const room = (high - low) * 0.06;
  const range =
    key === "coverage"
      ? [Math.max(0, Math.min(0.5, low - room)), 1]
      : [low - room, high + room];
  return {
    x: d3.scaleLinear([0, end], [MARGIN.left, width - MARGIN.right]),
    y: d3.scaleLinear(range, [PLOT_HEIGHT - MARGIN.bottom, MARGIN.top]).nice(20),
  };
}

function drawAxes(svg, x, y, quantity) {
  const [left, right] = x.range();
  const [bottom, top] = y.range();
  const steps = x.ticks((right - left) / 90).filter(Number.isInteger);
  const across = svg.append("g").attr("transform", `translate(0,${bottom})`)
    .call(d3.axisBottom(x).tickValues(steps).tickFormat(d3.format("~s")).tickSizeOuter(0));
  const up = svg.append("g").attr("transform", `translate(${left},0)`)
    .call(d3.axisLeft(y).ticks(6, quantity.tick).tickSize(left - right).tickPadding(6));
  up.select(".domain").remove();
  up.selectAll("line").attr("stroke", LINE);
  across.selectAll("line, path").attr("stroke", FAINT);
  for (const axis of [across, up]) {
    axis.attr("font-family", null).attr("font-size", 11).selectAll("text").attr("fill", FAINT);
  }
  const label = (text) => svg.append("text").attr("text-anchor", "middle").attr("fill", FAINT).text(text);
  label("training steps").attr("x", (left + right) / 2).attr("y", PLOT_HEIGHT - 4);
  label(quantity.axis).attr("transform", `translate(11,${(top + bottom) / 2}) rotate(-90)`);
}

function drawCurve(plot, { group, points }, x, y) {
  const layer = plot.append("g").attr("stroke", group.colour);
  const stepX = (point) => x(point.step);
  const path = (kind, shape) => layer.append("path").attr("class", kind).attr("d", shape.digits(1)(points));
  if (checked("show-bands")) {
    const band = d3.area(stepX, (point) => y(point.low), (point) => y(point.high));
    path("band", band.defined((point) => point.low !== null))
      .attr("fill", group.colour).attr("fill-opacity", 0.15)
      .each(function () {
        plot.node().prepend(this); // Beneath every line.
      });
  }
  if (checked("show-seeds")) {
    group.runs.forEach((run, index) => {
      const line = d3.line(stepX, (point) => y(point.seeds[index]));
      path("seed", line.defined((point) => point.seeds[index] !== null))
        .attr("stroke-opacity", 0.5)
        .attr("stroke-dasharray", run.status === "finished" ? null : "2 2")
        .append("title")
        .text(`${group.learner}, seed ${run.seed}, ${run.status}`);
    });
  }
  const mean = () => d3.line(stepX, (point) => y(point.mean));
  if (points.some((point) => !point.complete)) {
    path("partial", mean()).attr("stroke-width", 2).attr("stroke-dasharray", "4 4");
  }
  path("mean", mean().defined((point) => point.complete)).attr("stroke-width", 2);
  if (points.length === 1) {
    layer.append("circle").attr("cx", stepX(points[0])).attr("cy", y(points[0].mean))
      .attr("r", 3).attr("fill", group.colour);
  }
}

// Gives the height of the whole chart.
function drawLegend(svg, curves, width, redraw) {
  const legend = svg.append("g").attr("class", "legend");
  let left = MARGIN.left;
  let top = PLOT_HEIGHT + 14;
  for (const curve of curves) {
    const { learner, runs, colour, lacking } = curve.group;
    const finished = runs.filter((run) => run.status === "finished").length;
    const entry = legend.append("g").attr("opacity", curve.shown ? 1 : 0.35);
    entry.append("rect").attr("y", -6).attr("width", 16).attr("height", 4).attr("fill", colour);
    const text = entry.append("text").attr("x", 21).attr("fill", INK).text(learner);
    text.append("tspan").attr("fill", FAINT).text(` ${count(finished, "seed")}${lacking}`);
    const length = 21 + text.node().getComputedTextLength();
    if (left > MARGIN.left && left + length > width) {
      left = MARGIN.left;
      top += LEGEND_ROW;
    }
    const shrink = Math.min(1, (width - left) / length);
    entry.attr("transform", `translate(${left},${top}) scale(${shrink})`).on("click", () => {
      curve.shown = !curve.shown;
      redraw();
    });
    left += length + 16;
  }
  return top + 8;
}

function followPointer(svg, tip, curves, x, quantity) {
  const nearest = (points, step) => d3.least(points, (point) => Math.abs(point.step - step));
  svg.on("pointerleave", () => tip.attr("hidden", ""));
  svg.on("pointermove", (event) => {
    const [left, top] = d3.pointer(event);
    const inside = top < PLOT_HEIGHT - MARGIN.bottom && curves.length > 0;
    tip.attr("hidden", inside ? null : "").selectChildren().remove();
    for (const { group, points } of curves) {
      const { step, mean, high, n } = nearest(points, x.invert(left));
      const interval = high === null ? "" : ` ± ${quantity.value(high - mean)}`;
      const row = tip.append("div");
      row.append("span").attr("class", "swatch").style("background", group.colour);
      row.append("span").text(
        `${group.learner}: ${quantity.value(mean)}${interval} at ${whole(step)}, ${count(n, "seed")}`,
      );
    }
    const room = x.range()[1] - tip.node().offsetWidth;
    tip.style("left", `${Math.max(0, Math.min(room, left + 14))}px`).style("top", `${top + 48}px`);
  });
}
