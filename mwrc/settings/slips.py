"""Values that are legal, so that the run goes on, but almost surely not what was meant."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from mwrc.model.grids import grid_values
from mwrc.model.parameters import BY_NAME, RELAY, shared_key
from mwrc.settings.config import Scenario, Study, Sweep
from mwrc.settings.floors import Floor
from mwrc.settings.link_physics import NOISES, gains_above_one, link_slips, noise_below_thermal
from mwrc.settings.listing import as_text, parameter_name
from mwrc.settings.places import absorption_slips, position_slips
from mwrc.settings.schema import Settings
from mwrc.settings.studies import StudyKeys
from mwrc.settings.study_checks import has_effect
from mwrc.settings.typed import Fading, Slip, TypedGains

_SET_THE_NOISE = {*NOISES, "link.bandwidth", "link.temperature"}
# The global method adds 1e-10 to each bound for rounding, and needs as much again for its own gap.
LEAST_GLOBAL_RTOL = 2e-10


def likely_slips(entry: str, rows: Iterable[tuple[str, Any, str]]) -> Iterator[Slip]:
    for key, value, unit in rows:
        name = parameter_name(key)
        if name in BY_NAME and (usual := BY_NAME[name].usual):
            low, high, why = usual
            numbers = np.ravel(_numbers(value))
            typical = np.median(numbers[numbers != 0]) if numbers.any() else 0
            is_normalised = name == "bandwidth" and typical == 1
            if typical and not (low <= typical <= high or is_normalised):
                shown = f"{as_text(value)} {unit}".strip()
                yield Slip(key, f"= {shown} {why}", entry)


def system_slips(
    settings: Settings,
    scenarios: Mapping[str, Scenario],
    studies: Mapping[str, Study],
    sweeps: Mapping[str, Sweep],
) -> Iterator[Slip]:
    """Slips that no single value shows. Each is named where it was typed, not where inherited."""
    for name, scenario in scenarios.items():
        found = [*noise_below_thermal(scenario.setup), *_of_link(scenario)]
        yield from _inside(f"scenarios.{name}", found)
    for name, study in studies.items():
        keys = settings.asymmetric[name]
        known = _of_link(scenarios[keys.scenario]) if keys.scenario else []
        found = [slip for slip in _of_link(study) if slip not in known]
        yield from _inside(f"asymmetric.{name}", [*_of_study(study, keys), *found])
    for name, sweep in sweeps.items():
        yield from _inside(f"sweeps.{name}", _of_sweep(sweep, settings.sweeps[name].fixed))


def _inside(entry: str, slips: Iterable[Slip]) -> Iterator[Slip]:
    return (Slip(f"{entry}.{slip.key}", slip.problem, entry) for slip in slips)


def _is_modelled(entry: Scenario | Study) -> bool:
    return isinstance(entry, Scenario) or isinstance(entry.channels, Fading)


def _of_link(entry: Scenario | Study) -> list[Slip]:
    return list(link_slips(entry.setup, entry.lineup, modelled=_is_modelled(entry)))


def _of_study(study: Study, keys: StudyKeys) -> Iterator[Slip]:
    if _SET_THE_NOISE & keys.parameters().keys():
        yield from noise_below_thermal(study.setup)
    yield from absorption_slips(study.setup, study.lineup)
    yield from position_slips(study.setup)
    if isinstance(study.channels, TypedGains):
        highest = np.max(study.channels.rows, axis=0)
        yield from (Slip("channels", own) for own in gains_above_one(highest, study.setup))
    if keys.inherits_its_gain(study.setup):
        yield Slip(
            "link",
            "has no frequency, so it takes gain_db = "
            f"{study.setup['link.gain_db']:g} dB from scenario {keys.scenario}. "
            "Give frequency or gain_db.",
        )
    if keys.rtol is not None and keys.rtol < LEAST_GLOBAL_RTOL:
        yield Slip(
            "rtol",
            f"= {keys.rtol:g} is finer than the method global can prove, as its bounds have a "
            "margin of 1e-10 for rounding. Most solves will not converge. Give 1e-9 or more.",
        )


def _of_sweep(sweep: Sweep, fixed: Iterable[str]) -> Iterator[Slip]:
    setup, schemes, base = sweep.variation.at_corners(), sweep.variation.schemes, sweep.base
    for key in (key for key in sweep.variation.vary if key.startswith(("hardware.", RELAY))):
        if not has_effect(
            key, setup, schemes, modelled=isinstance(base, Study) and _is_modelled(base)
        ):
            yield Slip(f"vary.{key}", "has no effect on any of the schemes here.")
    if not any(absorption_slips(base.setup, base.lineup)):
        yield from (Slip(f"fixed.{s.key}", s.problem) for s in absorption_slips(setup, schemes))
    if _SET_THE_NOISE & {*map(shared_key, [*sweep.variation.vary, *fixed])}:
        yield from noise_below_thermal(setup, is_swept=True)
    known = _of_link(base)
    found = link_slips(setup, schemes, modelled=_is_modelled(base))
    yield from (slip for slip in found if slip not in known)


def _numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return grid_values(value, [value["num"] // 2])  # type: ignore[arg-type]
    items = value if isinstance(value, list) else [value]
    return max(floor.min_rate for floor in items) if isinstance(items[0], Floor) else items
