"""Draws the learning curves of docs/results.md."""

import math
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from matplotlib import pyplot
from matplotlib.lines import Line2D

import figures
from figures import LEARNERS, MAIN_ROWS, PLUS, Figures, Row

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")
COLOURS = dict(zip((PLUS, *LEARNERS), _COLOURS, strict=True))
LABELS = {PLUS: f"{PLUS} (our own method)"}
COLUMNS = 4


def panel(axes: Any, row: Row, paper: Figures) -> set[str]:
    """Returns the learners that it drew."""
    drawn = set()
    for place, (learner, colour) in enumerate(COLOURS.items()):
        curves = figures.curves(row, learner)
        if not curves:
            continue
        drawn.add(learner)
        for curve in curves:
            axes.plot(list(curve), list(curve.values()), color=colour, linewidth=0.5, alpha=0.35)
        steps = [step for step in curves[0] if all(step in curve for curve in curves)]
        means = [fmean(curve[step] for curve in curves) for step in steps]
        axes.plot(steps, means, color=colour, linewidth=1.6, zorder=10 - place)
        if theirs := paper.get((row, learner)):
            beside = steps[-1] * (1.01 + 0.03 * place)
            axes.errorbar(beside, theirs.mean, theirs.half_width, color=colour, fmt="o", ms=3)
    if not drawn:
        raise FileNotFoundError(f"{figures.RUNS} has no runs of {row}")
    axes.set_title(str(row), fontsize="medium")
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_xticks([0, 100_000, 300_000, 500_000], ["0", "100", "300", "500"])
    return drawn


def draw(rows: Sequence[Row], paper: Figures, path: Path) -> None:
    lines = math.ceil(len(rows) / COLUMNS)
    figure, grid = pyplot.subplots(
        lines, COLUMNS, figsize=(11, 0.6 + 2.3 * lines), layout="constrained"
    )
    drawn = set[str]().union(*(panel(grid.flat[i], row, paper) for i, row in enumerate(rows)))
    for axes in grid.flat[len(rows) :]:
        axes.remove()
    keys = [
        Line2D([], [], color=colour, label=LABELS.get(name, name))
        for name, colour in COLOURS.items()
        if name in drawn
    ]
    keys.append(Line2D([], [], color="grey", linewidth=0.5, label="one seed"))
    keys.append(Line2D([], [], color="grey", marker="o", ms=3, ls="", label="the paper, ± 95%"))
    tight: dict[str, Any] = {"columnspacing": 1.2, "handlelength": 1.2, "frameon": False}
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), **tight)
    figure.supxlabel("thousands of steps", fontsize="medium")
    figure.supylabel("return", fontsize="medium")
    figure.savefig(path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    pyplot.rcParams.update({"svg.hashsalt": "mmq", "svg.fonttype": "none", "font.size": 9})
    published = figures.published()
    rows = dict.fromkeys(row for row, _ in figures.ours() if "steps=" not in row.options)
    images = figures.ROOT / "docs/images"
    draw(MAIN_ROWS, published, images / "results.svg")
    draw([row for row in rows if row not in MAIN_ROWS], published, images / "results-rest.svg")
