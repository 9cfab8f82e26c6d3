"""Where data may jump, and so where one material ends and the next begins."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pdebook._types import Array, Indices
from pdebook.problem._curves import Curve, Segment
from pdebook.problem._data import Data
from pdebook.problem._domains import Domain, Shape
from pdebook.problem._spacing import distinct
from pdebook.problem._splitting import sides, split


def points(interval: Domain, data: Sequence[Data]) -> Array:
    """The ends of an interval, and the points between them at which data may jump."""
    jumps = [x for datum in data for _, x in datum.corners.breaks]
    jumps += [x for datum in data for part in datum.corners.domains for x in part._box[:, 0]]
    start, stop = interval._box[:, 0]
    return distinct(np.clip([start, stop, *jumps], start, stop), interval._tolerance)


def curves(shape: Domain, data: Sequence[Data]) -> tuple[Curve, ...]:
    """The boundary of a shape and then the interfaces, which have the empty name."""
    assert isinstance(shape, Shape)
    (left, bottom), (right, top) = shape._box
    found = list(shape._curves)
    for datum in data:
        for region in datum.corners.domains:
            assert isinstance(region, Shape)
            found += [replace(curve, name="") for curve in region._curves]
        for axis, at in datum.corners.breaks:
            start, stop = ((at, bottom), (at, top)) if axis == 0 else ((left, at), (right, at))
            found.append(Segment(start, stop, ""))
    return tuple(found)


def trimmed(shape: Domain, uncut: Sequence[Curve]) -> list[Curve]:
    """Cut the curves where they meet, and drop the parts of interfaces that lie outside."""
    assert isinstance(shape, Shape)
    if all(curve.name for curve in uncut):
        return list(uncut)
    return [
        piece
        for piece in split(uncut, shape._tolerance)
        if piece.name or shape._inside(sides(piece, shape._tolerance)).all()
    ]


def materials_at(places: Array, data: Sequence[Data], loose: bool = False) -> Indices:
    """Number the places so that no data jump between those with the same number.

    Jumps that the grid does not follow count only if `loose`.
    """
    regions = [part for datum in data for part in datum.corners.domains]
    regions += [part for datum in data for part in datum.corners.loose_domains if loose]
    tests = [r._inside(places) if isinstance(r, Shape) else r._covers(places) for r in regions]
    tests += [places[:, axis] > at for datum in data for axis, at in datum.corners.breaks]
    materials = np.zeros(len(places), dtype=int)
    for passed in tests:
        materials = np.unique(2 * materials + passed, return_inverse=True)[1]
    return materials
