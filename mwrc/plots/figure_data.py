"""What a figure plots, as CSV for pgfplots, and the units of its columns."""

import csv
import io
import json
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from mwrc.model.parameters import PARAMETERS
from mwrc.table import Table

_UNITS = {key: parameter.quantity.unit for key, parameter in PARAMETERS.items()} | {"p_user": "W"}


class FigureData:
    """The x column, then a column per curve.

    Curves with the same x values share rows. Any other has rows of its own, and is `nan` in the
    rest, which pgfplots skips.
    """

    def __init__(self) -> None:
        self._by_x: dict[bytes, dict[str, ArrayLike]] = {}
        self._units: dict[str, str | Callable[[], str]] = {}

    def add(
        self, x_name: str, x: ArrayLike, unit: str | Callable[[], str], /, **curves: ArrayLike
    ) -> None:
        """`unit` is that of the curves, or gives it once the figure is drawn."""
        self._by_x.setdefault(np.asarray(x).tobytes(), {x_name: x}).update(curves)
        self._units |= {x_name: _UNITS.get(x_name, "")}
        self._units |= {name: _UNITS.get(name, unit) for name in curves}

    def as_csv(self) -> str:
        columns = Table.stack(map(Table, self._by_x.values())).columns
        cells = (
            [f"{value:.10g}" for value in column.tolist()] if column.dtype.kind == "f" else column
            for column in columns.values()
        )
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([columns, *zip(*cells, strict=True)])
        return text.getvalue()

    def units_as_json(self) -> str:
        units = {name: u if isinstance(u, str) else u() for name, u in self._units.items()}
        return json.dumps(units, indent=0) + "\n"

    def __bool__(self) -> bool:
        return bool(self._by_x)
