"""Slips that show only in a number's text: a unit that is missing, or that has two meanings."""

from collections.abc import Iterator, Mapping
from statistics import median
from typing import Any, NamedTuple

from mwrc.model.parameters import BY_NAME, FLOOR_KEYS, PARAMETERS, RELAY, Parameter
from mwrc.model.quantities import Choice, split_number
from mwrc.model.setup import Setup
from mwrc.settings.extending import typed_in
from mwrc.settings.floors import parse_floor
from mwrc.settings.listing import parameter_name
from mwrc.settings.typed import Slip
from mwrc.settings.yaml_files import is_null

_LIKELY_NOT_WATTS = 10  # from here up, a radio's power is more likely in dBm or mW
_FAR_ABOVE_THE_OTHERS = 200


class Number(NamedTuple):
    value: float
    unit: str


class Typed(NamedTuple):
    """All numbers under one key: one, a list, or the ends and the step of a range."""

    key: str
    parameter: Parameter
    numbers: list[Number]
    step: list[Number]

    @property
    def bare(self) -> list[float]:
        return [number.value for number in self.numbers if not number.unit]


def typed_slips(
    as_typed: Mapping[str, Any], extended: Mapping[str, Any], setups: dict[str, dict[str, Setup]]
) -> Iterator[Slip]:
    """Each is named where it was typed, and concerns every entry that inherits it.

    `setups` are by section and name.
    """
    for section, by_name in setups.items():
        for name, setup in by_name.items():
            for typed in _typed_numbers("", extended[section][name]):
                if (
                    problem := _mixed(typed)
                    or _not_in_watts(typed, setup)
                    or _per_conversion(typed)
                ):
                    origin = typed_in(as_typed[section], name, typed.key)
                    yield Slip(f"{section}.{origin}.{typed.key}", problem, f"{section}.{name}")


def _typed_numbers(place: str, given: Any, parameter: Parameter | None = None) -> Iterator[Typed]:
    """What stands under a parameter's key is its value too, such as each scheme's."""
    is_range = isinstance(given, dict) and parameter and "stop" in given and "start" in given
    if isinstance(given, dict) and not is_range:
        for key, inner in given.items():
            owner = parameter or BY_NAME.get(parameter_name(key))
            yield from _typed_numbers(f"{place}.{key}".lstrip("."), inner, owner)
    elif parameter and not (is_null(given) or isinstance(parameter.quantity, Choice)):
        values = [given["start"], given["stop"]] if is_range else given
        step = _numbers_in(given.get("step", [])) if is_range else []
        yield Typed(place, parameter, _numbers_in(values), step)


def _numbers_in(given: Any) -> list[Number]:
    if isinstance(given, list):
        return [number for item in given for number in _numbers_in(item)]
    return [Number(*split_number(given))]


def _mixed(typed: Typed) -> str:
    """A unit at the end of a list looks as if it held for all of it."""
    numbers = typed.numbers + [step for step in typed.step if step.unit != "dB"]
    is_floor = parameter_name(typed.key) in FLOOR_KEYS
    meaning = parse_floor if is_floor else typed.parameter.quantity.convert
    for bare in (number.value for number in numbers if not number.unit):
        for unit in dict.fromkeys(number.unit for number in numbers if number.unit):
            if meaning(f"{abs(bare)} {unit}") != meaning(abs(bare)):
                is_read = f"{bare:g} {typed.parameter.quantity.unit}".strip()
                return (
                    f"mixes bare numbers and units. Its {bare:g} counts as {is_read}, and not as "
                    f"{bare:g} {unit}. Give each number its unit."
                )
    return ""


def _not_in_watts(typed: Typed, setup: Setup) -> str:
    usual, bare = typed.parameter.usual, max(typed.bare, default=0)
    if not (usual and typed.parameter.quantity.unit == "W" and 0 < bare <= usual.high):
        return ""  # a higher one has its own warning
    read = f"has {bare:g} without a unit, which is {bare:g} W."
    if setup.link and bare >= _LIKELY_NOT_WATTS:  # without a link, powers are normalised
        return f"{read} Add W if you mean that, or else dBm or mW."
    own = typed.key.removeprefix("vary.").removeprefix("fixed.")  # of a sweep
    if not _is_a_part(own):
        return ""
    fix = "Add W if you mean that, or else mW, or mA with hardware.supply."
    others = [setup[key] for key in setup.given if _is_a_part(key) and key != own and setup[key]]
    if others and bare >= _FAR_ABOVE_THE_OTHERS * median(others):
        return f"{read} That is {bare / median(others):,.0f} times the usual part here. {fix}"
    return f"{read} {fix}" if "hardware.supply" in setup.given else ""


def _is_a_part(key: str) -> bool:
    is_hardware = key in PARAMETERS and key.removeprefix(RELAY).startswith("hardware.")
    return is_hardware and PARAMETERS[key].quantity.unit == "W"


def _per_conversion(typed: Typed) -> str:
    if not any(number.unit.endswith("/conv") for number in typed.numbers):
        return ""
    return (
        "is per conv, which counts as per step. A data sheet may mean a whole conversion, of "
        "2^bits steps. If so, divide it by that. Then write it per step."
    )
