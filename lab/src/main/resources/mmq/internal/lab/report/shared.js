// Names come from users' files. They reach the page only through text(), never as markup.

const data = JSON.parse(document.getElementById("data").textContent);

const INK = "#1c2430";
const FAINT = "#5f6b7a";
const LINE = "#e6e9ee";
// The first five stay distinct under the common kinds of colour blindness.
const PALETTE = [
  "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
  "#56b4e9", "#7b4fb8", "#8c564b", "#6b7280", "#a3a300",
];

const whole = d3.format(",d");
const decimal = d3.format(".2f");

function count(n, noun) {
  return `${whole(n)} ${noun}${n === 1 ? "" : "s"}`;
}

// A panel holds the groups that may be compared: those of one task with the same options.
const panels = d3
  .groups(data.groups, (group) => JSON.stringify([group.task, group.options]))
  .map(([, groups], index) => ({
    id: `panel-${index}`,
    title: `${groups[0].task} ${groups[0].options}`.trim(),
    groups,
  }));

// A learner keeps its colour across panels for as long as there are colours enough.
function assignColours() {
  const learners = (groups) => [...new Set(groups.map((group) => group.learner))];
  const all = learners(data.groups);
  for (const panel of panels) {
    const names = all.length <= PALETTE.length ? all : learners(panel.groups);
    for (const group of panel.groups) {
      const index = names.indexOf(group.learner);
      group.colour =
        names.length <= PALETTE.length ? PALETTE[index] : d3.interpolateRainbow(index / names.length);
    }
  }
}

function save(name, type, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name.replace(/[^\p{L}\p{N}.=-]+/gu, "_");
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// A range that is never a single point.
function span(values) {
  const [low = 0, high = 1] = d3.extent(values);
  return low < high ? [low, high] : [low - 1, high + 1];
}
