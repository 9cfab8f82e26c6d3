"""The numerical matrices of triangles, held to those that SymPy derives."""

from functools import cache

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.linalg import eigh

import pdebook as pb

x, y, s, t = sp.symbols("x y s t")
CORNERS = np.array([(1, -1), (5, 0), (0, 2)])  # scalene and obtuse
K, F, C = 3, -7, 5


@cache
def derived(degree):
    """The nodes, and K, F and M, from polynomials in x and y that are fitted to the nodes."""
    p = [sp.Matrix(corner) for corner in CORNERS]
    nodes = p + [(p[i] + p[(i + 1) % 3]) / 2 for i in range(3) if degree == 2]
    terms = sp.Matrix([[x**i * y**j for i in range(degree + 1) for j in range(degree + 1 - i)]])
    N = terms * sp.Matrix([terms.subs({x: a, y: b}) for a, b in nodes]).inv()
    B = sp.Matrix([N.diff(x), N.diff(y)])
    place = p[0] + s * (p[1] - p[0]) + t * (p[2] - p[0])
    stretch = place.jacobian([s, t]).det()

    def integral(entry):
        inner = sp.Poly(entry.subs({x: place[0], y: place[1]}), t, s).integrate(t)
        return stretch * sp.Poly(inner.as_expr().subs(t, 1 - s), s).integrate()(1)

    exact = [(K * B.T * B), (F * N.T), (C * N.T * N)]
    matrix, load, mass = (np.array(m.applyfunc(integral), dtype=float) for m in exact)
    return np.array([list(node) for node in nodes], dtype=float), matrix, load.ravel(), mass


@pytest.mark.parametrize("order", [[0, 1, 2], [1, 2, 0], [0, 2, 1]])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-6, 0), (1, 1e8)])
def test_one_triangle(order, scale, shift):
    _, matrix, load, mass = derived(1)
    corners, block = (scale * CORNERS[order] + shift).tolist(), np.ix_(order, order)
    found = pb.fem.triangle_element(corners, K, F)
    assert_allclose(found[0], matrix[block])
    assert_allclose(found[1], scale**2 * load[order])
    assert_allclose(pb.fem.triangle_mass(corners, C), scale**2 * mass[block])
    assert_allclose(pb.fem.triangle_mass(corners, C, "lumped"), scale**2 * np.diag(mass.sum(1)))


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("reaction", [0, C])
def test_assemble_on_one_triangle(degree, reaction):
    nodes, matrix, load, mass = derived(degree)
    mesh = pb.fem.Mesh(nodes, [range(len(nodes))])
    problem = pb.Problem(mesh.domain, 0, conductivity=K, source=F, reaction=reaction)
    assembly = pb.fem.assemble(problem, degree=degree, mesh=mesh)
    assert_allclose(assembly.mesh.nodes, nodes)
    assert_allclose(assembly.matrix.toarray(), matrix + mass * reaction / C, atol=1e-12)
    assert_allclose(assembly.rhs, load, atol=1e-12)


@pytest.mark.parametrize("mass", ["consistent", "lumped"])
def test_many_triangles_give_the_solvers_equations(mass):
    insert = pb.Polygon([(0.4, 0), (0, 0.4), (-0.4, 0), (0, -0.4)])
    k, f, m = (pb.Regions(a, [(insert, b)]) for a, b in [(1, 9), (2, -3), (4, 5)])
    problem = pb.Problem(pb.Ellipse(1.5, 1), 0, conductivity=k, source=f, inertia=m)
    assembly = pb.fem.assemble(problem, 0.3)
    mesh = assembly.mesh
    corners = mesh.nodes[mesh.elements]
    inner = abs(corners.mean(axis=1)).sum(axis=1) < 0.4
    blocks = pb.fem.triangle_element(corners, np.where(inner, 9, 1), np.where(inner, -3, 2))
    matrix, load = pb.fem.scatter(mesh.elements, *blocks)
    assert_allclose(matrix.toarray(), assembly.matrix.toarray(), atol=1e-12)
    assert_allclose(load, assembly.rhs, atol=1e-12)

    M, _ = pb.fem.scatter(mesh.elements, pb.fem.triangle_mass(corners, np.where(inner, 5, 4), mass))
    pair = [pb.fem.eliminate(A, load, assembly.fixed, assembly.given)[0] for A in (matrix, M)]
    expected = eigh(pair[0].toarray(), pair[1].toarray(), eigvals_only=True)[:3]
    assert_allclose(pb.fem.modes(problem, mesh=mesh, count=3, mass=mass).eigenvalues, expected)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pb.fem.triangle_element(CORNERS.T, 1), "corners must have the shape"),
        (lambda: pb.fem.triangle_element([CORNERS, [(0, 0), (1, 1), (3, 3)]], 1), "triangle 1"),
        (lambda: pb.fem.triangle_element(CORNERS, [1, 2, 3]), "one for each triangle"),
        (lambda: pb.fem.triangle_element(CORNERS, -1), "k must not be negative"),
        (lambda: pb.fem.triangle_element(CORNERS, 1, np.nan), "^f "),
        (lambda: pb.fem.triangle_mass(CORNERS, -1), "C must not be negative"),
        (lambda: pb.fem.triangle_mass(CORNERS, 1, "diagonal"), "Unknown mass"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ValueError, match=words):
        call()
