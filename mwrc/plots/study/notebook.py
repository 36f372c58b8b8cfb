"""A study's mean GEE on a user's own axes."""

from typing import TYPE_CHECKING

from mwrc.contest.outcomes import OUTCOME_COLUMNS
from mwrc.contest.summary import summarise
from mwrc.plots import notebook
from mwrc.plots.study.means import draw_gee, of_best_method
from mwrc.table import Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def plot_study(table: "pd.DataFrame", ax: "Axes | None" = None) -> "Axes":
    """Draw each scheme's mean GEE against the SNR on `ax`, or on new axes, and return them.

    `table` comes from `solve_study`, whole or filtered, or from a study's parquet file of optima
    or of means. Of several methods, `global` is drawn. The ranges are 95 % confidence intervals,
    and a single SNR gives bars. A channel that cannot meet `min_rate` counts as a GEE of 0; where
    no channel can, the curve ends.
    """
    rows = of_best_method(notebook.as_table(table, ["scheme", "snr_db", "gee"], "solve_study"))
    if "channel" in rows:
        notebook.require_unique(rows, ["channel", "scheme", "snr_db"])
        rows = _means_of(rows)
    elif "gee_half_width_95" not in rows:
        raise ValueError("table lacks channel: pass a frame from mwrc.solve_study")
    return notebook.plot(draw_gee, rows, ax)


def _means_of(optima: Table) -> Table:
    """Each scheme at each SNR on its own, as a filter may have left it other channels."""
    points = []
    for scheme, own in optima.groups("scheme").items():
        for snr_db, rows in own.groups("snr_db").items():
            outcomes = {name: rows[name][:, None] for name in OUTCOME_COLUMNS if name in rows}
            point = summarise([outcomes], [scheme], rtol=0)
            if "gee_bit_per_joule" in rows:
                point = point.with_columns(gee_bit_per_joule=rows.gee_bit_per_joule.mean())
            points.append(point.with_columns(snr_db=snr_db, infeasible=point.outage == 1))
    return Table.stack(points)
