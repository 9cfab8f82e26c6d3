"""Crank-Nicolson and ADI multiply a stiff mode by nearly -1, so an abrupt change rings on.

The default scheme takes calmer steps wherever that would happen. One asked for by name warns.
"""

from collections import deque
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from pdebook._errors import ConvergenceError, OscillationWarning, warn
from pdebook._types import Array
from pdebook.solvers._marching import Run, States, Step, Stride, march

_WINDOW = 4  # steps: the fewest in which ringing can be told from a turn
_FAINT = 1e-3  # of a step's change: the default scheme lets no more than this pass
_VISIBLE = 5e-3  # of the solution's range: a smooth start on a coarse grid stays below this


def by_default(step: Step, implicit: Step, dt: float, damped: bool, nonlinear: bool) -> Run:
    """Crank-Nicolson, with a look a few steps ahead. Steps that rang are taken again, calmly."""

    def run(u: Array, strides: Iterable[Stride]) -> States:
        strides = iter(strides)
        if damped or _undoes_itself(step, u, dt):
            for stride, new in _damped_start(implicit, u, strides, dt):
                yield stride, (u := new)
        watch = _Watch(u)
        for stride in strides:
            again, parts = [], 4
            if stride.since_jump < 1.5 * dt or stride.since_bend < 0.5 * dt:
                for passed, new in watch.steps:
                    yield passed, (u := new)
                again, parts = [stride], 4 if stride.since_jump < 1.5 * dt else 2
            else:
                watch.add(stride, step(watch.latest, stride.t, stride.dt))
                if watch.swing() > _FAINT * watch.change or (nonlinear and watch.stopped_short):
                    again = [taken for taken, _ in watch.steps]
                elif len(watch.steps) == _WINDOW:
                    passed, u = watch.steps.popleft()
                    yield passed, u
            for taken in again:
                yield taken, (u := _calmly(implicit, u, taken, parts))
            watch = _Watch(u) if again else watch
        last = list(watch.steps)
        rings = watch.swing_ahead(step) > _FAINT * watch.change
        rings |= nonlinear and len(last) == 1  # no second step has shown whether it stopped short
        for stride, new in last:
            yield stride, (u := _calmly(implicit, u, stride, 4) if rings else new)

    return run


def by_name(scheme: str, step: Step, damping: Step | None, dt: float, varies: bool) -> Run:
    """The scheme itself, with a warning if it rings.

    `damping` is the implicit step for a damped start, and `varies` says that the data change.
    """

    def run(u: Array, strides: Iterable[Stride]) -> States:
        strides, quiet = iter(strides), True
        low, high = u.min(), u.max()
        if damping:
            for stride, new in _damped_start(damping, u, strides, dt):
                yield stride, (u := new)
        elif _undoes_itself(step, u, dt):
            quiet = _warn_of_ringing(scheme, dt, 0)
        watch, since = _Watch(u), 2 * dt if damping else 0
        for count, (stride, new) in enumerate(march(step, u, strides)):
            if min(stride.since_jump, stride.since_bend) < 1e-6 * dt:
                watch, since = _Watch(u), stride.t  # data that zigzag are not the scheme's fault
            watch.add(stride, new)
            if quiet and (varies or count < 4 * _WINDOW):  # else the ringing can only fade
                since = watch.steps[0][0].t if varies and stride.t > since + 4 * dt else since
                low, high = min(low, new.min()), max(high, new.max())
                if watch.swing() > _VISIBLE * (high - low):
                    quiet = _warn_of_ringing(scheme, dt, since)
            yield stride, (u := new)
        # Ringing that was faint at first may be all that is left at the end.
        visible = np.clip(np.ptp(u) / 10, _VISIBLE / 50 * (high - low), _VISIBLE * (high - low))
        if quiet and watch.swing_ahead(step) > visible:
            _warn_of_ringing(scheme, dt, since)

    return run


class _Watch:
    """The last few steps of a run, in which to look for a zigzag."""

    def __init__(self, u: Array) -> None:
        self.latest = u
        self.steps: deque[tuple[Stride, Array]] = deque(maxlen=_WINDOW)
        self._rate: Array | None = None
        self._before: Array | None = None
        self._bends: deque[Array] = deque(maxlen=_WINDOW - 1)

    def add(self, stride: Stride, new: Array) -> None:
        rate = (new - self.latest) / stride.dt
        if self._rate is not None:
            self._bends.append(rate - self._rate)
        self._before = self._rate
        self.latest, self._rate, self._dt = new, rate, stride.dt
        self.steps.append((stride, new))

    @property
    def change(self) -> float:
        """The largest change in the last step."""
        return 0.0 if self._rate is None else abs(self._rate).max() * self._dt

    @property
    def stopped_short(self) -> bool:
        """Whether the change has all but stopped, as when a body has radiated too much at once."""
        if self._before is None:
            return False
        earlier = abs(self._before).max() * self._dt
        return bool(earlier > max(4 * self.change, 1e-6 * abs(self.latest).max()))

    def swing(self) -> float:
        """The amplitude at the node whose rate went up, down and up again (or the reverse) most."""
        if len(self._bends) < _WINDOW - 1:
            return 0.0
        first, second, third = self._bends
        turning = np.flatnonzero(second * third < 0)
        turning = turning[first[turning] * second[turning] < 0]
        if not turning.size:
            return 0.0
        swing = np.min([abs(bend[turning]) for bend in self._bends], axis=0).max() * self._dt / 4
        return float(swing) if swing > 1e-11 * abs(self.latest).max() else 0.0  # else round-off

    def swing_ahead(self, step: Step) -> float:
        """The swing at the end of a run. If there are too few steps to tell, it takes some more."""
        with suppress(ConvergenceError, ValueError):  # the data may end with the run
            while self.steps and len(self._bends) < _WINDOW - 1:
                last, _ = self.steps[-1]
                beyond = Stride(last.t + last.dt, self.steps[0][0].dt)
                self.add(beyond, step(self.latest, beyond.t, beyond.dt))
        return self.swing()


def _calmly(implicit: Step, u: Array, stride: Stride, parts: int) -> Array:
    """A step of second order that all but removes the stiff modes: implicit steps, extrapolated.

    Each part leaves at most -0.036 of such a mode, so an even number of them keeps its sign.
    """
    dt = stride.dt / parts
    for t in (stride.t + part * dt for part in range(parts)):
        middle = implicit(u, t, dt / 2)
        end = implicit(middle, t + dt / 2, dt / 2)
        less, more = sorted([abs(middle - u).max(), abs(end - middle).max()])
        # Halves that differ this much hold a jump, across which extrapolation would overshoot.
        u = end if more > 3.5 * less else 2 * end - implicit(u, t, dt)
    return u


def _damped_start(implicit: Step, u: Array, strides: Iterable[Stride], dt: float) -> States:
    """Take each of the first two steps as two implicit half-steps."""
    for stride in strides:
        t, half = stride.t, stride.dt / 2
        yield stride, (u := implicit(implicit(u, t, half), t + half, half))
        if stride.t + stride.dt >= 1.5 * dt:
            return


def _undoes_itself(step: Step, u: Array, dt: float) -> bool:
    """Whether a second step would undo a visible part of the first."""
    try:
        once = step(u, 0.0, dt)
        twice = step(once, dt, dt)
    except ConvergenceError:
        return True
    except ValueError:  # the data may end before the second step; the run will report any fault
        return False
    first, second = once - u, twice - once
    undone = np.minimum(-second * np.sign(first), abs(first))
    return bool(undone.max() > 0.02 * np.ptp([u, once, twice]) + 1e-12 * abs(u).max())


def _warn_of_ringing(scheme: str, dt: float, t: float) -> bool:
    """Returns False, since one warning is enough."""
    cause, remedy = "the start is", "a damped start (damped_start=True)"
    if t:
        cause, remedy = f"the change near t = {t:g} is", "the default scheme"
    warn(
        OscillationWarning(
            f"The {scheme} scheme will ring: {cause} too abrupt for dt = {dt:g}, so the values "
            f"will swing from step to step. Use {remedy}, or a smaller dt."
        )
    )
    return False
