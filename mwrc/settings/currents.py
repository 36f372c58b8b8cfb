"""Currents and charges, as data sheets give them. `hardware.supply` makes them powers and energies.

It works on the config's text, so all else knows only watts and joules. A current without a supply
is left as it is, and its key's parser refuses it.
"""

from collections.abc import Mapping
from typing import Any

from mwrc.model.parameters import BATTERIES, RELAY, chip_replaces_parts
from mwrc.model.quantities import BY_THE_VOLT, VOLTAGE, split_number
from mwrc.model.units import UNITS
from mwrc.settings.yaml_files import replaced_by
from mwrc.user_input import InputError


def with_supplies_applied(tree: Mapping[str, Any]) -> dict[str, Any]:
    """`tree` is a config whose entries have all that they inherit."""
    applied, studies = dict(tree), _section(tree, "asymmetric")
    for name, study in studies.items():
        _check_relay(name, study)
    if studies:
        applied["asymmetric"] = {name: _applied(own, "", own) for name, own in studies.items()}
    if sweeps := _section(tree, "sweeps"):
        applied["sweeps"] = {name: _of_sweep(sweep, studies) for name, sweep in sweeps.items()}
    return applied


def _of_sweep(sweep: Any, studies: dict[str, Any]) -> Any:
    if not isinstance(sweep, dict):
        return sweep
    study = studies.get(str(sweep.get("study")))
    return sweep | {
        key: _applied(sweep[key], "", study) for key in sweep.keys() & {"vary", "fixed"}
    }


def _applied(typed: Any, key: str, study: Any) -> Any:
    """`key` is the dotted one under which `typed` stands."""
    if isinstance(typed, dict):
        return {
            name: _applied(own, f"{key}.{name}".lstrip("."), study) for name, own in typed.items()
        }
    if isinstance(typed, list):
        return [_applied(own, key, study) for own in typed]
    if key not in BATTERIES and not key.removeprefix(RELAY).startswith("hardware."):
        return typed
    unit = "J" if key in BATTERIES else "W"
    volts = _supply(_section(study, "hardware"))
    if key.startswith(RELAY):
        volts = _supply(_section(_section(study, "relay"), "hardware")) or volts
    per_volt = _in_si(typed, BY_THE_VOLT[unit])
    if volts is None or per_volt is None:
        return typed
    return f"{1000 * volts * per_volt:.13g} m{unit}"


def _check_relay(name: str, study: Any) -> None:
    """The relay has the users' parts by their power, so its own supply would not act on them."""
    own = _section(_section(study, "relay"), "hardware")
    replaced = {*own, *replaced_by(own)}
    if chip_replaces_parts(own.keys(), _section(study, "hardware").keys()):
        replaced.add("decoder")
    for part, typed in _section(study, "hardware").items():
        if "supply" in own and part not in replaced and _in_si(typed, "A") is not None:
            raise InputError(
                f"asymmetric.{name}.relay.hardware.supply: needs the relay's own current for "
                f"each part that is given as one. Add relay.hardware.{part}."
            )


def _section(owner: Any, key: str) -> dict[str, Any]:
    """The schema reports one that is no mapping."""
    section = owner.get(key) if isinstance(owner, Mapping) else None
    return section if isinstance(section, dict) else {}


def _supply(hardware: dict[str, Any]) -> float | None:
    try:
        return VOLTAGE(hardware.get("supply"))
    except ValueError:
        return None


def _in_si(typed: Any, si_unit: str) -> float | None:
    """None unless it is typed in a unit of that kind."""
    try:
        number, unit = split_number(typed)
    except ValueError:
        return None
    return UNITS[si_unit][unit](number) if unit in UNITS[si_unit] else None
