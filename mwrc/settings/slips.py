"""Values that are legal, so that the run goes on, but almost surely not what was meant."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from mwrc.model.grids import grid_values
from mwrc.model.parameters import BY_NAME
from mwrc.settings.floors import Floor
from mwrc.settings.listing import as_text


def likely_slips(entries: Iterable[tuple[str, Any, str]]) -> Iterator[str]:
    for key, value, unit in entries:
        name = key.rpartition(".")[2]
        if name in BY_NAME and (usual := BY_NAME[name].usual):
            low, high, why = usual
            numbers = np.ravel(_numbers(value))
            typical = np.median(numbers[numbers != 0]) if numbers.any() else 0
            is_normalised = name == "bandwidth" and typical == 1
            if typical and not (low <= typical <= high or is_normalised):
                yield f"{key} = {as_text(value)} {unit}".strip() + f" {why}"


def _numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return grid_values(value, [value["num"] // 2])  # type: ignore[arg-type]
    items = value if isinstance(value, list) else [value]
    return max(floor.min_rate for floor in items) if isinstance(items[0], Floor) else items
