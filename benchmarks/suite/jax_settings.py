"""How a peer in JAX is run. The quickest way depends on the processor and the networks."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from suite import product


class Settings(NamedTuple):
    devices: int
    """One device leaves the cores to XLA; each of two has a core to itself."""
    ynnpack: bool
    """XLA's default hands some operations to this library, which can nearly double an update."""

    def __str__(self) -> str:
        devices = "one device" if self.devices == 1 else f"{self.devices} devices"
        return f"{devices}, YNNPACK {'on' if self.ynnpack else 'off'}"

    def run(self, module: str, cache: Path, *arguments: object) -> product.Curve:
        """JAX keeps its compiled code in `cache`."""
        flags = ["--xla_cpu_multi_thread_eigen=false"] if self.devices > 1 else []
        if not self.ynnpack:
            flags.append("--xla_cpu_experimental_ynn_fusion_type=")
        variables = {
            "XLA_FLAGS": " ".join(flags),
            "JAX_NUM_CPU_DEVICES": str(self.devices),
            "JAX_COMPILATION_CACHE_DIR": str(cache),
            "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0",
        }
        return product.follow([sys.executable, "-m", module, *map(str, arguments)], variables)


def quickest(trial: Callable[[Settings], float]) -> Settings:
    """The trials also fill the cache."""
    every = (Settings(devices, ynnpack) for devices in (1, 2) for ynnpack in (False, True))
    return min(every, key=trial)
