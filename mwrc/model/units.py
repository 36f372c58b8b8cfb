"""The units that a config may use. One that is easily typed for another, like mHz, is not here."""

from collections.abc import Callable
from itertools import product
from typing import TypeAlias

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


def _per_second(units: dict[str, ToSi]) -> dict[str, ToSi]:
    return {f"{unit}/{time}": units[unit] for unit, time in product(units, ("s", "sec", "second"))}


# For each SI unit, the units of its kind.
UNITS: dict[str, dict[str, ToSi]] = {
    "": _unit("% percent", "", 0.01),
    "W": _unit("W", "watt", 1, "a f p n u µ μ m k M G")
    | _per_second(_unit("J", "joule", 1, "f p n u µ μ m k"))
    | {"dBW": _level(1), "dBm": _level(1e-3)},
    "Hz": _unit("Hz", "hertz", 1, "k M G T"),
    "bit/s": _unit("bps", "", 1, _LARGE)
    | _per_second(_unit("b", "bit", 1, _LARGE) | _unit("B", "byte octet", 8, _LARGE)),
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
