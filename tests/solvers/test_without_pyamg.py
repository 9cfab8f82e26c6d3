"""PyAMG has no wheel on some platforms, and large grids must solve there too."""

import subprocess
import sys

import pytest

import tasks

PROGRAM = """
import sys
if {blocked}:
    sys.modules["pyamg"] = None
import pdebook as pb

disc = pb.Problem(pb.Circle(1), lambda x, y: x * y)
for spacing in (0.1, 0.0085, 0.0085):  # 300 unknowns, then 43,000
    assert pb.fd.solve(disc, spacing).error(lambda x, y: x * y) < 1e-8
    print("solved", file=sys.stderr)
"""


def said(blocked):
    command = [sys.executable, "-W", "error::UserWarning", "-c", PROGRAM.format(blocked=blocked)]
    done = subprocess.run(command, cwd=tasks.ROOT, text=True, capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stderr.splitlines()


def test_large_grids_solve_and_the_first_slow_one_says_what_to_install():
    first, notice, *rest = said(blocked=True)
    assert "pip install pyamg" in notice
    assert [first, *rest] == ["solved"] * 3


def test_nothing_is_said_with_pyamg():
    pytest.importorskip("pyamg")
    assert said(blocked=False) == ["solved"] * 3
