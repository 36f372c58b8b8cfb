"""Numbers, units and lists in a sentence."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from math import floor, inf, log10
from typing import TypeVar

import numpy as np

from mwrc.model.arrays import Floats, Numbers

Outcome = TypeVar("Outcome")
_PREFIXES = dict(zip(range(-8, 9), [*"yzafpnµm", "", *"kMGTPEZY"], strict=True))
_TIMES = {"s": 1.0, "min": 60.0, "hours": 3600.0, "days": 86400.0, "years": 365.25 * 86400}
_WITH_PREFIX = ("W", "Hz", "bit/s", "bit/J", "J/bit", "J/step")


def prefixed(value: float, unit: str) -> tuple[float, str]:
    """The size and the name of the multiple of `unit` in which `value` lies from 1 to 999.

    A time gets the longest unit of which it has at least two.
    """
    if unit == "s":
        return max((size, name) for name, size in _TIMES.items() if value >= 2 * size or size == 1)
    is_scaled = unit in _WITH_PREFIX and 0 < abs(value) < inf
    thousands = min(max(floor(log10(abs(float(f"{value:.4g}"))) / 3), -8), 8) if is_scaled else 0
    return 1000.0**thousands, _PREFIXES[thousands] + unit


def quantity(value: Numbers, unit: str) -> str:
    """One value, each user's if they differ, or each user's position."""
    if np.shape(value) in ((3, 2), (3, 3)):
        places = (", ".join(number(coordinate, 6) for coordinate in place) for place in value)
        return f"{', '.join(f'[{place}]' for place in places)} {unit}"
    values = np.ravel(value).tolist()
    values = values[:1] if len(set(values)) == 1 else values
    if unit in _WITH_PREFIX:
        shown = ((v, *prefixed(v, unit)) for v in values)
        return "/".join(f"{number(v / size, 4)} {name}" for v, size, name in shown)
    return f"{'/'.join(number(v, 6) for v in values)} {unit}".strip()


def number(value: float, digits: int = 3) -> str:
    """To so many significant digits, without an exponent where it is at most 999,999."""
    return f"{float(f'{value:.{digits}g}'):g}".replace("-", "−")


def three_digits(value: float) -> str:
    """A result, whose last zeros count: 37.0, and not 37."""
    return f"{value:#.3g}".removesuffix(".") if 0 < float(f"{value:.3g}") < 1000 else number(value)


def percent(share: float) -> str:
    """Only none is 0, and only all is 100."""
    if share < 1 and round(100 * share, 1) == 100:
        return "over 99.9 %"
    return f"{number(100 * share)} %"


def rounded_down(value: float) -> float:
    """To three digits. What can be served stays so when it is typed in as it was printed."""
    if value <= 0:
        return 0.0
    step = 10.0 ** (floor(log10(value)) - 2)
    return floor(value / step) * step


def decibels(gain: Numbers) -> str:
    return quantity(round(10 * log10(gain), 6), "dB")


def rate(per_hz: float, bandwidth: Numbers) -> tuple[float, str]:
    """A rate and its unit: a bit rate where there is a bandwidth."""
    return (per_hz * bandwidth, "bit/s") if bandwidth else (per_hz, "bit/s/Hz")


def efficiency(gee: float, bandwidth: Numbers) -> str:
    """A GEE in bit/Hz/J, shown in bit/J where there is a bandwidth."""
    return measured(gee * bandwidth, "bit/J") if bandwidth else measured(gee, "bit/Hz/J")


def measured(value: float, unit: str) -> str:
    """A result, to three digits in a handy unit."""
    size, unit = prefixed(value, unit)
    return f"{three_digits(value / size)} {unit}"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def spans(snr_db: Floats, outcomes: Sequence[Outcome]) -> list[tuple[Outcome, str]]:
    """Each run of equal outcomes along an ascending axis, and where it lies, in words."""
    found = []
    for outcome, run in groupby(zip(outcomes, snr_db.tolist(), strict=True), lambda pair: pair[0]):
        places = [number(snr, 4) for _, snr in run]
        where = f"at {places[0]} dB" if len(places) == 1 else f"from {places[0]} to {places[-1]} dB"
        found.append((outcome, where))
    return found
