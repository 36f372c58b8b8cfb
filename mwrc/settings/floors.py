"""Floors and traffic: a bare number is in bit/s/Hz, and a bit rate is divided by the bandwidth."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from mwrc.model.parameters import BY_NAME, FLOOR_KEYS
from mwrc.model.quantities import BIT_RATE, Quantity, rounded, split_number

_PER_HZ = ("", "bit/s/Hz", "bits/s/Hz", "b/s/Hz", "bps/Hz")


class Floor(NamedTuple):
    """One of the two is 0. A bit rate stays one, as a sweep may vary the bandwidth."""

    min_rate: float
    min_bit_rate: float

    def __str__(self) -> str:
        return (
            f"{self.min_bit_rate:.10g} bit/s"
            if self.min_bit_rate
            else f"{self.min_rate:.10g} bit/s/Hz"
        )


@dataclass(frozen=True)
class FloorPerHz(Quantity):
    unit: str = BY_NAME["min_rate"].quantity.unit
    example: str = BY_NAME["min_rate"].quantity.example
    bandwidth: float | None = None

    def convert(self, given: Any) -> float:
        number, unit = _split(given)
        if unit in _PER_HZ:
            return rounded(number)
        if self.bandwidth is None:
            raise ValueError("needs a link with one bandwidth. Give it in bit/s/Hz instead.")
        return rounded(BIT_RATE.convert(given) / self.bandwidth)


def _split(given: Any) -> tuple[float, str]:
    number, unit = split_number(given)
    if "B" in unit[:2] and "it" not in unit:
        raise ValueError(f"has the unit {unit!r}, which means bytes. Write it like 2 Gbit/s.")
    return number, unit


def parse_floor(given: Any) -> Floor:
    if _split(given)[1] in _PER_HZ:
        return Floor(FloorPerHz()(given), 0.0)
    return Floor(0.0, BIT_RATE(given))


def split_floors(values: dict[str, Any]) -> dict[str, Any]:
    """With the `Floor` under either key, or each user's, as the two keys that a `Setup` has."""
    for key in FLOOR_KEYS:
        if (floors := values.get(key)) is not None:
            parts = floors if isinstance(floors, Floor) else map(list, zip(*floors, strict=True))
            values = values | dict(zip((key, "min_bit_rate"), parts, strict=True))
    return values
