"""One seat as a Gymnasium environment in which a single-agent library is scored fairly."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from mmq_client._client import Client
from mmq_client._connection import DEFAULT_PATIENCE
from mmq_client._errors import InputError, MatchFinished
from mmq_client._lane_view import Policy
from mmq_client._records import Evaluation
from mmq_client._seat import Seat
from mmq_client._seat_env import SeatEnv, warn_of_lanes
from mmq_client._settings import Tls
from mmq_client._tick import Tick
from mmq_client._understudies import Env, Understudies, copy_onto


def scored_env(
    address: str | None = None,
    match_id: str | None = None,
    seat: int | None = None,
    *,
    policy: Policy,
    wrap: Callable[[Env], Env] | None = None,
    learner: str = "",
    learner_options: Mapping[str, object] | None = None,
    token: str | None = None,
    tls: Tls = None,
    patience: float = DEFAULT_PATIENCE,
) -> ScoredEnv:
    """Like `seat_env`, with three differences that a library's training loop needs.

    `wrap` applies Gymnasium wrappers, and `policy` sees and acts through copies of them. The
    `reset` after the last episode returns, and the final evaluation waits for `finish` or `close`,
    so the library's last update counts. And a `reset` out of turn, as a library's own evaluation
    makes, is refused before it spends the training budget.
    """
    client = Client(address, token=token, tls=tls, patience=patience)
    try:
        held = client.join(match_id, seat, learner=learner, learner_options=learner_options)
        warn_of_lanes(held)
        base = _StrictSeatEnv(client, held, policy)
        wrapped = base if wrap is None else wrap(base)
        if not isinstance(wrapped, gymnasium.Env) or wrapped.unwrapped is not base:
            raise InputError("`wrap` must return Gymnasium wrappers around its argument")
        if wrapped is not base:
            copy_onto(object(), wrapped)  # Better to fail now than at the first evaluation.
            base.understudies = Understudies(wrapped, base, policy)
        return ScoredEnv(wrapped, base)
    except BaseException:
        client.close()
        raise


class _StrictSeatEnv(SeatEnv):
    understudies: Understudies | None = None
    _stepped = False

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        if self._in_episode and self._stepped:
            raise InputError(
                "reset was called before the episode had ended. Every step here spends the team's"
                " training budget, so turn off the library's own evaluation: the match evaluates"
                " `policy` for free, as often as --evaluate-every says"
            )
        if (last := self._tick) is not None and self._spent():
            return self._decode(last, 0)
        return super().reset(seed=seed, options=options)

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        if self._spent():
            raise MatchFinished("the training budget is spent: call finish()")
        result = super().step(action)
        self._stepped = True
        return result

    def close(self) -> None:
        try:
            super().close()
        finally:
            if self.understudies:
                self.understudies.dismiss()

    def _spent(self) -> bool:
        """Whether the learner's last episode is over. Other lanes may still go on."""
        if self._in_episode:
            return False
        tick = self._tick
        while tick and tick.training and tick.episode_step and tick.goes_on.any():
            tick = self._answer(self._by_policy(tick))
        return self._budget_reached()

    def _only_the_score_is_left(self) -> bool:
        return self._budget_reached()

    def _by_policy(self, tick: Tick, skip: int = 0) -> NDArray[np.float32]:
        rows = np.flatnonzero(tick.goes_on)[skip:].tolist()
        if self.understudies is None or not rows:
            return super()._by_policy(tick, skip)
        return np.stack(self.understudies.act(tick, rows))


class ScoredEnv(gymnasium.Wrapper[Any, Any, Any, Any]):
    """See `scored_env`."""

    def __init__(self, wrapped: Env, base: SeatEnv) -> None:
        super().__init__(wrapped)
        self._base = base
        self.seat: Seat = base.seat
        """For its attributes, such as `schedule`, `agent_seed` and `result`."""

    def finish(self) -> Evaluation | None:
        """Lets the policy play whatever is left of the match, and returns its last evaluation."""
        return self._base.finish()

    def __enter__(self) -> ScoredEnv:
        return self

    def __exit__(self, *failure: object) -> Any:
        """Running out of steps is the ordinary end of a training loop. After any other exception
        nothing more is played, so that a learner that has crashed gets no score.
        """
        spent = isinstance(failure[1], MatchFinished)
        try:
            if spent or failure[1] is None:
                self.finish()
        finally:
            self._base._leave()
            self.close()
        return spent
