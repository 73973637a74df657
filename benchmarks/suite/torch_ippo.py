"""PyMARLzoo+'s IPPO without shared parameters, on the original packages: a peer of `ippo`.

    python -m suite.torch_ippo TASK STEPS SEED

It needs a Python with requirements-torch.txt, and prints as suite.jax_ippo does. The library learns
from whole episodes and has no minibatches, so an update has about as many steps and passes as ours.
Its sleeps and its evaluation are taken out, since they are not training.
"""

import os
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from suite.ppo_tasks import HIDDEN, MAX_NORM, RATE, TASKS


def main(name: str, steps: int, seed: int) -> None:
    # One thread, as the library itself chooses. Two of its imports would look for updates online.
    os.environ |= {"OMP_NUM_THREADS": "1", "NO_ALBUMENTATIONS_UPDATE": "1", "HF_HUB_OFFLINE": "1"}
    import numpy as np
    import torch
    import yaml
    from pymarlzooplus import run
    from pymarlzooplus.runners import parallel_runner
    from pymarlzooplus.utils.logging_setup import Logger, get_logger

    class Printer(Logger):  # type: ignore[misc]
        def log_stat(self, key: str, value: float, step: int) -> None:
            if key == "return_mean":
                print(step, value, flush=True)

        def print_recent_stats(self) -> None:
            pass

    settings: dict[str, Any] = {}
    for file in ("default", "envs/gymma", "algs/ippo_ns"):
        path = Path(run.__file__).with_name("config") / f"{file}.yaml"
        settings |= yaml.safe_load(path.read_text(encoding="utf-8"))
    task = TASKS[name]
    episodes = task.schedule.rollout // task.episode_length
    settings |= dict.fromkeys(("batch_size_run", "batch_size", "buffer_size"), episodes)
    settings |= {
        "env_args": {"key": task.package, "time_limit": task.episode_length, "seed": seed},
        "seed": seed,
        "hidden_dim": HIDDEN,
        "epochs": task.schedule.epochs,
        "gamma": task.schedule.discount,
        "entropy_coef": task.schedule.entropy,
        "lr": RATE,
        "grad_norm_clip": MAX_NORM,
        # Our critic has no target network, and the library's default lags by 200 updates.
        "target_update_interval_or_tau": 1,
        "t_max": steps,
        "test_interval": 2 * steps,
        "test_nepisode": episodes,
        "runner_log_interval": 1,
        "use_cuda_cnn_modules": False,
        "device": "cpu",
        "device_cnn_modules": "cpu",
    }
    play = parallel_runner.ParallelRunner.run
    parallel_runner.ParallelRunner.run = lambda self, test_mode: None if test_mode else play(self)
    parallel_runner.time = SimpleNamespace(sleep=lambda _: None)
    # By default each of its workers would import PyTorch anew, which takes minutes in all.
    torch.multiprocessing.set_start_method("fork")
    np.random.seed(seed)  # noqa: NPY002 The library draws from the global generator.
    torch.manual_seed(seed)
    # The library's own entry would add ten seconds of sleep, and its plots.
    run.run_sequential(SimpleNamespace(**settings), Printer(get_logger("peer")))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
