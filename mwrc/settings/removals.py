"""Refuse a null for a key that cannot stand in its place, as it would silently remove nothing."""

from collections.abc import Mapping
from typing import Any, get_args, get_origin

from mwrc.formulas.define import KEYS, PHASE_KEYS
from mwrc.model.catalog import CATALOG, SHIPPED_NAMES
from mwrc.settings.fields import Section
from mwrc.settings.ranges import RANGE_KEYS
from mwrc.settings.schema import Settings
from mwrc.settings.sweeps import SWEEPABLE
from mwrc.settings.yaml_files import NAMED_SECTIONS, is_null
from mwrc.solvers.methods import SYMMETRIC_METHODS
from mwrc.user_input import InputError, likely_fix


def refuse_idle_removals(tree: Mapping[str, Any], layer: Mapping[str, Any]) -> None:
    """`tree` has what the layers below hold."""
    schemes = [*CATALOG.names, *SHIPPED_NAMES]
    for written in (tree.get("schemes"), layer.get("schemes")):
        if isinstance(written, dict):
            schemes += written
    _check(tree, layer, (), schemes)


def _check(tree: Any, layer: Mapping[str, Any], place: tuple[str, ...], schemes: list[str]) -> None:
    below = tree if isinstance(tree, dict) else {}
    for key, value in layer.items():
        if isinstance(value, dict):
            _check(below.get(key), value, (*place, str(key)), schemes)
        elif is_null(value) and key not in below:
            # A key of the schema may have nothing below it yet, or be meant for an extended entry.
            is_by_scheme = place == ("figures", "colors") or place[2:] == ("p_circuit",)
            known = schemes if is_by_scheme else _keys_at(place)
            is_a_name = len(place) == 1 and place[0] in NAMED_SECTIONS
            if key not in known and (below or not is_a_name):
                fix = likely_fix(str(key), below or known, known)
                raise InputError(f"{'.'.join((*place, str(key)))} = null: unknown key. {fix}")


def _keys_at(place: tuple[str, ...]) -> list[str]:
    """Those that the schema allows there. Where it holds names, there are none."""
    if place[:1] == ("schemes",) and len(place) == 2:
        return list(KEYS)
    if place[:1] == ("schemes",) and len(place) == 4 and place[2] == "phases":
        return list(PHASE_KEYS)
    if place == ("solvers",):
        return list(SYMMETRIC_METHODS)
    if place[:1] == ("sweeps",) and place[2:3] in (("vary",), ("fixed",)):
        owner = "".join(f"{part}." for part in place[3:])
        inside = [key.removeprefix(owner) for key in SWEEPABLE if key.startswith(owner)]
        return list(
            dict.fromkeys([*inside, *(key.partition(".")[0] for key in inside), *RANGE_KEYS])
        )
    kind: Any = Settings
    for part in place:
        if get_origin(kind) is dict:
            kind = get_args(kind)[1]
        elif (section := _section_in(kind)) and part in section.model_fields:
            kind = section.model_fields[part].annotation
        else:
            return []
    if get_origin(kind) is dict:
        return []
    section = _section_in(kind)
    return section.known_keys() if section else list(RANGE_KEYS)


def _section_in(annotation: Any) -> type[Section] | None:
    """It may be optional."""
    options = (annotation, *get_args(annotation))
    return next(
        (own for own in options if isinstance(own, type) and issubclass(own, Section)), None
    )
