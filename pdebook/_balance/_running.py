"""Carry a run through time, whichever method and scheme take its steps."""

from pdebook._types import Array
from pdebook.problem._model import Model
from pdebook.problem._resolution import Sampling, warn_of_narrow_data
from pdebook.solvers._marching import Run, Schedule


def follow(
    model: Model, sampling: Sampling, run: Run, start: Array, schedule: Schedule
) -> tuple[Array, Array]:
    """The kept times, and the state at each. Steps end wherever the data jump or bend."""
    warn_of_narrow_data(model, sampling, schedule.dt, schedule.until)
    jumps, bends = model.instants(schedule.until, schedule.steps)
    if model.inertia.constant != 0:
        bends = bends[:0]  # steps of many lengths in turn can set leapfrog swinging
    return schedule.record(start, run(start, schedule.strides(jumps, bends)))
