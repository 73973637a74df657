"""The tables of tandem, from the final return of each seed."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import field
import figures
from cells import markdown, number
from figures import PLUS, ROOT, Row

RUNS = ROOT / "results/tandem"
SHORT = "+lanes=32+steps=300000"
SEEDS = 8

TUNED_ON = (
    *("dg-v1", "dg-v1 agents=4", "cn-v1", "cn-v1 agents=3", "sequential-v1", "half-cheetah-v1"),
)
HELD_OUT = (
    *("dg-v1 agents=3", "dg-v1 agents=5", "cn-more-penalty-v1", "cn-two-targets-v1"),
    *("cn-mixed-agents-v1", "predator-prey-v1 prey=weak", "predator-prey-v1 agents=3 prey=weak"),
)
NUISANCES = (
    *("observation-noise=0.02", "observation-lag=0.3", "distractors=8", "encoding=rotated"),
    *("sticky-actions=0.1", "reward-every=2"),
)
# Above these returns a team has left the safe policy, which has about 7, -60 and -300.
ESCAPES = {"dg-v1 agents=3": 10, "cn-more-penalty-v1": -50, "sequential-v1": -250}
GAMES = (
    *("climbing-v1", "climbing-v1 payoffs=partly-stochastic"),
    *("climbing-v1 payoffs=fully-stochastic", "penalty-v1"),
)


def finals(runs: Path, task: str, schedule: str, learner: str) -> list[float]:
    """The schedule and the learner are globs for those parts of a run's folder."""
    name, *options = task.split()
    folder = "_".join([name, *sorted(options)]) + schedule
    return figures.finals(figures.read_curves(runs, folder, learner))


def cell(returns: list[float], usual_seeds: int = SEEDS) -> str:
    if len(returns) < 2:
        return number(returns[0]) if returns else "not run"
    seeds = "" if len(returns) == usual_seeds else f"; {len(returns)} seeds"
    return f"{number(fmean(returns))} ({number(min(returns))}{seeds})"


def on_the_papers_tasks() -> str:
    paper = figures.published()

    def line(task: str) -> list[str]:
        name, _, options = task.partition(" ")
        return [
            f"`{task}`",
            "tuned on" if task in TUNED_ON else "held out",
            cell(finals(RUNS, task, SHORT, "tandem")),
            number(paper[Row(name, options), "mmq"].mean),
            cell(finals(figures.RUNS, task, "+lanes=8+steps=100000", PLUS)),
            cell(finals(figures.RUNS, task, "+evaluate-every=*", "ippo*modern*"), 3),
        ]

    header = ["task", "part", "`tandem`", "the paper's MMQ", f"`{PLUS}`", "`ippo`, modern"]
    return markdown(header, map(line, TUNED_ON + HELD_OUT))


def under_nuisances() -> str:
    def lines() -> Iterator[list[str]]:
        for nuisance in NUISANCES:
            for plain, escape in ESCAPES.items():
                task = f"{plain} {nuisance}"
                returns = finals(RUNS, task, SHORT, "tandem")
                yield [
                    f"`{nuisance}`",
                    f"`{plain}`",
                    f"{sum(each > escape for each in returns)} of {len(returns)}",
                    cell(returns),
                    cell(finals(RUNS, task, "+lanes=8+steps=100000", PLUS)),
                    cell(finals(RUNS, task, SHORT, "ippo*")),
                ]

    header = ["nuisance", "task", "teams that escape", "`tandem`", f"`{PLUS}`", "`ippo`, modern"]
    return markdown(header, lines())


def on_the_fields_tasks() -> str:
    """A baseline's figure comes from the field's table if that has the task."""

    def game(task: str) -> list[str]:
        ippo = finals(field.RUNS, task, "", "ippo") or finals(RUNS, task, "", "ippo")
        return [
            f"`{task}`",
            "100,000",
            cell(finals(RUNS, task, "+lanes=32", "tandem")),
            cell(finals(RUNS, task, "", PLUS)),
            cell(ippo, field.SEEDS),
        ]

    def grid(task: str, steps: int, schedule: str, ippo_steps: int) -> list[str]:
        ippo = finals(field.RUNS, task, f"+steps={ippo_steps}", "ippo")
        return [
            f"`{task}`",
            f"{steps:,}",
            cell(finals(RUNS, task, schedule, "tandem")),
            cell([]),
            cell(ippo, field.SEEDS) + (f" at {ippo_steps:,}" if ippo else ""),
        ]

    return markdown(
        ["task", "steps", "`tandem`", f"`{PLUS}`", "`ippo`"],
        [
            *map(game, GAMES),
            grid("stag-hunt-v1", 2_000_000, "+lanes=128*", 1_000_000),
            grid("foraging-v1", 500_000, "+steps=500000", 1_000_000),
            grid("warehouse-v1", 10_000_000, "", 6_000_000),
            grid("warehouse-v1 agents=4", 10_000_000, "", 6_000_000),
        ],
    )


def ablation() -> str:
    """An idea is left out only where it can act."""
    rows = {
        "dg-v1": SHORT,
        "cn-v1 agents=3": SHORT,
        "climbing-v1 payoffs=partly-stochastic": "+lanes=32",
        "warehouse-v1": "+steps=4000000",
        "foraging-v1 agents=4 coop=false food=4 sight=2 size=10": "+steps=500000",
        "stag-hunt-v1 penalty=0": "+lanes=32*",
    }
    ideas = ("optimism", "curiosity", "credit")
    learners = ["tandem", *(f"tandem_{idea}=0" for idea in ideas)]

    def line(task: str, schedule: str) -> list[str]:
        found = (finals(RUNS, task, schedule, learner)[:5] for learner in learners)
        return [f"`{task}`", *(cell(returns, 5) if returns else "" for returns in found)]

    header = ["task", "all three", *(f"`{idea}=0`" for idea in ideas)]
    return markdown(header, (line(*row) for row in rows.items()))


def tables() -> dict[str, str]:
    return {
        "tandem-paper": on_the_papers_tasks(),
        "tandem-nuisances": under_nuisances(),
        "tandem-field": on_the_fields_tasks(),
        "tandem-ablation": ablation(),
    }
