"""Array types, and the checks that every public argument passes."""

from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
# A field that takes a number, a list or an array, and holds an array once it is checked.
Numbers: TypeAlias = Any


def finite(name: str, value: Numbers) -> Floats:
    """Return a read-only float copy of `value`, or raise an error that names the argument."""
    try:
        if np.asarray(value).dtype.kind not in "iufO":
            raise TypeError
        array = np.array(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a real number or an array, got {value!r}") from None
    require(name, array, np.isfinite(array), "finite")
    array.flags.writeable = False
    return array


def non_negative(name: str, value: Numbers) -> Floats:
    array = finite(name, value)
    require(name, array, array >= 0, "at least 0")
    if np.signbit(array).any():  # -0.0 would turn a quotient into -inf
        return finite(name, np.abs(array))
    return array


def positive(name: str, value: Numbers) -> Floats:
    array = finite(name, value)
    require(name, array, array > 0, "above 0")
    return array


def require(name: str, array: Floats, holds: Flags, wanted: str) -> None:
    if not holds.all():
        index = np.argwhere(~holds)[0]
        place = f" at index {index.tolist()}" if index.size else ""
        value = np.broadcast_to(array, holds.shape)[tuple(index)]
        raise ValueError(f"{name} must be {wanted}, got {value}{place}")


def one_of(name: str, value: str, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}; got {value!r}")


def stopping_rule(rtol: float, max_iterations: int) -> None:
    if positive("rtol", rtol).ndim or rtol >= 1:
        raise ValueError(f"rtol must be one number between 0 and 1, got {rtol!r}")
    if positive("max_iterations", max_iterations).ndim or max_iterations % 1:
        raise ValueError(f"max_iterations must be one whole number, got {max_iterations!r}")


def flag(name: str, value: bool) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def common_shape(shapes: Mapping[str, tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listing = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(f"these shapes do not broadcast: {listing}") from None


def from_db(level_db: Numbers) -> Floats:
    # Unlike **, it does not round by the processor's vector unit, so a cluster's nodes agree.
    return np.float_power(10.0, np.asarray(level_db, dtype=np.float64) / 10)
