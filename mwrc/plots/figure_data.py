"""What a figure plots, as CSV for pgfplots."""

import csv
import io

import numpy as np
from numpy.typing import ArrayLike

from mwrc.table import Table


class FigureData:
    """The x column, then a column per curve.

    Curves with the same x values share rows. Any other has rows of its own, and is `nan` in the
    rest, which pgfplots skips.
    """

    def __init__(self) -> None:
        self._by_x: dict[bytes, dict[str, ArrayLike]] = {}

    def add(self, x_name: str, x: ArrayLike, **curves: ArrayLike) -> None:
        self._by_x.setdefault(np.asarray(x).tobytes(), {x_name: x}).update(curves)

    def as_csv(self) -> str:
        columns = Table.stack(map(Table, self._by_x.values())).columns
        cells = (
            [f"{value:.10g}" for value in column.tolist()] if column.dtype.kind == "f" else column
            for column in columns.values()
        )
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([columns, *zip(*cells, strict=True)])
        return text.getvalue()

    def __bool__(self) -> bool:
        return bool(self._by_x)
