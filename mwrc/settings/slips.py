"""Values that are legal, so that the run goes on, but almost surely not what was meant."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from mwrc.model.grids import grid_values
from mwrc.model.hardware import BOLTZMANN
from mwrc.model.parameters import BY_NAME, RELAY, Parameter, shared_key
from mwrc.model.quantities import split_number
from mwrc.model.system import Setup
from mwrc.settings.config import Scenario, Study, Sweep
from mwrc.settings.floors import Floor
from mwrc.settings.listing import as_text, parameter_name
from mwrc.settings.places import absorption_slips
from mwrc.settings.schema import Settings
from mwrc.settings.study_checks import has_effect
from mwrc.settings.typed import Slip
from mwrc.settings.yaml_files import is_null

_ROOM_TEMPERATURE = 290.0  # in K
_FAR_BELOW = 0.01  # of k_B·T·B at room temperature, even a receiver in liquid helium has more
_LIKELY_NOT_WATTS = 10  # from here up, a radio's power is more likely in dBm or mW
_BETWEEN_THE_ENDS = {"step", "num", "spacing"}  # of a range
_SET_THE_NOISE = {"noise", "noise_user", "noise_relay", "link.bandwidth"}


def likely_slips(entries: Iterable[tuple[str, Any, str]]) -> Iterator[Slip]:
    for key, value, unit in entries:
        name = parameter_name(key)
        if name in BY_NAME and (usual := BY_NAME[name].usual):
            low, high, why = usual
            numbers = np.ravel(_numbers(value))
            typical = np.median(numbers[numbers != 0]) if numbers.any() else 0
            is_normalised = name == "bandwidth" and typical == 1
            if typical and not (low <= typical <= high or is_normalised):
                shown = f"{as_text(value)} {unit}".strip()
                yield Slip(key, f"= {shown} {why}")


def system_slips(
    settings: Settings,
    scenarios: Mapping[str, Scenario],
    studies: Mapping[str, Study],
    sweeps: Mapping[str, Sweep],
) -> Iterator[Slip]:
    """Slips that no single value shows. Each is named where it was typed, not where inherited."""
    for name, scenario in scenarios.items():
        yield from _noise_below_thermal(f"scenarios.{name}", scenario.setup)
    for name, study in studies.items():
        keys = settings.asymmetric[name]
        if _SET_THE_NOISE & keys.parameters().keys():
            yield from _noise_below_thermal(f"asymmetric.{name}", study.setup)
        yield from absorption_slips(f"asymmetric.{name}", study.setup, study.schemes)
        if keys.inherits_its_gain(study.setup):
            yield Slip(
                f"asymmetric.{name}.link",
                "has no frequency, so it takes gain_db = "
                f"{study.setup['link.gain_db']:g} dB from scenario {keys.scenario}. "
                "Give frequency or gain_db.",
            )
    for name, sweep in sweeps.items():
        setup, schemes = sweep.variation.at_corners(), sweep.variation.schemes
        for key in (key for key in sweep.variation.vary if key.startswith(("hardware.", RELAY))):
            if not has_effect(key, setup, schemes, modelled=False):
                yield Slip(f"sweeps.{name}.vary.{key}", "has no effect on any of the schemes here.")
        if not any(absorption_slips("", sweep.base.setup, sweep.base.schemes)):
            yield from absorption_slips(f"sweeps.{name}.fixed", setup, schemes)
        swept = [*sweep.variation.vary, *settings.sweeps[name].fixed]
        if _SET_THE_NOISE & {*map(shared_key, swept)}:
            yield from _noise_below_thermal(f"sweeps.{name}", sweep.variation.at_corners())


def powers_without_unit(
    as_typed: Mapping[str, Any],
    scenarios: Mapping[str, Scenario],
    studies: Mapping[str, Study],
    sweeps: Mapping[str, Sweep],
) -> Iterator[Slip]:
    """Only where there is a link. Other systems are normalised, and their powers have no unit."""
    setups = {
        "scenarios": {name: scenario.setup for name, scenario in scenarios.items()},
        "asymmetric": {name: study.setup for name, study in studies.items()},
        "sweeps": {name: sweep.base.setup for name, sweep in sweeps.items()},
    }
    for section, by_name in setups.items():
        for name in (name for name, setup in by_name.items() if setup.link):
            yield from _bare_powers(f"{section}.{name}", as_typed[section][name])


def _bare_powers(place: str, typed: Any, parameter: Parameter | None = None) -> Iterator[Slip]:
    """What stands under a parameter's key is its value too: by scheme, or the ends of a range."""
    if isinstance(typed, dict):
        for key in (key for key in typed if key not in _BETWEEN_THE_ENDS):
            owner = parameter or BY_NAME.get(parameter_name(key))
            yield from _bare_powers(f"{place}.{key}", typed[key], owner)
        return
    if is_null(typed) or not (parameter and parameter.usual and parameter.quantity.unit == "W"):
        return
    items = map(split_number, typed if isinstance(typed, list) else [typed])
    bare = max((number for number, unit in items if not unit), default=0)
    if _LIKELY_NOT_WATTS <= bare <= parameter.usual.high:  # a higher one has its own warning
        yield Slip(
            place,
            f"has {bare:g} without a unit, which is {bare:g} W. "
            "Add W if you mean that, or else dBm or mW.",
        )


def _noise_below_thermal(place: str, setup: Setup) -> Iterator[Slip]:
    if not setup.link:
        return
    temperature = setup.given.get("link.temperature", _ROOM_TEMPERATURE)
    for key in sorted(_SET_THE_NOISE & setup.given.keys() - {"link.bandwidth"}):
        share = np.min(setup[key] / (BOLTZMANN * temperature * setup.bandwidth))
        if share < _FAR_BELOW:
            yield Slip(
                f"{place}.{key}",
                f"lies {-10 * np.log10(share):.0f} dB below k_B·T·B, the thermal "
                "noise of the band. Is it a density? Give the power over the whole band, or remove "
                "it and give link.temperature: 290 K and link.noise_figure_db.",
            )


def _numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return grid_values(value, [value["num"] // 2])  # type: ignore[arg-type]
    items = value if isinstance(value, list) else [value]
    return max(floor.min_rate for floor in items) if isinstance(items[0], Floor) else items
