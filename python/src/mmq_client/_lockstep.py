"""Notices when one thread drives two seats of a match, where each step would wait for the other."""

import inspect
import os
import threading
import weakref

from mmq_client._errors import InputError

_matches: weakref.WeakKeyDictionary[object, tuple[int, str]] = weakref.WeakKeyDictionary()
_shared: weakref.WeakKeyDictionary[object, bool] = weakref.WeakKeyDictionary()
_lock = threading.RLock()


def enter(env: object, match_id: str) -> None:
    with _lock:
        _matches[env] = (os.getpid(), match_id)
        if mates := _mates(env):
            _shared.update(dict.fromkeys([env, *mates], True))


def leave(env: object) -> None:
    with _lock:
        _matches.pop(env, None)
        _shared.pop(env, None)


def require_mates_can_answer(env: object) -> None:
    """Refuses only what is certain to hang: a mate that is idle now may be another thread's."""
    if env not in _shared:
        return
    with _lock:
        mates = _mates(env)
    if mates and (threading.active_count() == 1 or _in_one_vector(mates)):
        raise InputError(
            "one thread holds two seats of this match, but a seat's step waits for every other"
            " seat. Give each its own process or thread, or hold them all with parallel_env"
        )


def _mates(env: object) -> list[object]:
    return [other for other, at in _matches.items() if at == _matches.get(env) and other is not env]


def _in_one_vector(mates: list[object]) -> bool:
    """Whether a caller lists a mate in `envs`, as the serial vectors of Gymnasium and SB3 do."""
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_name in ("reset", "step", "step_wait"):
            envs = getattr(frame.f_locals.get("self"), "__dict__", {}).get("envs")
            if isinstance(envs, list) and any(getattr(e, "unwrapped", e) in mates for e in envs):
                return True
    return False
