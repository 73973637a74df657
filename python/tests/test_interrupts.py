"""Ctrl-C at any moment leaves a PettingZoo environment usable, and no match open."""

import pytest

from support import open_matches, run_python

SET_UP = """
import sys
import mmq_client

def step():
    return env.step({a: [1] for a in env.agents})[1]

def play():
    env.reset(seed=1)
    return [step() for _ in range(25)]

def make_and_close():
    mmq_client.parallel_env().close()

def report(dropped):
    # Python drops an interrupt that lands in a finaliser.
    if dropped.exc_type is not KeyboardInterrupt:
        sys.__unraisablehook__(dropped)

sys.unraisablehook = report
env = mmq_client.parallel_env()
expected = play()
"""

# Python handles a signal as a function starts, or as a built-in one returns.
AT_EVERY_CALL = """
import traceback

def interrupt_if_new(frame, event, _):
    if event in ("call", "c_return"):
        point = (event, *((f.f_code, f.f_lasti) for f, _ in traceback.walk_stack(frame)))
        if point not in tried:
            tried.add(point)
            raise KeyboardInterrupt

for work in (step, env.reset, lambda: env.reset(seed=2), make_and_close):
    tried, before = set(), -1
    while len(tried) > before:
        before = len(tried)
        env.reset()
        step()
        try:
            sys.setprofile(interrupt_if_new)  # Raising also removes it.
            work()
            sys.setprofile(None)
        except KeyboardInterrupt:
            pass
    assert len(tried) > 20
assert play() == expected
"""

# A real signal also lands in the middle of a wait.
AT_RANDOM_TIMES = """
import random, signal

def interrupt(*_):
    global interrupted
    interrupted = True
    raise KeyboardInterrupt

random.seed(0)
signal.signal(signal.SIGALRM, interrupt)
for work in [play, lambda: env.reset(seed=2), make_and_close] * int(sys.argv[1]):
    interrupted = False
    try:
        signal.setitimer(signal.ITIMER_REAL, random.uniform(0.0001, 0.01))
        while not interrupted:  # The handler may run well after the timer has reached zero.
            work()
    except KeyboardInterrupt:
        pass
    env.reset()
    step()
assert play() == expected
"""


def test_ctrl_c_at_every_call(server, client):
    before = open_matches(client)
    run_python(SET_UP + AT_EVERY_CALL, MMQ_SERVER=server)
    assert open_matches(client) <= before


@pytest.mark.parametrize("times", [30, pytest.param(500, marks=pytest.mark.slow)])
def test_ctrl_c_at_random_times(server, client, times):
    before = open_matches(client)
    run_python(SET_UP + AT_RANDOM_TIMES, times, MMQ_SERVER=server)
    assert open_matches(client) <= before
