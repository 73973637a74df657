"""Kills the processes of short runs, and compares each run with an unbroken one.

A seed picks a scenario, and for each kill a process, a signal and a moment: in start-up, in play,
in a save, after the last checkpoint, or in the aftermath of another kill. Only a signal that
reaches a living process is counted, and one to the whole team counts once.
"""

import argparse
import json
import random
import resource
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from outcome import outcome
from processes import BrokenRun, adopt_orphans, reap
from victim import Blow, Kill, Pace, Victim

HERE = Path(__file__).resolve().parent
CHECKPOINT_EVERY = 200

# The replay wraps, and checkpoints fall inside rollouts and between evaluations.
REPLAY = {"hidden": 16, "warmup": 150, "batch": 16, "replay": 700}
ROLLOUT = {"hidden": 16, "rollout": 130, "epochs": 2}
RECURRENT = {**ROLLOUT, "memory": "gru", "sequence": 8}
CORRIDOR = f"--env={HERE / 'corridor.py'}:Corridor"
# Episodes end at different times here, so lanes restart.
FORAGING = ["--task=foraging-v1", "--task-option=size=5", "--task-option=coop=false", "--lanes=2"]
SCENARIOS: dict[str, tuple[list[str], Mapping[str, object]]] = {
    "mmq": (["--task=cn-v1", "--learner=mmq"], REPLAY),
    "mmq-plus": (["--task=dg-v1", "--learner=mmq-plus"], REPLAY),
    "ippo": (["--task=cn-v1", "--learner=ippo"], ROLLOUT),
    "hosted": ([CORRIDOR, "--learner=mmq-plus"], REPLAY),
    "recurrent": ([*FORAGING, "--learner=ippo"], RECURRENT),
    "python": ([CORRIDOR, f"--learner={HERE / 'tabular.py'}:Tabular"], {}),
    "batched": ([f"--env={HERE / 'poles.py'}:make", "--lanes=4", "--learner=ippo"], ROLLOUT),
    "centralised": ([*FORAGING, "--learner=mappo"], RECURRENT),
    "tandem": ([*FORAGING, "--learner=tandem"], RECURRENT),
}


@dataclass(frozen=True)
class Reference:
    flags: list[str]
    pace: Pace
    seats: int
    outcome: dict[str, object]


def unbroken(mmq: Path, scenario: str, kills: int, work: Path) -> Reference:
    team, options = SCENARIOS[scenario]
    flags = [
        *team,
        *(f"--learner-option={name}={value}" for name, value in options.items()),
        f"--steps={CHECKPOINT_EVERY * (kills * 3 // 5 + 2)}",
        f"--checkpoint-every={CHECKPOINT_EVERY}",
        *["--evaluate-every=300", "--evaluation-lanes=4", "--final-episodes=40"],
    ]
    pace = Victim(mmq, flags, work / scenario).measure()
    seats = len(list((work / scenario).glob("agent-*")))
    return Reference(flags, pace, seats, outcome(work / scenario))


def play(mmq: Path, seed: int, kills: int, reference: Reference, work: Path) -> dict[str, Any]:
    """Lands so many kills. If a run finishes before that, another takes the rest."""
    rng = random.Random(seed)
    hosted = reference.flags[0].startswith("--env")
    landed: list[Kill] = []
    runs = 0
    fault = ""
    try:
        while len(landed) < kills:
            runs += 1
            folder = work / f"seed-{seed}-run-{runs}"
            victim = Victim(mmq, reference.flags, folder)
            while len(landed) < kills:
                blow = Blow.draw(
                    rng, seats=reference.seats, hosted=hosted, left=kills - len(landed)
                )
                if not (more := victim.hit(blow, reference.pace)):
                    break
                landed += more
            victim.finish()
            reap(kill=False)
            found, wanted = outcome(folder), reference.outcome
            if differing := [
                part for part in found | wanted if found.get(part) != wanted.get(part)
            ]:
                raise BrokenRun("differs from the unbroken run in " + ", ".join(differing[:5]))
            shutil.rmtree(folder)
    except BrokenRun as broken:
        fault = f"{folder}: {broken}"
        reap(kill=True)
    return {"seed": seed, "runs": runs, "kills": landed, "fault": fault}


def cpu_seconds() -> float:
    whose = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    return sum(usage.ru_utime + usage.ru_stime for usage in map(resource.getrusage, whose))


def summarise(results: list[dict[str, Any]]) -> str:
    kills = [[result["scenario"], *kill] for result in results for kill in result["kills"]]
    lines = [
        f"{len(kills)} kills in {sum(result['runs'] for result in results)} runs,"
        f" of which {sum(bool(result['fault']) for result in results)} went wrong;"
        f" {sum(result['cpu_seconds'] for result in results) / max(1, len(kills)):.1f}"
        " CPU seconds a kill"
    ]
    for column, name in enumerate(["scenarios", "processes", "signals", "moments"]):
        counts = sorted(Counter(kill[column] for kill in kills).items())
        lines.append(f"  {name}: " + ", ".join(f"{value} {count}" for value, count in counts))
    return "\n".join(lines)


def seeds(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(first), int(last or first) + 1)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/test-kills", description=__doc__)
    parser.add_argument("--seeds", type=seeds, default="0-39", help="FIRST-LAST; default: 0-39")
    parser.add_argument("--kills", type=int, default=25, help="for each seed; default: 25")
    parser.add_argument(
        "--results",
        type=Path,
        help="a file that gains a line for each seed. Seeds that it has are not run again, and the"
        " summary covers it all, so parts may run one after another or side by side",
    )
    parser.add_argument("--mmq", type=Path, default=HERE.parents[1] / "lab/target/mmq/bin/mmq")
    given = parser.parse_args()
    if not given.mmq.is_file():
        parser.error(f"{given.mmq} is not built; run ./mmq --version first")

    work = Path(tempfile.mkdtemp(prefix="mmq-kills-"))
    file = given.results or work / "results.jsonl"
    file.touch()

    def results() -> list[dict[str, Any]]:
        return [json.loads(line) for line in file.read_text().splitlines()]

    adopt_orphans()
    references: dict[str, Reference] = {}
    try:
        for seed in given.seeds:
            if any(result["seed"] == seed for result in results()):
                continue
            before = cpu_seconds()
            scenario = list(SCENARIOS)[seed % len(SCENARIOS)]
            if scenario not in references:
                references[scenario] = unbroken(given.mmq, scenario, given.kills, work)
            result = play(given.mmq, seed, given.kills, references[scenario], work)
            result |= {"scenario": scenario, "cpu_seconds": round(cpu_seconds() - before, 1)}
            with file.open("a") as lines:
                lines.write(json.dumps(result) + "\n")
            print(f"seed {seed}, {scenario}:", result["fault"] or "as unbroken", flush=True)
    finally:
        reap(kill=True)
    print(summarise(results()))
    if any(result["fault"] for result in results()):
        return 1
    shutil.rmtree(work)
    return 0


if __name__ == "__main__":
    sys.exit(main())
