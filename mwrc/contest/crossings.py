"""Break-even values as facts: how far a number may move before another scheme leads."""

from dataclasses import dataclass
from math import isnan, log

from mwrc.model.parameters import PARAMETERS
from mwrc.table import Table

# How far the search goes, each way.
WIDEST_FACTOR, WIDEST_DB = 4, 10


@dataclass(frozen=True)
class Crossing:
    key: str
    given: float
    value: float  # the nearest at which `winner` leads
    winner: str


def is_level(key: str) -> bool:
    """Whether the key moves by decibels, and not by factors."""
    return PARAMETERS[key].quantity.unit == "dB"


def offset(key: str, given: float, value: float) -> float:
    """How far `value` is from `given`: from −1 to 1 over the range of the search."""
    return (value - given) / WIDEST_DB if is_level(key) else log(value / given, WIDEST_FACTOR)


def at_offset(key: str, given: float, share: float) -> float:
    return given + share * WIDEST_DB if is_level(key) else given * WIDEST_FACTOR**share


def crossings(break_even: Table) -> list[Crossing]:
    """All that were found, the closest first."""
    found = [
        Crossing(*row)
        for value, winner in (("lower", "winner_below"), ("upper", "winner_above"))
        for row in zip(
            *(break_even[name].tolist() for name in ("key", "value", value, winner)), strict=True
        )
        if not isnan(row[2])
    ]
    return sorted(found, key=lambda one: abs(offset(one.key, one.given, one.value)))
