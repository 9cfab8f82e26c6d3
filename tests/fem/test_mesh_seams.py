"""Parts of a mesh that touch are joined, kept as a crack, or refused."""

from pathlib import Path

import numpy as np
import pytest

import pdebook as pb

FILES = Path(__file__).parent / "meshes"
HALVES = np.array([(0, 1, 2), (0, 2, 3)])
SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
ENDS = {"left": [(0, 3)], "right": [(5, 6)]}


def two_squares(shift, size=1, **edges):
    nodes = np.vstack([SQUARE, size * SQUARE + shift])
    return pb.fem.Mesh(nodes, np.vstack([HALVES, HALVES + 4]), edges=edges)


def flow(mesh):
    slab = pb.Problem(mesh.domain, {"left": 100, "right": 0, "*": pb.Insulated()})
    return pb.fem.solve(slab, mesh=mesh, degree=2).heat_flow("left")


@pytest.mark.parametrize("rounding", [0, 1e-7, -1e-7])
def test_matching_sides_are_joined(rounding):
    mesh = two_squares((1 + rounding, 0), **ENDS)
    assert (len(mesh.nodes), flow(mesh)) == pytest.approx((6, 50))


@pytest.mark.parametrize("degree", [1, 2])
def test_loose_triangles_are_joined(degree):
    plate = pb.Problem(pb.Rectangle(2, 1), {"left": 100, "right": 0, "*": pb.Insulated()})
    whole = pb.fem.make_mesh(plate, 0.3, degree)
    numbers = np.arange(whole.elements.size).reshape(whole.elements.shape)
    loose = pb.fem.Mesh(whole.nodes[whole.elements.ravel()], numbers)
    assert len(loose.nodes) == len(whole.nodes)
    assert pb.fem.solve(plate, mesh=loose, degree=2).heat_flow("left") == pytest.approx(50)


@pytest.mark.parametrize("shift", [(1.001, 0), (1, 1)])
def test_a_gap_or_a_corner_passes_no_heat(shift):
    assert flow(two_squares(shift, **ENDS)) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("faces", [{"cut": [(1, 2), (4, 7)]}, {"a": [(1, 2)], "b": [(4, 7)]}])
def test_a_named_cut_stays_open(faces):
    assert flow(two_squares((1, 0), **ENDS, **faces)) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    "names",
    [{"joint": [(1, 2)]}, {"all": [(1, 2), (4, 7), (0, 1)]}, {"Line2": [(1, 2)], "8": [(4, 7)]}],
)
def test_a_cut_that_may_not_be_meant(names):
    with pytest.warns(UserWarning, match="cut near x = 1, y = 0.5.*Coherence.*crack"):
        two_squares((1, 0), **names)


def test_a_slit_stays_open():
    """Node 5 doubles node 1, so the slit runs from the centre to the right."""
    nodes = [(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]
    fan = [(0, i, i + 1) for i in range(1, 5)]
    mesh = pb.fem.Mesh(nodes, fan, edges={"upper": [(0, 1)], "lower": [(0, 5)]})
    faces = {"upper": pb.Flux(3), "lower": pb.Flux(-3), "*": 0}
    u = pb.fem.solve(pb.Problem(mesh.domain, faces), mesh=mesh, degree=2)
    assert u(0.5, 0.01) == pytest.approx(-u(0.5, -0.01)) and u(0.5, 0.01) > 0.1
    with pytest.warns(UserWarning, match="cut near x = 0.5, y = 0"):
        assert len(pb.fem.Mesh(nodes, fan).nodes) == 6


def test_a_crack_from_gmsh_stays_open():
    mesh = pb.fem.read_mesh(FILES / "crack.msh")
    heated = pb.Problem(mesh.domain, {"crack": pb.Flux(1), "all": 0})
    assert pb.fem.solve(heated, mesh=mesh).heat_flow("all") == pytest.approx(-2)


@pytest.mark.parametrize(
    ("shift", "size", "words"),
    [
        ((1, 0.3), 1, "nodes do not match"),
        ((1, 0), 0.5, "nodes do not match"),
        ((0.99, 0.99), 1, "touch or overlap"),
        ((0.99, 0), 1, "surfaces overlap"),
        ((0, 0), 1, "surfaces overlap"),
        ((0.2, 0.5), 0.1, "surfaces overlap"),
    ],
)
def test_squares_that_do_not_fit(shift, size, words):
    with pytest.raises(ValueError, match=f"{words}.*Coherence"):
        two_squares(shift, size)


def test_a_hanging_node():
    with pytest.raises(ValueError, match="nodes do not match"):
        pb.fem.Mesh([*SQUARE, (0.5, 0.5)], [(0, 1, 2), (0, 4, 3), (4, 2, 3)])


def test_a_disc_with_half_the_nodes_of_its_hole():
    angles = np.arange(8) * np.pi / 4
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    ring = [(i, 8 + i, 8 + (i + 1) % 8) for i in range(8)]
    ring += [(i, 8 + (i + 1) % 8, (i + 1) % 8) for i in range(8)]
    with pytest.raises(ValueError, match="nodes do not match"):
        pb.fem.Mesh(np.vstack([circle, 2 * circle, circle[::2]]), [*ring, *(HALVES + 16)])


def test_quadratic_neighbours_must_bend_alike():
    nodes = [*SQUARE, (0.5, 0), (1, 0.5), (0.5, 0.5), (0.45, 0.55), (0.5, 1), (0, 0.5)]
    with pytest.raises(ValueError, match="bend differently"):
        pb.fem.Mesh(nodes, [(0, 1, 2, 4, 5, 6), (0, 2, 3, 7, 8, 9)])
