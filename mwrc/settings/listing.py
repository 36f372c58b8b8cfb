"""Every setting by its dotted key, for the page and for the search for slips."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mwrc.model.parameters import BY_NAME, FLOOR_KEYS
from mwrc.model.quantities import Choice
from mwrc.settings.fields import Section
from mwrc.settings.ranges import RANGE_KEYS
from mwrc.settings.yaml_files import NAMED_SECTIONS

_LISTED = 8
_OTHER_UNITS = {"paths_snr_db": "dB", "width": "m", "total_width": "m"}


def by_entry(settings: Section) -> Iterator[tuple[str, Any]]:
    """Each scenario, sweep and study, and each other section, with its dotted key."""
    for section, keys in settings:
        if section in NAMED_SECTIONS:
            yield from ((f"{section}.{name}", keys[name]) for name in sorted(keys))
        else:
            yield section, keys


def entries(value: Any, key: str = "") -> Iterator[tuple[str, Any, str]]:
    """Each setting's key, its value and its unit."""
    if isinstance(value, Section):
        # How the work is split changes no result. Nor do the defaults of an unused model.
        unused = {"chunk_size", *getattr(value, "unused_defaults", ())}
        for name, inner in value:
            if name not in unused:
                yield from entries(inner, f"{key}.{name}".lstrip("."))
    elif isinstance(value, dict) and not isinstance(value.get("start"), float | int | str):
        for name in sorted(value):
            yield from entries(value[name], f"{key}.{name}")
    elif value is not None:
        name = parameter_name(key)
        unit = BY_NAME[name].quantity.unit if name in BY_NAME else _OTHER_UNITS.get(name, "")
        if name in BY_NAME and isinstance(choice := BY_NAME[name].quantity, Choice):
            value = ", ".join(map(choice.name_of, np.ravel(getattr(value, "grid", value))))
        yield key, value, "" if name in FLOOR_KEYS else unit  # a floor's text has its unit


def parameter_name(key: str) -> str:
    """The last part of a key, or the one before it where that is a scheme or a user."""
    *_, before, last = f".{key}".split(".")
    is_scheme = before == "p_circuit" and last not in RANGE_KEYS
    is_user = last in ("1", "2", "3") and before in BY_NAME
    return before if is_scheme or is_user else last


def as_text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {as_text(value[key])}" for key in RANGE_KEYS if key in value)
    if not isinstance(value, list):
        return f"{value:.10g}" if isinstance(value, float) else str(value)
    items = [f"[{as_text(item)}]" if isinstance(item, list) else as_text(item) for item in value]
    if len(items) > _LISTED:
        return f"{items[0]}, {items[1]}, …, {items[-1]} ({len(items):,} values)"
    return ", ".join(items)
