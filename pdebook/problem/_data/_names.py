"""What the name of a function's argument, or of a SymPy symbol, stands for."""

import re

_VARIABLES = {
    **{name: name for name in "xytu"},
    "time": "t",
    "T": "u",
    "temperature": "u",
}

# Names that can only be coordinates. In the plane, each must also be in its usual place.
_ANY_AXIS = "_+|s|pos|position|point|coord|coordinate|dist|distance|depth"
_AXES = (
    rf"({_ANY_AXIS}|x|r|xi|radius)(s|x|i|_?\d+|_\w*)?",
    rf"({_ANY_AXIS}|y|z|eta|zeta|height|x(?=_?[12]))(s|y|z|i|j|_?\d+|_\w*)?",
)


def variable(name: str) -> str | None:
    """Which of x, y, t and u the name means, if any."""
    return _VARIABLES.get(name)


def is_coordinate(name: str, axis: int, dimension: int) -> bool:
    """Whether the name plainly means the coordinate along this axis."""
    patterns = _AXES if dimension == 1 else [_AXES[axis]]
    return any(re.fullmatch(pattern, name, re.IGNORECASE) for pattern in patterns)


def is_another_coordinate(name: str) -> bool:
    """Whether a name that is out of place means an angle, or the other axis."""
    return name.lower() in ("theta", "th", "phi", "angle") or is_coordinate(name, 0, 1)
