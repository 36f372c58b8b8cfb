"""Break-even values as facts: how far a number may move before another scheme leads."""

from dataclasses import dataclass
from math import isnan, log

from mwrc.model.parameters import parameter_of
from mwrc.table import Table

# How far the search goes, each way. An exponent moves the gains far more than its own size says.
WIDEST_FACTOR, WIDEST_DB, WIDEST_FACTOR_OF_EXPONENT = 4, 10, 1.5
# How near the lead must be known to change, as a share of that range.
CONFIRMED_WITHIN = 0.0501  # 0.5 dB, or 7 %
FINEST = 0.0073  # 1 %. A level has steps of 0.1 dB
_SIDES = {"lower": ("winner_below", "holds_from"), "upper": ("winner_above", "holds_to")}


@dataclass(frozen=True)
class Crossing:
    key: str
    given: float
    value: float  # the nearest at which `winner` was found to lead
    winner: str
    holds_at: float  # the next value before it, at which the study's own leader still leads
    is_checked: bool  # on all channels; otherwise it is an estimate

    @property
    def is_sharp(self) -> bool:
        """Whether the lead changes within 1 % or 0.1 dB of the value."""
        if is_level(self.key):
            return round(abs(self.value - self.holds_at), 6) <= 0.1
        return round(abs(log(self.value / self.holds_at)), 6) <= log(1.0102)


def is_level(key: str) -> bool:
    """Whether the key moves by decibels, and not by factors."""
    return parameter_of(key).quantity.unit == "dB"


def offset(key: str, given: float, value: float) -> float:
    """How far `value` is from `given`: from −1 to 1 over the range of the search."""
    if is_level(key):
        return (value - given) / WIDEST_DB
    return log(value / given, _widest_factor(key))


def at_offset(key: str, given: float, share: float) -> float:
    return given + share * WIDEST_DB if is_level(key) else given * _widest_factor(key) ** share


def as_factor(key: str, given: float, value: float) -> float:
    """`value` over `given`. For a level, 3 dB more is twice as much."""
    return 10 ** ((value - given) / 10) if is_level(key) else value / given


def _widest_factor(key: str) -> float:
    return WIDEST_FACTOR_OF_EXPONENT if key == "channels.path_loss_exponent" else WIDEST_FACTOR


def crossings(break_even: Table) -> list[Crossing]:
    """All that were found, the closest first."""
    found = []
    for side, (winner, holds) in _SIDES.items():
        names = "key", "value", side, winner, holds, f"{side}_checked"
        rows = zip(*(break_even[name].tolist() for name in names), strict=True)
        found += [Crossing(*row) for row in rows if not isnan(row[2])]
    return sorted(found, key=lambda one: abs(offset(one.key, one.given, one.value)))
