"""Every setting by its dotted key, for the page and for the search for slips."""

from collections.abc import Iterator
from typing import Any

from mwrc.settings.fields import Section
from mwrc.settings.ranges import RANGE_KEYS
from mwrc.settings.sweeps import SWEEPABLE

_LISTED = 8


def entries(value: Any, key: str = "", unit: str = "") -> Iterator[tuple[str, Any, str]]:
    """Each setting's key, its value and its unit."""
    if isinstance(value, Section):
        parsers = dict(value.parsers())
        not_drawn = hasattr(value, "fading") and not value.fading
        for name, inner in value:
            # How the work is split changes no result. Nor do the defaults of unused draws.
            if name != "chunk_size" and not (not_drawn and name not in value.model_fields_set):
                quantity = getattr(parsers.get(name), "quantity", parsers.get(name))
                yield from entries(
                    inner, f"{key}.{name}".lstrip("."), getattr(quantity, "unit", "")
                )
    elif isinstance(value, dict) and not isinstance(value.get("start"), float | int | str):
        for name in sorted(value):
            is_swept = key.endswith((".vary", ".fixed")) and name != "min_rate"
            yield from entries(
                value[name], f"{key}.{name}", SWEEPABLE[name].unit if is_swept else ""
            )
    elif value is not None:
        yield key, value, unit


def as_text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {as_text(value[key])}" for key in RANGE_KEYS if key in value)
    if not isinstance(value, list):
        return f"{value:.10g}" if isinstance(value, float) else str(value)
    items = [f"[{as_text(item)}]" if isinstance(item, list) else as_text(item) for item in value]
    if len(items) > _LISTED:
        return f"{items[0]}, {items[1]}, …, {items[-1]} ({len(items):,} values)"
    return ", ".join(items)
