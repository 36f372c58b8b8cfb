"""The units that a config may use. One that is easily typed for another, like mHz, is not here."""

from collections.abc import Callable, Mapping
from itertools import product
from typing import TypeAlias

import numpy as np

from mwrc.model.arrays import Floats

ToSi: TypeAlias = Callable[[float], float]
_PREFIXES = {
    "a": ("atto", 1e-18),
    "f": ("femto", 1e-15),
    "p": ("pico", 1e-12),
    "n": ("nano", 1e-9),
    **dict.fromkeys("uµμ", ("micro", 1e-6)),
    "m": ("milli", 1e-3),
    "c": ("centi", 1e-2),
    "d": ("deci", 1e-1),
    "k": ("kilo", 1e3),
    "M": ("mega", 1e6),
    "G": ("giga", 1e9),
    "T": ("tera", 1e12),
    "Ki": ("kibi", 2**10),
    "Mi": ("mebi", 2**20),
    "Gi": ("gibi", 2**30),
    "Ti": ("tebi", 2**40),
}
_TIMES = {"s": 1, "sec": 1, "second": 1, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}
_TIMES |= {"min": 60, "h": 3600, "hour": 3600, "day": 86400}
_LARGE = "k M G T Ki Mi Gi Ti"


def _unit(
    symbols: str, names: str, size: float, prefixes: str = "", zero: float = 0
) -> dict[str, ToSi]:
    """Every spelling of one unit. A name takes a plural, and either form of a prefix."""
    words = [name + plural for name in names.split() for plural in ("", "s")]
    factors = dict.fromkeys([*symbols.split(), *words], 1.0)
    for prefix in prefixes.split():
        name, factor = _PREFIXES[prefix]
        factors |= {prefix + unit: factor for unit in [*symbols.split(), *words]}
        factors |= {name + word: factor for word in words}
    return {unit: _linear(size * factor, zero) for unit, factor in factors.items()}


def _linear(size: float, zero: float) -> ToSi:
    return lambda number: (number - zero) * size


def _level(reference: float) -> ToSi:
    return lambda level: reference * 10 ** min(level / 10, 300)


def _per(units: dict[str, ToSi], below: Mapping[str, float]) -> dict[str, ToSi]:
    return {f"{a}/{b}": _linear(units[a](1) / below[b], 0) for a, b in product(units, below)}


def from_si(value: Floats, unit: str, si_unit: str) -> Floats:
    """In `unit`, one of `UNITS[si_unit]`."""
    to_si = UNITS[si_unit][unit]
    if unit.startswith("dB"):
        return 10 * np.log10(value / to_si(0))
    return (value - to_si(0)) / (to_si(1) - to_si(0))


_STEPS = ["step", "c-s", "c.-s.", "cs"]
_STEPS += [f"{a}{b}step" for a in ("conv", "conv.", "conversion") for b in ("-", " ", "", "/", "·")]
_JOULES = _unit("J", "joule", 1, "a f p n u µ μ m k")
# For each SI unit, the units of its kind.
UNITS: dict[str, dict[str, ToSi]] = {
    "": _unit("% percent", "", 0.01),
    "W": _unit("W VA", "watt", 1, "a f p n u µ μ m k M G")
    | _per(_JOULES, _TIMES)
    | {"dBW": _level(1), "dBm": _level(1e-3)},
    # A symbol or chip rate is the bandwidth of the complex baseband signal.
    "Hz": _unit("Hz Bd cps", "hertz baud", 1, "k M G T"),
    "bit/s": _unit("bps", "", 1, _LARGE)
    | _per(_unit("b", "bit", 1, _LARGE) | _unit("B", "byte octet", 8, _LARGE), _TIMES),
    "J/bit": _per(_JOULES, {"bit": 1, "b": 1}),
    "J/step": _JOULES | _per(_JOULES, dict.fromkeys((*_STEPS, "conv"), 1)),
    "J": _unit("J Ws", "joule", 1, "m k M") | _unit("Wh", "", 3600, "u µ μ m k"),
    "V": _unit("V", "volt", 1, "m"),
    "A": _unit("A", "amp ampere", 1, "p n u µ μ m"),
    "C": _unit("Ah", "", 3600, "u µ μ m"),
    "bit": _unit("b", "bit", 1),
    "K": _unit("K", "kelvin", 1, "m")
    | _unit("°K degK degreeK", "", 1)
    | _unit("°C ℃ degC degreeC celsius", "", 1, zero=-273.15)
    | _unit("°F degF degreeF fahrenheit", "", 5 / 9, zero=-459.67)
    | _unit("°R degR degreeR rankine", "", 5 / 9),
    "m": _unit("m", "meter metre", 1, "n u µ μ m c d k")
    | _unit("", "micron", 1e-6)
    | _unit("in inch inches", "", 0.0254)
    | _unit("thou", "", 0.0254 / 1000)
    | _unit("pt bp", "point", 0.0254 / 72)
    | _unit("", "pica", 0.0254 / 6)
    | _unit("ft foot feet", "", 0.3048)
    | _unit("yd", "yard", 0.9144)
    | _unit("mi", "mile", 1609.344),
}
