"""Random plates with holes, materials and conditions, at any scale, for the property tests.

PDEBOOK_EXAMPLES=300 runs each property that many times, on new cases each run.
"""

import os
from typing import NamedTuple

import numpy as np
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

import pdebook as pb

LONG = int(os.environ.get("PDEBOOK_EXAMPLES", 0))


def examples(count):
    return settings(
        max_examples=LONG or count,
        derandomize=not LONG,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


def numbers(low, high):
    """Hundredths, which often put a corner on a grid line."""
    return st.integers(round(100 * low), round(100 * high)).map(lambda n: n / 100)


class Frame(NamedTuple):
    """Moves a point p to scale * (turn @ p + shift), and adds an offset to the solution."""

    turn: tuple = ((1, 0), (0, 1))
    scale: float = 1.0
    shift: tuple = (0, 0)
    offset: float = 0.0

    def __call__(self, points):
        return self.scale * (np.asarray(points) @ np.transpose(self.turn) + self.shift)


class Blob(NamedTuple):
    kind: str
    centre: tuple
    sizes: tuple

    def shape(self, frame, name):
        if self.kind == "round":
            a, b = frame.scale * abs(np.array(frame.turn)) @ self.sizes
            return pb.Ellipse(a, b, frame(self.centre), name)
        corners = {
            "box": [(-1, -1), (1, -1), (1, 1), (-1, 1)],
            "slanted": [(-1, -0.8), (0.9, -1), (1, 0.6), (-0.3, 1), (-0.9, 0.5)],
        }[self.kind]
        names = (
            [name] * len(corners) if name != "outer" else ["a", "b", "c", "d", "a"][: len(corners)]
        )
        return pb.Polygon(frame(self.centre + np.multiply(corners, self.sizes)), names)


class Plate(NamedTuple):
    outer: Blob
    holes: list
    materials: list  # (blob, conductivity, source, start)
    conditions: list  # (kind, value), for the edges in alphabetical order
    source: float

    def problem(self, frame=Frame()):  # noqa: B008
        domain, s = self.outer.shape(frame, "outer"), frame.scale
        for index, hole in enumerate(self.holes):
            domain -= hole.shape(frame, f"hole {index}")
        boundary = {
            name: {
                "value": pb.Dirichlet(value + frame.offset),
                "convection": pb.Convection(3 / s, value + frame.offset),
                "flux": pb.Flux(value / s),
                "insulated": pb.Insulated(),
            }[kind]
            for name, (kind, value) in zip(sorted(domain.edges), self.conditions, strict=False)
        }
        shapes = [blob.shape(frame, "region") for blob, *_ in self.materials]

        def datum(default, column, factor=1, offset=0):
            values = [factor * material[column] + offset for material in self.materials]
            default = factor * default + offset
            return pb.Regions(default, zip(shapes, values, strict=True)) if shapes else default

        return pb.Problem(
            domain,
            boundary,
            conductivity=datum(1, 1),
            source=datum(self.source, 2, 1 / s**2),
            capacity=1 / s**2,
            initial=datum(0, 3, offset=frame.offset),
        )

    def points(self):
        """Spread over the plate, and crowded round its holes."""
        rng, domain = np.random.default_rng(0), self.problem().domain
        clouds = [
            blob.centre + rng.uniform(-reach, reach, (count, 2)) * blob.sizes
            for blob, reach, count in [
                (self.outer, 1, 300),
                *((hole, 3, 60) for hole in self.holes),
            ]
        ]
        points = np.vstack(clouds)
        return points[domain.contains(*points.T)]

    def made(self):
        """The exact total of the source."""
        domain, total = self.problem().domain.geometry, 0.0
        for blob, _, source, _ in reversed(self.materials):
            region = blob.shape(Frame(), "region").geometry
            total += source * (domain & region).area
            domain -= region
        return total + self.source * domain.area


def random_plate(seed, most_materials=2):
    """Hypothesis picks only the seed: its own cases are too much alike to cover this space."""
    rng = np.random.default_rng(seed)

    def number(low, high):
        return round(rng.uniform(low, high), 2)

    def blob(sizes):
        size, stretch = rng.choice(sizes), rng.choice([1, 1, 1, 0.6, 1.5, 0.2])
        kind = rng.choice(["round", "round", "box", "slanted"])
        return Blob(str(kind), (number(-0.8, 0.8), number(-0.6, 0.6)), (size, size * stretch))

    def material():
        k = rng.choice([0.001, 0.1, 1, 3, 30, 1000])
        return blob([0.005, 0.05, 0.11, 0.2, 0.35, 0.5]), k, number(-3, 3), number(-3, 3)

    while True:
        kind = str(rng.choice(["box", "round", "slanted"]))
        outer = Blob(kind, (0, 0), (number(0.8, 1.2), number(0.6, 0.9)))
        holes = [
            blob([0.002, 0.01, 0.04, 0.08, 0.1, 0.13, 0.2, 0.3]) for _ in range(rng.integers(3))
        ]
        materials = [material() for _ in range(rng.integers(most_materials + 1))]
        kinds = ["value", "convection", "flux", "insulated"]
        chosen = [rng.choice(kinds[:2]), *rng.choice(kinds, 5)]  # the first sets the level
        conditions = [(str(kind), number(-3, 3)) for kind in chosen]
        plate = Plate(outer, holes, materials, conditions, number(-3, 3))
        if plate.problem().domain.geometry.geom_type == "Polygon":  # in one piece
            return plate


seeds = st.integers(0, 2**32)
frames = st.builds(
    Frame,
    st.sampled_from([((-1, 0), (0, 1)), ((1, 0), (0, -1)), ((0, 1), (1, 0)), ((0, -1), (1, 0))]),
    st.sampled_from([1e-6, 0.37, 1, 1e4]),
    st.tuples(numbers(-99, 99), numbers(-99, 99)),
    st.sampled_from([0, 293.15, 101325]),
)
