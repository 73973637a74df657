// Names come from users' files. They reach the page only through text(), never as markup.

const data = JSON.parse(document.getElementById("data").textContent);

const INK = "#1c2430";
const FAINT = "#5f6b7a";
const LINE = "#e6e9ee";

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
