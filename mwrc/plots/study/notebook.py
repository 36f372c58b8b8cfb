"""A study's mean GEE on a user's own axes."""

from typing import TYPE_CHECKING

import numpy as np

from mwrc.contest.outcomes import IF_MISSING, OUTCOME_COLUMNS
from mwrc.contest.summary import summarise
from mwrc.model.catalog import CATALOG
from mwrc.model.horizons import EACH_CHANNEL, LONG_TERM
from mwrc.plots import notebook
from mwrc.plots.study.means import draw_gee
from mwrc.plots.style import Looks
from mwrc.solvers.methods import ASYMMETRIC_METHODS
from mwrc.table import Table
from mwrc.wording.numbers import counted, listed

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_BASIC = ["scheme", "snr_db", "gee"]


def plot_study(table: "pd.DataFrame", ax: "Axes | None" = None) -> "Axes":
    """Draw each scheme's mean GEE against the SNR on `ax`, or on new axes, and return them.

    `table` comes from `solve_study`, whole or filtered, or from a study's parquet file of optima
    or of means. The ranges are 95 % confidence intervals, and a single SNR gives bars. A channel
    that cannot meet `min_rate` counts as a GEE of 0; where no channel can, the curve ends.

    Rows of your own need `scheme`, `channel`, `snr_db` and `gee`, in bit/Hz/J. Give them a `scheme`
    or a `method` of their own, and they are drawn beside ours. Of our two methods, a scheme that
    has both is drawn by `global`.
    """
    frame = notebook.as_frame(table, _BASIC, "solve_study")
    if "channel" not in frame and "gee_half_width_95" not in frame:
        raise ValueError("table lacks channel: pass a frame from mwrc.solve_study")
    _require_values(frame, [*_BASIC, "channel"] if "channel" in frame else _BASIC)
    rows = notebook.table_of(_completed(_named_by_method(frame)))
    if "channel" in rows:
        notebook.require_unique(rows, ["channel", "scheme", "snr_db"])
        rows = _means_of(rows)
    else:
        rows = rows.with_columns(infeasible=rows.outage == 1 if "outage" in rows else False)
    return notebook.plot(draw_gee, rows, ax, table)


def _require_values(frame: "pd.DataFrame", names: list[str]) -> None:
    for name in names:
        if (gaps := frame[name].isna()).any():
            whose = (
                "" if name == "scheme" else f" of {listed(map(str, frame.scheme[gaps].unique()))}"
            )
            raise ValueError(f"table lacks {name} in {counted(gaps.sum(), 'row')}{whose}")


def _named_by_method(frame: "pd.DataFrame") -> "pd.DataFrame":
    """With one name for each curve in `scheme`."""
    if "method" not in frame:
        return frame
    is_global = frame.method == "global"
    is_outdone = (frame.method == "alternating") & frame.scheme.isin(frame.scheme[is_global])
    frame = frame[~is_outdone]
    # Rows without a method are the user's own too, if ours stand beside them.
    method = frame.method.fillna("own").astype(str)
    has_several = method.groupby(frame.scheme).transform("nunique") > 1
    labels = dict(zip(CATALOG.names, CATALOG.labels, strict=True))
    renamed = frame.scheme.replace(labels) + ", " + method
    is_ours = method.isin(ASYMMETRIC_METHODS)
    return frame.assign(scheme=renamed.where(has_several & ~is_ours, frame.scheme))


def _completed(frame: "pd.DataFrame") -> "pd.DataFrame":
    """Fill the gaps that rows with only the basic columns leave in the others."""
    filled = {}
    for name, default in (IF_MISSING | {"not_converged": 0}).items():
        if name in frame and not np.isnan(default):
            filled[name] = frame[name].where(frame[name].notna(), default).astype(type(default))
    if "gee_bit_per_joule" in frame and (gaps := frame.gee_bit_per_joule.isna()).any():
        bandwidths = (frame.gee_bit_per_joule / frame.gee).dropna()
        if not bandwidths.empty:
            if not np.allclose(bandwidths, bandwidths.iloc[0]):
                raise ValueError(
                    "table lacks gee_bit_per_joule in some rows, and has no one bandwidth"
                )
            own = frame.gee * bandwidths.iloc[0]
            filled["gee_bit_per_joule"] = own.where(gaps, frame.gee_bit_per_joule)
    return frame.assign(**filled)


def _means_of(optima: Table) -> Table:
    """Each scheme at each SNR on its own, as a filter may have left it other channels."""
    points = []
    horizon = LONG_TERM if "influence" in optima else EACH_CHANNEL  # all that such a file tells
    for scheme, own in optima.groups("scheme").items():
        for snr_db, rows in own.groups("snr_db").items():
            outcomes = {name: rows[name][:, None] for name in OUTCOME_COLUMNS if name in rows}
            point = summarise([outcomes], Looks({}).schemes_of([scheme]), 0, horizon)
            if "gee_bit_per_joule" in rows:
                point = point.with_columns(gee_bit_per_joule=rows.gee_bit_per_joule.mean())
            points.append(point.with_columns(snr_db=snr_db, infeasible=point.outage == 1))
    return Table.stack(points)
