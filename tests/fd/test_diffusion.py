"""The explicit, implicit and Crank-Nicolson schemes."""

import warnings

import numpy as np
import pytest
import sympy as sp
from manufactured import KINDS, manufacture, orders, t, x
from numpy.testing import assert_allclose

import pdebook as pb

UNIT = pb.Interval(0, 1)
SCHEMES = ["explicit", "implicit", "crank-nicolson"]
SINE = pb.Problem(UNIT, 0, initial=sp.sin(sp.pi * x))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("turn", range(4))
def test_order_in_space(scheme, turn):
    u, kinds = sp.exp(-t) * sp.sin(2 * x + t), {"left": KINDS[turn], "right": KINDS[turn - 1]}
    rod = manufacture(UNIT, u, kinds, conductivity=1 + x / 2, capacity=2 + x, reaction=1)
    found = orders(lambda dx: pb.fd.evolve(rod, dx, dx**2 / 2, 0.1, scheme).final, u, [0.1, 0.05])
    assert found == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(
    ("scheme", "order"), [("explicit", 1), ("implicit", 1), ("crank-nicolson", 2), (None, 2)]
)
@pytest.mark.parametrize("turn", range(4))
def test_order_in_time_when_everything_varies(scheme, order, turn):
    u = (1 + x + x**2) * sp.cos(3 * t)  # the grid makes no error in a quadratic
    kinds = {"left": KINDS[turn], "right": KINDS[turn - 1]}
    rod = manufacture(UNIT, u, kinds, conductivity=(1 + t) / 4, capacity=2 - t, reaction=t)
    found = orders(lambda dt: pb.fd.evolve(rod, 0.25, dt, 0.5, scheme).final, u, [0.02, 0.01])
    assert found == pytest.approx(order, abs=0.06)


def test_front_door_runs_the_listed_step():
    rod = pb.Problem(UNIT, {"left": 3, "right": -1}, conductivity=2, capacity=5, initial=np.exp)
    history = pb.fd.evolve(rod, 0.1, 0.01, 0.05, "explicit")
    for before, after in zip(history.values[:-1], history.values[1:], strict=True):
        assert_allclose(pb.fd.explicit_step(before, 0.4), after, atol=1e-13)
    assert history[0]([0, 1]).tolist() == [3, -1]


@pytest.mark.parametrize("scheme", [*SCHEMES, None])
def test_edge_values_that_vary_in_time(scheme):
    rod = pb.Problem(UNIT, {"left": lambda t: t, "right": t + 0.5}, initial=x**2 / 2)
    final = pb.fd.evolve(rod, 0.1, 0.004 if scheme == "explicit" else 0.1, 1, scheme).final
    assert final(0.5) == pytest.approx(1.125)
    assert (final.heat_flow("left"), final.heat_flow("right")) == pytest.approx((0, 1), abs=1e-8)


def test_the_last_step_is_shortened():
    history = pb.fd.evolve(SINE, 0.02, 0.03, 0.1, "crank-nicolson")
    assert history.times.tolist() == pytest.approx([0, 0.03, 0.06, 0.09, 0.1])
    assert history.times[-1] == 0.1
    assert history.final(0.5) == pytest.approx(0.3727, abs=0.003)


@pytest.mark.parametrize("steps", [49, 65, 98, 103, 107])
def test_round_off_adds_no_step(steps):
    assert len(pb.fd.evolve(SINE, 0.25, 1 / steps, 1, "implicit")) == steps + 1


def test_crank_nicolson_after_a_jump():
    rod = pb.Problem(UNIT, 0, initial=1)
    with pytest.warns(pb.OscillationWarning, match="damped start"):
        plain = pb.fd.evolve(rod, 0.1, 0.1, 0.1, "crank-nicolson")
    assert plain.final(0.1) == pytest.approx(-0.3049, abs=6e-5)
    for safe in ({"scheme": "crank-nicolson", "damped_start": True}, {}):
        halves = pb.fd.evolve(rod, 0.1, 0.05, 0.1, "implicit").final
        assert_allclose(pb.fd.evolve(rod, 0.1, 0.1, 0.1, **safe).final.values, halves.values)
        history = pb.fd.evolve(rod, 0.01, 0.005, 0.1, **safe)
        assert history.final(0.1) == pytest.approx(0.1467, abs=5e-4)
        assert history.values.min() >= 0


def limit_of(problem, spacing):
    with pytest.warns(pb.StabilityWarning, match="largest stable dt") as caught:
        pb.fd.evolve(problem, spacing, 1e3, 1e3, "explicit")
    assert caught[0].filename == __file__
    return caught[0].message.limit


def test_the_limit_on_a_plain_rod_is_one_half():
    rod = pb.Problem(pb.Interval(0, 10), 0, conductivity=0.835)
    assert limit_of(rod, 2) == pytest.approx(0.5 * 2**2 / 0.835)
    pb.fd.evolve(rod, 2, 0.5 * 2**2 / 0.835, 10, "explicit")  # and no warning at the limit


def test_the_limit_at_a_convective_end():
    rod = pb.Problem(UNIT, {"left": 0, "right": pb.Convection(100, 0)})  # Bi = 2
    assert limit_of(rod, 0.02) == pytest.approx(0.02**2 / (1 + np.sqrt(1 + 2**2)))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"conductivity": 1 + 3 * x},
        {"boundary": pb.Convection(80, 0)},
        {"capacity": pb.Regions(1, [(pb.Interval(0.3, 0.41), 0.2)])},
    ],
)
@pytest.mark.filterwarnings("ignore::pdebook.ResolutionWarning")  # the start is meant to be noise
def test_the_limit_is_sharp(changes):
    rod = pb.Problem(UNIT, 0, initial=lambda x: np.sin(500 * x**2)).replace(**changes)
    limit = limit_of(rod, 0.025)
    assert (
        abs(pb.fd.evolve(rod, 0.025, 0.99 * limit, 900 * limit, "explicit").final.values).max() < 1
    )
    with pytest.warns(pb.StabilityWarning):
        assert (
            abs(pb.fd.evolve(rod, 0.025, 1.01 * limit, 900 * limit, "explicit").final.values).max()
            > 100
        )


def test_a_run_that_overflows_gives_only_its_one_warning():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        history = pb.fd.evolve(pb.Problem(UNIT, 0, initial=1), 0.1, 0.1, 50, "explicit")
    assert [warning.category for warning in caught] == [pb.StabilityWarning]
    assert not np.isfinite(history.final.values).all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"dt": 0}, "dt must be positive"),
        ({"until": -1}, "until must be positive"),
        ({"scheme": "euler"}, "Unknown scheme 'euler'.*'crank-nicolson'"),
        ({"spacing": 1e-5, "dt": 1e-6}, "800 GB.*keep="),
        ({"dt": 1e-12, "keep": [1]}, "1e\\+12 steps"),
        ({"keep": [2]}, "between 0 and until"),
        ({"spacing": 1}, "no unknown"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(ValueError, match=words):
        pb.fd.evolve(SINE, **{"spacing": 0.1, "dt": 0.1, "until": 1, **changes})
