"""One MMQ update round on each back end, beside the core's multiply-add peak."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from suite.product import header, java, row, train

_TRAINED_STEPS = 100_000


def _jmh(benchmark: str, *flags: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "results.json")
        command = java("org.openjdk.jmh.Main", benchmark, *flags, "-foe", "true")
        command += ["-rf", "json", "-rff", str(results)]
        subprocess.run(command, check=True, stdout=sys.stderr)
        return json.loads(results.read_text())


def measure() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        train(Path(folder), "--task=cn-v1", "--backend=simd", f"--steps={_TRAINED_STEPS}")
        yield from _measure_on(Path(folder, "agent-0/checkpoints"))


def flops_of_a_round(checkpoints: Path) -> int:
    counter = java("mmq.internal.benchmarks.UpdateFlops", str(checkpoints))
    return int(subprocess.check_output(counter))


def peaks() -> tuple[float, float]:
    """FLOP/s of one thread, and of two together."""
    unchecked = "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0"

    def peak_on(threads: int) -> float:
        options = f"-jvmArgsAppend=--add-modules=jdk.incubator.vector {unchecked}"
        (loop,) = _jmh("PeakBenchmark", "-f1", f"-t{threads}", options)
        # The best iteration, so that a disturbed one cannot flatter the shares below.
        return float(max(loop["secondaryMetrics"]["flops"]["rawData"][0]))

    pair = peak_on(2)
    return max(peak_on(1), pair / 2), pair  # Either trial may meet a busy spell of the machine.


def _measure_on(checkpoints: Path) -> Iterator[str]:
    flops = flops_of_a_round(checkpoints)
    peak, pair = peaks()
    results = _jmh("UpdateBenchmark", "-f3", "-p", f"checkpoints={checkpoints}")
    rounds = {result["params"]["backend"]: result["primaryMetric"] for result in results}

    title = f"one update round, {flops / 1e9:.2f} GFLOP"
    yield header(title, "mean, ms", "share of peak", "best iteration, ms", "share of peak")
    least = flops / peak
    yield row(f"multiply-add peak, {peak / 1e9:.0f} GFLOP/s", "", "", f"{1e3 * least:.1f}", "100%")
    for backend, seconds in rounds.items():
        mean, best = seconds["score"], min(map(min, seconds["rawData"]))
        yield row(
            f"`{backend}`",
            f"{1e3 * mean:.1f} ± {1e3 * seconds['scoreError']:.1f}",
            f"{least / mean:.0%}",
            f"{1e3 * best:.1f}",
            f"{least / best:.0%}",
        )
    yield (
        f"\n`simd` is {rounds['torch']['score'] / rounds['simd']['score']:.2f} times as fast."
        f" Two threads together reach a peak of {pair / 1e9:.0f} GFLOP/s."
    )
