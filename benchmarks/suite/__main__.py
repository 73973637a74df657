"""Runs the chosen benchmarks one after another."""

import argparse
from collections.abc import Callable, Iterator

from suite import (
    field_table,
    grids,
    growth,
    hosting,
    ippo_peers,
    learner_class,
    no_learning,
    product,
    short_sweep,
    start_up,
    step_rates,
    update_round,
    whole_run,
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks/run")
    parser.add_argument("--steps", type=int, default=500_000, help="of the whole run")
    parser.add_argument("--against", help="for ticks: the bin/mmq of another build")
    parser.add_argument("parts", nargs="*", help="default: all")
    arguments = parser.parse_args()
    parts: dict[str, Callable[[], Iterator[str]]] = {
        "update": update_round.measure,
        "run": lambda: whole_run.measure(arguments.steps),
        "ippo": ippo_peers.measure,
        "sweep": short_sweep.measure,
        "table": field_table.measure,
        "steps": step_rates.measure,
        "grids": grids.measure,
        "hosting": hosting.measure,
        "learner": learner_class.measure,
        "ticks": lambda: no_learning.measure(arguments.against),
        "agents": growth.measure,
        "start": start_up.measure,
    }
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()!r}; choose from {', '.join(parts)}")
    print(product.machine(), flush=True)
    for name in arguments.parts or parts:
        print()
        for line in parts[name]():
            print(line, flush=True)


main()
