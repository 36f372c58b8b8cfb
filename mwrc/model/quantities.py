"""Numbers as engineers type them, to floats in SI units."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

from mwrc.model.units import UNITS

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.ASCII)
_SMALLEST = 1e-30
BY_THE_VOLT = {"W": "A", "J": "C"}  # a power may be typed as a current, and an energy as a charge


def rounded(value: float) -> float:
    """Drop the last digits, in which 0.1 mW, 1e-4 and −10 dBm differ."""
    return float(f"{value:.13g}") + 0.0


def split_number(given: Any) -> tuple[float, str]:
    """The number and the unit that follows it."""
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise ValueError("must be one number.")
    text = str(given).strip().replace("−", "-").replace("–", "-")
    if not text:
        raise ValueError("has no value. Give one, or write null to remove the key.")
    if re.search(r"\d.*,.*,|\d[^,]*, ", text):
        items = ", ".join(item.strip() for item in text.split(","))
        if re.fullmatch(r"\d{1,3}(,\d{3})+[^,]*", text):  # they may mark thousands
            raise ValueError("has commas. Write a number without them, and a list in brackets.")
        raise ValueError(f"has commas. Put a list in brackets: [{items:.60}].")
    if re.search(r"\d,\d", text):
        raise ValueError(f"has a comma. For a decimal, write {text.replace(',', '.')!r}.")
    found = _NUMBER.fullmatch(re.sub(r"(?<=\d)_(?=\d)", "", text))
    if not found or not math.isfinite(float(found[1])):
        raise ValueError("must be a finite number, such as 0.5 or 1e-4.")
    return float(found[1]), found[2]


@dataclass(frozen=True)
class Quantity:
    """Parses one kind of quantity. A bare number is in `unit`."""

    unit: str
    example: str
    low: float = 0.0
    high: float = 1e30
    above_low: bool = False
    below_high: bool = False
    whole: bool = False
    percent: bool = True
    needs_unit: bool = False  # nobody means the SI unit by a bare number
    decibels_per_decade: int = 10  # where it is typed in dB

    def __call__(self, given: Any) -> float:
        value = self.convert(given)
        if value < self.low or (self.above_low and value == self.low):
            relation = "above" if self.above_low else "at least"
            raise ValueError(f"must be {relation} {self.low:g}, such as {self.example}.")
        if value > self.high or (self.below_high and value == self.high):
            relation = "below" if self.below_high else "at most"
            highest = "1 (100 %)" if self.high == 1 else f"{self.high:g}"
            raise ValueError(f"must be {relation} {highest}, such as {self.example}.")
        if 0 < value < _SMALLEST and self.unit != "dB":
            raise ValueError(f"is below {_SMALLEST:g}, too small to compute with.")
        if self.whole and value % 1:
            raise ValueError(f"must be a whole number, such as {self.example}.")
        return int(value) if self.whole else value

    def convert(self, given: Any) -> float:
        number, unit = split_number(given)
        if self.needs_unit and not unit:
            raise ValueError(f"needs its unit, such as {self.example}.")
        if not unit or unit == self.unit or (self.unit, unit) == ("dB", "dBi"):
            return rounded(number)
        if self.unit == "W" and unit.endswith("Hz") and "/" in unit:
            raise ValueError(
                "is a density, and a power is over the whole band: -174 dBm/Hz over 10 MHz is "
                "-104 dBm. For thermal noise, leave noise out, and give link.bandwidth, "
                "link.temperature: 290 K and link.noise_figure_db."
            )
        if self.unit in BY_THE_VOLT and unit in UNITS[BY_THE_VOLT[self.unit]]:
            raise ValueError(
                f"is in {unit}. That is for a study's battery and the parts of its hardware, and "
                "needs hardware.supply, such as 3 V."
            )
        known = UNITS.get(self.unit, {}) if self.unit or self.percent else {}
        if unit in known:
            return rounded(known[unit](number))
        alike = " or ".join(other for other in known if other.lower() == unit.lower())
        fix = f"Did you mean {alike}?" if alike else f"Write it like {self.example}."
        raise ValueError(f"cannot take the unit {unit!r}. {fix}")

    def positive(self) -> "Quantity":
        return replace(self, above_low=True)


@dataclass(frozen=True)
class Amplitude(Quantity):
    """A ratio of rms amplitudes, which may be typed as a level."""

    decibels_per_decade: int = 20

    def convert(self, given: Any) -> float:
        number, unit = split_number(given)
        unit = re.sub(r"[ _]?\(?rms\)?$", "", unit, flags=re.IGNORECASE) or unit
        if unit in ("dB", "dBc"):
            return rounded(10 ** min(number / self.decibels_per_decade, 300))
        return super().convert(f"{number} {unit}")


@dataclass(frozen=True)
class Choice(Quantity):
    """One of two names. Its value is the name's place, so that a sweep can vary it as a number."""

    names: tuple[str, ...] = ()

    def convert(self, given: Any) -> float:
        if (name := str(given).strip().lower()) not in self.names:
            raise ValueError(f"must be {' or '.join(self.names)}.")
        return float(self.names.index(name))

    def name_of(self, value: float) -> str:
        return self.names[int(value)]


POWER = Quantity("W", "0.1 mW, 1e-4 or -10 dBm")
ENERGY = Quantity("J", "7.2 Wh or 2400 mAh", above_low=True, needs_unit=True)
VOLTAGE = Quantity("V", "3 V", above_low=True)
FREQUENCY = Quantity("Hz", "25 GHz", above_low=True)
BIT_RATE = Quantity("bit/s", "50 Gbit/s")
ENERGY_PER_BIT = Quantity("J/bit", "5 pJ/bit")
ENERGY_PER_STEP = Quantity("J/step", "50 fJ/step")
BITS = Quantity("bit", "6 or 5.5", low=1, high=64)
EVM = Amplitude("", "8 % or -22 dB", high=100)
TEMPERATURE = Quantity("K", "323 K or 50 °C", above_low=True)
LENGTH = Quantity("m", "10 cm", above_low=True)
COORDINATE = Quantity("m", "-20 m, 0 or 1.5 km", low=-1e30)
ABSORPTION = Quantity("dB/km", "15 or 15 dB/km", high=1e6)
DECIBELS = Quantity("dB", "-65.8 or -65.8 dB", low=-300, high=300)
FACTOR = Quantity("", "3")
INEFFICIENCY = Quantity("", "4, for an amplifier of 25 % efficiency", percent=False)
SHARE = Quantity("", "0.062 or 6.2 %", high=1)
TOLERANCE = Quantity("", "1e-4", low=1e-12, high=0.5)
COUNT = Quantity("", "1000", low=1, high=1e12, whole=True, percent=False)
