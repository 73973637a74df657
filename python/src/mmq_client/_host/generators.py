"""The process's global generators, which many environments draw from in place of their own."""

import pickle
import random
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Generator:
    seed: Callable[[int], object]
    save: Callable[[], Any]
    restore: Callable[[Any], object]

    def fingerprint(self) -> bytes:
        state = self.save()
        return bytes(state.numpy()) if hasattr(state, "numpy") else pickle.dumps(state)


def global_generators() -> list[Generator]:
    """Call this once the environment has been imported."""
    found = [
        Generator(random.seed, random.getstate, random.setstate),
        Generator(np.random.seed, np.random.get_state, np.random.set_state),
    ]
    if torch := getattr(sys.modules.get("torch"), "default_generator", None):
        found.append(Generator(torch.manual_seed, torch.get_state, torch.set_state))
    return found


def moved(generators: list[Generator], fingerprints: list[bytes]) -> list[Generator]:
    pairs = zip(generators, fingerprints, strict=True)
    return [generator for generator, before in pairs if generator.fingerprint() != before]
