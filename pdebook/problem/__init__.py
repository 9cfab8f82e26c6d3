"""What is asked: domains, boundary conditions, coefficients and the Problem that joins them."""

from pdebook.problem._conditions import (
    Convection,
    Dirichlet,
    Flux,
    Insulated,
    Neumann,
    Periodic,
    Radiation,
)
from pdebook.problem._data import Regions, Table
from pdebook.problem._domains import Interval, Shape
from pdebook.problem._problem import Problem
from pdebook.problem._shapes import Circle, Ellipse, Polygon, Rectangle

__all__ = [
    "Circle",
    "Convection",
    "Dirichlet",
    "Ellipse",
    "Flux",
    "Insulated",
    "Interval",
    "Neumann",
    "Periodic",
    "Polygon",
    "Problem",
    "Radiation",
    "Rectangle",
    "Regions",
    "Shape",
    "Table",
]
