"""A figure's drawing on a user's own axes, from a pandas frame."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from mwrc.model.catalog import CATALOG
from mwrc.model.schemes import Lineup, Scheme
from mwrc.plots.panel import Panel, legend_entries
from mwrc.plots.style import Looks
from mwrc.table import Table
from mwrc.wording.numbers import listed

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def as_table(frame: "pd.DataFrame", needed: Iterable[str], maker: str) -> Table:
    return table_of(as_frame(frame, needed, maker))


def as_frame(frame: "pd.DataFrame", needed: Iterable[str], maker: str) -> "pd.DataFrame":
    """Checked, and with its index as columns. `maker` is the function that makes such frames."""
    if not hasattr(frame, "reset_index"):
        raise TypeError(f"table must be a frame from mwrc.{maker}, got {frame!r:.60}")
    frame = frame.reset_index(drop=not any(frame.index.names))
    if missing := [name for name in needed if name not in frame]:
        raise ValueError(f"table lacks {', '.join(missing)}: pass a frame from mwrc.{maker}")
    if frame.empty:
        raise ValueError("table has no rows")
    return frame


def table_of(frame: "pd.DataFrame") -> Table:
    # As lists, pandas's own types of text and flags become numpy's.
    return Table({str(name): np.array(frame[name].tolist()) for name in frame})


def require_unique(table: Table, keys: list[str]) -> None:
    """Several files joined without their names would be drawn as one curve."""
    if len(set(zip(*(table[key].tolist() for key in keys), strict=True))) < len(table):
        raise ValueError(
            f"table has several rows with the same {listed(keys)}: select one of them, or tell "
            "them apart by a column `scheme` or `method`"
        )


def plot(
    draw: Callable[[Panel, Table], object], table: Table, ax: "Axes | None", frame: "pd.DataFrame"
) -> "Axes":
    """`frame` is the user's, which may know the labels of written schemes."""
    written = [Scheme(name, label) for name, label in frame.attrs.get("labels", {}).items()]
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots()[1]
    ax.set_autoscaley_on(True)  # an earlier plot on these axes has fixed their top
    draw(panel := Panel(ax, Looks({}, Lineup([*CATALOG, *written]))), table)
    if entries := legend_entries([panel]):
        ax.legend(entries.values(), entries.keys())
    return ax
