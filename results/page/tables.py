"""Rewrites the tables of docs/results.md. With --check, only says whether they are up to date."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path
from statistics import fmean, stdev

import field
import figures
import hosted
import tandem
from cells import markdown, number
from figures import LEARNERS, MAIN_ROWS, PLUS, Figure, Figures, Row

PAGE = figures.ROOT / "docs/results.md"
# The 97.5th percentile of Student's t, by the number of seeds.
STUDENT = {2: 12.706, 3: 4.303, 4: 3.182, 5: 2.776}


def text(figure: Figure | None) -> str:
    if figure is None:
        return "not run"
    interval = "" if figure.half_width is None else f" ± {number(figure.half_width)}"
    return number(figure.mean) + interval


def verdict(figure: Figure, paper: Figure) -> str:
    gap = figure.mean - paper.mean
    if abs(gap) <= (paper.half_width or 0):
        return "inside"
    return "above" if gap > 0 else "**below**"


def beside_paper(row: Row, learner: str, ours: Figures, paper: Figures) -> list[object]:
    figure, theirs = ours.get((row, learner)), paper[row, learner]
    if figure is None:
        return [0, text(None), text(theirs), ""]
    return [figure.seeds, text(figure), text(theirs), verdict(figure, theirs)]


def alone(ours: Figures) -> str:
    return markdown(
        ["task", "learner", "seeds", "ours"],
        (
            [f"`{row}`", f"`{learner}`", figure.seeds, text(figure)]
            for (row, learner), figure in ours.items()
        ),
    )


def plus(rows: Iterable[Row], ours: Figures, paper: Figures) -> str:
    def line(row: Row) -> list[object]:
        figure, theirs = ours[row, PLUS], paper.get((row, "mmq"))
        worst = min(figures.finals(figures.curves(row, PLUS)))
        beside = [text(theirs), verdict(figure, theirs)] if theirs else ["", ""]
        return [f"`{row}`", figure.seeds, text(figure), number(worst), *beside]

    return markdown(
        ["task", "seeds", f"`{PLUS}`", "worst seed", "the paper's MMQ", "our mean is"],
        (line(row) for row in rows if (row, PLUS) in ours),
    )


def ippo(rows: Iterable[Row], ours: Figures, paper: Figures) -> str:
    variants = {(row, "modern" in learner): figure for (row, learner), figure in ours.items()}
    return markdown(
        ["task", "`ippo`, modern", "`ippo`, classic", "the paper's MMQ"],
        (
            [
                f"`{row}`",
                *map(text, (variants[row, True], variants.get((row, False)), paper[row, "mmq"])),
            ]
            for row in rows
            if (row, True) in variants
        ),
    )


def parts(trials: Figures) -> str:
    """A line for each setting of mmq-plus. The one with several changes is the control."""

    def label(learner: str) -> str:
        changes = learner.removeprefix(PLUS).strip("()")
        return "control" if " " in changes else f"`{changes}`" if changes else "all parts"

    rows = dict.fromkeys(row for row, _ in trials)
    learners = sorted({learner for _, learner in trials}, key=lambda name: (" " in name, name))
    return markdown(
        ["setting", *(f"`{row}`" for row in rows)],
        ([label(name), *(text(trials.get((row, name))) for row in rows)] for name in learners),
    )


def public() -> str:
    def cell(returns: list[float]) -> str:
        if not returns:
            return text(None)
        return f"{number(fmean(returns))} ({number(min(returns))} to {number(max(returns))})"

    return markdown(
        ["environment", *(f"`{learner}`" for learner in hosted.LEARNERS)],
        (
            [label, *(cell(hosted.ours(folder, learner)) for learner in hosted.LEARNERS)]
            for folder, label in hosted.ENVIRONMENTS.items()
        ),
    )


def benchmark() -> str:
    """A row or a column that has no finished run is left out."""

    def cell(runs: list[Path], file: str = "evaluations.csv") -> str:
        returns = [field.last_return(run / file) for run in runs if (run / file).exists()]
        if len(returns) < 2:
            return f"{number(returns[0])} (1 seed)" if returns else ""
        half_width = STUDENT[len(returns)] * stdev(returns) / len(returns) ** 0.5
        figure = text(Figure(fmean(returns), half_width, len(returns)))
        return figure if len(returns) == field.SEEDS else f"{figure} ({len(returns)} seeds)"

    columns: dict[str, list[str]] = {}
    for learner in field.LEARNERS:
        name = f"`{learner}`" + (" (centralised)" if learner in field.CENTRALISED else "")
        columns[name] = [cell(field.finished(row, learner)) for row in field.ROWS]
        if learner == "ippo":
            columns[f"{name}, scored on the package"] = [
                cell(field.finished(row, learner), field.ON_PACKAGE) for row in field.ROWS
            ]
    columns = {name: cells for name, cells in columns.items() if any(cells)}
    return markdown(
        ["task", "steps", *columns],
        (
            [row.label, f"{row.steps:,}", *cells]
            for row, *cells in zip(field.ROWS, *columns.values(), strict=True)
            if any(cells)
        ),
    )


def split(found: Figures, learner: str) -> tuple[Figures, Figures]:
    """Those of one learner, and the rest."""
    own = {key: figure for key, figure in found.items() if key[1].startswith(learner)}
    return own, {key: figure for key, figure in found.items() if key not in own}


def tables(ours: Figures, paper: Figures, trials: Figures) -> dict[str, str]:
    """Each of our figures is in one of these. Those of tandem repeat their baselines'."""
    ours_plus, ours = split(ours, PLUS)
    ours_ippo, ours = split(ours, "ippo")
    trials_plus, trials = split(trials, PLUS)
    columns = ["seeds", "ours", "paper", "our mean is"]
    rows = dict.fromkeys([*MAIN_ROWS, *(row for row, _ in paper)])
    baselines = [
        (row, learner)
        for row in rows
        for learner in LEARNERS[1:]
        if row in MAIN_ROWS or (row, learner) in ours
    ]
    short = {key: figure for key, figure in ours.items() if "steps=" in key[0].options}
    rest = {key: figure for key, figure in ours.items() if key not in paper | short}
    return {
        "field": benchmark(),
        **tandem.tables(),
        "plus": plus(rows | dict.fromkeys(row for row, _ in ours_plus), ours_plus, paper),
        "ippo": ippo(rows, ours_ippo, paper),
        "public": public(),
        "parts": parts(trials_plus),
        "mmq": markdown(
            ["task", *columns],
            ([f"`{row}`", *beside_paper(row, "mmq", ours, paper)] for row in rows),
        ),
        "baselines": markdown(
            ["task", "learner", *columns],
            (
                [f"`{row}`", f"`{learner}`", *beside_paper(row, learner, ours, paper)]
                for row, learner in baselines
            ),
        ),
        "others": alone(rest),
        "variants": alone(short),
        "trials": alone(trials),
    }


def rewrite(page: str) -> str:
    fresh = tables(figures.ours(), figures.published(), figures.ours(figures.TRIALS))
    for name, table in fresh.items():
        old = re.search(rf"<!-- table: {name} -->\n\n((?:\|.*\n)+)", page)
        if old is None:
            sys.exit(f"{PAGE} has no table after '<!-- table: {name} -->' and an empty line")
        page = page[: old.start(1)] + table + page[old.end(1) :]
    return page


if __name__ == "__main__":
    before = PAGE.read_text(encoding="utf-8")
    after = rewrite(before)
    if sys.argv[1:] != ["--check"]:
        PAGE.write_text(after, encoding="utf-8")
    elif after != before:
        sys.exit("docs/results.md does not match summary.csv; run results/page/update")
