"""Offers a PettingZoo or Gymnasium environment to an mmq server, as a task.

    python -m mmq_client.host --server HOST:PORT --env my_env.py:make

The token and TLS are set as for any client: MMQ_TOKEN or MMQ_TOKEN_FILE, and MMQ_TLS_CA.
"""

import argparse
import base64
import faulthandler
import gc
import os
import signal
import sys
from pathlib import Path

from mmq_client._connection import DEFAULT_PATIENCE, Connection
from mmq_client._errors import InputError, MmqError
from mmq_client._host import trial
from mmq_client._host.environment import Environment
from mmq_client._host.faults import Fault
from mmq_client._host.film import Film
from mmq_client._host.owner import Command, Owner
from mmq_client._host.service import Service
from mmq_client._host.source import Source
from mmq_client._host.watchdog import Watchdog

__all__: list[str] = []


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "python -m mmq_client.host",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("--env", required=True, metavar="MODULE:NAME|FILE.py:NAME", help="what makes it")
    add("--env-option", action="append", default=[], metavar="KEY=VALUE", help="may be repeated")
    add("--episode-length", type=int, metavar="N", help="where the environment does not tell")
    add("--server", metavar="HOST:PORT", help="default: MMQ_SERVER")
    add("--task", default="", metavar="NAME", help="default: the environment and its options")
    add(
        "--patience", type=float, default=DEFAULT_PATIENCE, metavar="SECONDS", help="for the server"
    )
    add("--supervised", action="store_true", help=argparse.SUPPRESS)
    add("--describe", action="store_true", help=argparse.SUPPRESS)
    add("--deadline-seconds", type=int, default=600, help=argparse.SUPPRESS)
    add("--frames", type=Path, help=argparse.SUPPRESS)
    add("--filmed-episodes", type=int, default=1, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    arguments.options = {}
    for option in arguments.env_option:
        key, equals, value = option.partition("=")
        if not key or not equals or key in arguments.options:
            parser.error(f"--env-option takes KEY=VALUE, with each key once, not {option!r}")
        arguments.options[key] = value
    length = arguments.episode_length
    if length is not None and not 0 < length <= trial.MAX_LENGTH:
        parser.error(f"--episode-length must be from 1 to {trial.MAX_LENGTH}, not {length}")
    return arguments


def _host(arguments: argparse.Namespace, owner: Owner) -> None:
    # Before the import, which may be slow, so that a wrong address or token file shows at once.
    connection = (
        None if arguments.describe else Connection(arguments.server, None, None, arguments.patience)
    )
    watchdog = Watchdog(owner)
    watchdog.start(arguments.deadline_seconds)
    source = Source(arguments.env, arguments.options)
    watchdog.place = lambda: "making the environment"
    environment = Environment(source)
    watchdog.place = lambda: environment.place
    try:
        offer = trial.offer(environment, arguments.episode_length)
        watchdog.stop()
        offer.env, offer.task = arguments.env, arguments.task
        offer.options.update(arguments.options)
        if connection is None:
            owner.tell("offer", base64.b64encode(offer.SerializeToString()).decode())
            return
        for warning in () if arguments.supervised else offer.warnings:
            owner.warn(warning)
        # Used copies may hold much memory in few objects. With what was imported out of the
        # collector's sight, it comes for them sooner and is done more quickly.
        gc.freeze()
        gc.collect()
        film = arguments.frames and Film(arguments.frames, arguments.filmed_episodes)
        Service(environment, owner, watchdog, film).run(connection, offer)
    finally:
        watchdog.stop()
        environment.close()


def _main() -> int:
    arguments = _arguments()
    if "PYTHONHASHSEED" not in os.environ:
        # The order of a set of names would otherwise change from one process to the next.
        os.execve(sys.executable, sys.orig_argv, {**os.environ, "PYTHONHASHSEED": "0"})
    owner = (Command if arguments.supervised else Owner)(arguments.env)
    faulthandler.enable(all_threads=False)  # A crash in C then names the line that called it.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _host(arguments, owner)
    except KeyboardInterrupt:
        return 130
    except Fault as fault:
        owner.blame(fault)
        return 2
    except MmqError as error:
        owner.blame(Fault(str(error)))
        return 2 if isinstance(error, InputError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(_main())
