"""The linear solver behind the front door: sparse LU, or multigrid for large systems."""

import logging
import os
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from pdebook._types import Array, Sparse

_MULTIGRID_FROM = 40_000  # unknowns


class SingularError(ValueError):
    def __str__(self) -> str:
        return (
            "The equations have no unique solution. Either the conductivity is zero in part of "
            "the domain (cut that part out), or a negative reaction is at a resonance (change it)."
        )


def factorise(matrix: Sparse) -> Callable[[Array], Array]:
    """Factorise once, and return a function that solves for any right-hand side."""
    diagonal = matrix.diagonal()
    if np.count_nonzero(matrix.data) == np.count_nonzero(diagonal) == len(diagonal):
        return lambda rhs: rhs / diagonal
    try:
        # Grids and meshes give a symmetric pattern, for which this ordering fills in least.
        factors = linalg.splu(
            sparse.csc_array(matrix),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.01,
            options={"SymmetricMode": True},
        )
    except RuntimeError:
        raise SingularError() from None
    return factors.solve


def compact(matrix: Sparse) -> Sparse:
    """The same matrix with 32-bit indices, which PyAMG needs and which save memory."""
    indices, starts = (
        part.astype(np.int32, copy=False) for part in (matrix.indices, matrix.indptr)
    )
    return sparse.csr_array((matrix.data, indices, starts), shape=matrix.shape)


def solve_linear(matrix: Sparse, rhs: Array) -> Array:
    """Solve matrix @ x = rhs to round-off, by whichever method suits the matrix."""
    return solver_for(matrix)(rhs)


def solver_for(matrix: Sparse) -> Callable[[Array], Array]:
    """The same for several right-hand sides, which share any factorisation."""
    size, factors = matrix.shape[0], cache(lambda: factorise(matrix))

    def solve(rhs: Array) -> Array:
        if size >= _MULTIGRID_FROM and matrix.nnz > 3.5 * size:  # a tridiagonal LU is optimal
            solution = _multigrid(matrix, rhs)
            if solution is not None:
                return solution
        solution = factors()(rhs)
        # A solution this much larger than its data is round-off, amplified by a singular matrix.
        scale = abs(matrix).sum(axis=1)
        if not abs(solution).max() * 1e-15 <= abs(rhs / scale).max():
            raise SingularError()
        return solution

    return solve


@cache  # once in a process
def _suggest_pyamg() -> None:
    # Not a warning, which a filter could turn into an error: nothing is wrong with the answer.
    logging.getLogger("pdebook").warning(
        "This large system is being solved by sparse LU. On large grids multigrid is faster, "
        "and needs the package PyAMG. Run: pip install pyamg (which may need a C++ "
        "compiler), or conda install -c conda-forge pyamg"
    )


def _multigrid(matrix: Sparse, rhs: Array) -> Array | None:
    """Krylov iteration with algebraic multigrid, or None if that is missing or misses round-off."""
    diagonal, sums = matrix.diagonal(), matrix @ np.ones(len(rhs))
    if (sums < -1e-9 * diagonal).any() or (diagonal <= 0).any():
        return None  # indefinite, as Helmholtz problems are
    try:
        import pyamg
    except ImportError:
        if not os.environ.get("TQDM_DISABLE"):  # a build wants no word about speed
            _suggest_pyamg()
        return None
    operator = sparse.csr_matrix(compact(matrix))
    hierarchy = pyamg.ruge_stuben_solver(
        operator,
        presmoother=("gauss_seidel", {"sweep": "forward"}),
        postsmoother=("gauss_seidel", {"sweep": "backward"}),
        max_coarse=500,
        coarse_solver="splu",
    )
    cycle = hierarchy.aspreconditioner()
    # The tolerance is relative, so take out the constant that fits best: an offset of 101325 Pa
    # would swamp a difference of 1 Pa. Rows that add up to zero do so only to round-off.
    sums[abs(sums) < 1e-14 * diagonal] = 0
    level = rhs @ (sums > 0) / sums.sum() if sums.sum() > 0 else 0.0
    # Scaled by the cycle, the residual estimates the error itself, whatever the rows' sizes.
    scaled = cycle @ (rhs - level * sums)
    size = np.linalg.norm(scaled)
    if size == 0:
        return np.full(len(rhs), level)
    with np.errstate(all="ignore"):
        solution, failed = linalg.gmres(
            cycle @ linalg.aslinearoperator(operator),
            scaled / size,
            rtol=1e-11,
            restart=20,
            maxiter=3,
        )
    return None if failed else level + solution * size
