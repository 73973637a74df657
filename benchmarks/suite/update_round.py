"""One MMQ update round on each back end, beside the core's multiply-add peak."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from suite.product import header, java, row


def _jmh(benchmark: str, *flags: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "results.json")
        command = java("org.openjdk.jmh.Main", benchmark, *flags, "-foe", "true")
        command += ["-rf", "json", "-rff", str(results)]
        subprocess.run(command, check=True, stdout=sys.stderr)
        return json.loads(results.read_text())


def measure() -> Iterator[str]:
    flops = int(subprocess.check_output(java("mmq.internal.benchmarks.UpdateFlops")))
    unchecked = "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0"

    def peak_on(threads: int) -> float:
        options = f"-jvmArgsAppend=--add-modules=jdk.incubator.vector {unchecked}"
        (loop,) = _jmh("PeakBenchmark", "-f1", f"-t{threads}", options)
        # The best iteration, so that a disturbed one cannot flatter the shares below.
        return float(max(loop["secondaryMetrics"]["flops"]["rawData"][0]))

    peak, pair = peak_on(1), peak_on(2)
    rounds = {r["params"]["backend"]: r["primaryMetric"] for r in _jmh("UpdateBenchmark", "-f3")}

    yield header(f"one update round, {flops / 1e9:.2f} GFLOP", "ms", "GFLOP/s", "share of peak")
    yield row("multiply-add peak", f"{1e3 * flops / peak:.1f}", f"{peak / 1e9:.0f}", "100%")
    for backend, seconds in rounds.items():
        rate = flops / seconds["score"]
        time = f"{1e3 * seconds['score']:.1f} ± {1e3 * seconds['scoreError']:.1f}"
        yield row(f"`{backend}`", time, f"{rate / 1e9:.0f}", f"{rate / peak:.0%}")
    yield (
        f"\n`simd` is {rounds['torch']['score'] / rounds['simd']['score']:.2f} times as fast."
        f" Two threads together reach a peak of {pair / 1e9:.0f} GFLOP/s."
    )
