"""The figures of an asymmetric study."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.schemes import competes
from mwrc.plots import notebook
from mwrc.plots.about import About, describe_overall_winner
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel, next_to, with_outcome
from mwrc.plots.style import INFEASIBLE, LABELS, ON_A_BAR, SNR_LABEL, outlined
from mwrc.plots.wording import (
    counted,
    describe_floor,
    gee_axis,
    listed,
    three_digits,
)
from mwrc.settings.typed import Style
from mwrc.table import Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LOWEST_LABELLED_SHARE = 8  # in %
_EMS_OF_A_NAME = 4
_USERS = {1: ("#08519c", ""), 2: ("#9ecae1", "///"), 3: ("#f7f7f7", "...")}


def plot_study(table: "pd.DataFrame", ax: "Axes | None" = None) -> "Axes":
    """Draw each scheme's mean GEE against the SNR on `ax`, or on new axes, and return them.

    `table` comes from `solve_study`, whole or filtered, or from a study's parquet file of optima
    or of means. Of several methods, `global` is drawn. The ranges are 95 % confidence intervals,
    and a single SNR gives bars. A channel that cannot meet `min_rate` counts as a GEE of 0; where
    no channel can, the curve ends.
    """
    rows = _of_best_method(notebook.as_table(table, ["scheme", "snr_db", "gee"], "solve_study"))
    if "channel" in rows:
        notebook.require_unique(rows, ["channel", "scheme", "snr_db"])
        rows = _means_of(rows)
    elif "gee_half_width_95" not in rows:
        raise ValueError("table lacks channel: pass a frame from mwrc.solve_study")
    return notebook.plot(draw_gee, rows, ax)


def overview(*, style: Style, means: Table, study: About) -> tuple[bytes | str, ...]:
    """The files of the next five figures. Loading matplotlib takes longer than drawing one."""
    drawers = (gee, overall, wins, outage, shares)
    return tuple(file for draw in drawers for file in draw(style=style, means=means, study=study))


def gee(*, style: Style, means: Table, study: About) -> Files:
    best = _of_best_method(means)
    with Canvas(style) as canvas:
        draw_gee(canvas.panel, best)
        return _files(
            canvas,
            "Mean GEE",
            f"Problem (27) over {_source(best)}.",
            "The ranges are 95 % confidence intervals for independent channels (Student's t)."
            * bool(best.channels[0] > 1),
            "A channel in outage counts as a GEE of 0; where all are, a scheme is not drawn."
            * bool(best.outage.any()),
            describe_overall_winner(best, study.setup),
            means=best,
            study=study,
            is_empty=best.infeasible.all(),
        )


def overall(*, style: Style, means: Table, study: About) -> Files:
    best = _of_best_method(means)
    scale, label = gee_axis(best)
    with Canvas(style) as canvas:
        _draw_per_scheme(canvas.panel, best, best.gee_overall * scale)
        canvas.panel.ax.set(ylabel=f"Overall {label}", ylim=(0, None))
        return _files(
            canvas,
            "All bits over all energy",
            f"The bits of {_source(best)}, over all the energy that they take. Each channel is at "
            "its own optimum. One in outage draws only its circuit power, which can favour a "
            "scheme that fails on the costly channels.",
            "On one channel, this is its GEE." * bool(best.channels[0] == 1),
            describe_overall_winner(best, study.setup),
            means=best,
            study=study,
            is_empty=best.channels[0] == 1 or best.infeasible.all(),
        )


def wins(*, style: Style, means: Table, study: About) -> Files:
    best = _of_best_method(means)
    with Canvas(style) as canvas:
        draw_wins(canvas.panel, best)
        return _files(
            canvas,
            "Each scheme's wins",
            f"How often each scheme has the highest GEE, over {_source(best)}. Schemes that the "
            "solver's accuracy cannot tell apart split the win. The outer bound does not compete, "
            "and a channel that no scheme can serve counts for none.",
            "AF with the best decoders competes against its own choices, AF-SND and AF-IAN."
            * ({"af_best", "af_snd", "af_ian"} <= set(best.scheme)),
            means=best,
            study=study,
            is_empty=len(best.groups("snr_db")) == best.channels[0] == 1
            or not best.win_share.any(),
        )


def outage(*, style: Style, means: Table, study: About) -> Files:
    best = _of_best_method(means)
    has_floor = bool(describe_floor(study.setup.floor))
    with Canvas(style) as canvas:
        _draw_per_scheme(canvas.panel, best.with_columns(infeasible=False), 100 * best.outage)
        canvas.panel.ax.set(ylabel="Channels in outage (%)", **_percent_axis(best))
        if not has_floor:
            canvas.panel.note("No rate floor is set, so there is no outage")
        return _files(
            canvas,
            "Outage",
            "How often it is proven that a scheme cannot meet the rate floors, over "
            f"{_source(best)}.",
            "The study sets no min_rate, so no channel is in outage." * (not has_floor),
            "An unconverged solve is no such proof." * bool(best.not_converged.any()),
            means=best,
            study=study,
            is_empty=not best.outage.any(),
        )


def shares(*, style: Style, means: Table, study: About) -> Files:
    best = _of_best_method(means)
    by_scheme = best.groups("scheme")
    titles, columns = [LABELS[scheme] for scheme in by_scheme], 2 if len(by_scheme) == 4 else 3
    is_one_point = len(best) == len(by_scheme)
    with Canvas(
        style,
        [""] if is_one_point else titles,
        aspect=0.78,
        columns=columns,
        narrowest=12,
        sharex=True,
        sharey=True,
    ) as canvas:
        if is_one_point:
            draw_share_bars(canvas.panel, best)
        else:
            for panel, (scheme, rows) in zip(canvas.panels, by_scheme.items(), strict=True):
                draw_shares(panel, scheme, rows)
        return _files(
            canvas,
            "Each user's share of the rate",
            f"Each sender's mean rate over the mean sum rate, for {_source(best)}. Where several "
            "rate tuples have the best sum, the shares show only the one that the solver returned.",
            means=best,
            study=study,
            is_empty=np.isnan(best.share_1).all(),
        )


def alternating(*, style: Style, means: Table, study: About) -> Files:
    best, found = _of_best_method(means), means.where(method="alternating")
    both = best.with_columns(not_converged=best.not_converged + found.not_converged)
    ratio = found.gee / np.where(best.gee > 0, best.gee, np.nan)
    reached = {"_mean": ratio, "_worst": found.worst_ratio_to_global}
    titles = ["Mean over the channels", "Worst channel"]
    with Canvas(style, titles, aspect=0.76, sharex=True, sharey=True) as canvas:
        for panel, (suffix, share) in zip(canvas.panels, reached.items(), strict=True):
            _draw_per_scheme(panel, both, 100 * share, suffix=suffix)
            panel.ax.set(ylabel="Alternating GEE over global GEE (%)", **_percent_axis(best))
        return _files(
            canvas,
            "Alternating against global",
            "The share of the certified optimum that the paper's low-complexity method reaches, "
            "started from the best of a ladder of power levels. That start is our choice"
            + ", and AF-IAN never moves from it"
            * ("af_ian" in best.scheme)
            + ". The first panel shows the ratio of the means, and the second the lowest ratio "
            f"among the {best.channels[0]:,} channels.",
            means=both,
            study=study,
        )


def draw_gee(panel: Panel, means: Table) -> None:
    scale, label = gee_axis(means)
    _draw_per_scheme(panel, means, means.gee * scale, means.gee_half_width_95 * scale)
    panel.ax.set(ylabel=f"Mean {label}", ylim=(0, None))


def draw_wins(panel: Panel, means: Table) -> None:
    rivals = means.take(np.array([competes(scheme) for scheme in means.scheme]))
    if len(rivals):
        _draw_per_scheme(panel, rivals, 100 * rivals.win_share)
    else:
        panel.note("The study has no scheme but the bound")
        panel.record("snr_db", means.snr_db)
    panel.ax.set(ylabel="Channels on which it is best (%)", **_percent_axis(means))


def draw_shares(panel: Panel, scheme: str, means: Table) -> None:
    ax, snr_db, below = panel.ax, means.snr_db, np.zeros(len(means))
    # An area needs two neighbours with a rate; a lone SNR gets a bar.
    carries = np.isfinite(means.share_1)
    lone = carries & ~next_to(carries)
    bar_width = np.ptp(snr_db) / 20
    for user, (color, hatch) in _USERS.items():
        share, look = 100 * means[f"share_{user}"], outlined(color, hatch)
        ax.fill_between(snr_db, below, below + share, label=f"User {user}", **look)
        ax.bar(snr_db[lone], share[lone], bar_width, below[lone], **look)
        panel.record("snr_db", snr_db, **{f"{scheme}_user_{user}": share})
        below = below + share
    if means.infeasible.all():
        panel.note(INFEASIBLE)
    else:
        panel.shade_infeasible(snr_db, means.infeasible)
    panel.cross_out(snr_db, 100, means.not_converged)
    ax.set(xlabel=SNR_LABEL, ylabel="Share of the rate (%)", ylim=(0, 100))


def draw_share_bars(panel: Panel, means: Table) -> None:
    """At one SNR, a bar for each scheme."""
    below = np.zeros(len(means))
    for user, (color, hatch) in _USERS.items():
        share = 100 * means[f"share_{user}"]
        panel.ax.bar(
            range(len(means)), share, 0.8, below, label=f"User {user}", **outlined(color, hatch)
        )
        for place, scheme in enumerate(means.scheme):
            panel.record("snr_db", means.snr_db[:1], **{f"{scheme}_user_{user}": share[place]})
            if share[place] > _LOWEST_LABELLED_SHARE:
                middle = below[place] + share[place] / 2
                panel.ax.text(place, middle, f"{share[place]:.0f}", **ON_A_BAR)
        below = below + share
    panel.ax.set(ylabel="Share of the rate (%)", ylim=(0, 100))
    _name_bars(panel, means, below)


def _draw_per_scheme(
    panel: Panel, means: Table, y: Floats, spread: Floats | None = None, suffix: str = ""
) -> None:
    """Curves against the SNR, or bars if there is only one. `spread` is half a range's width."""
    ax = panel.ax
    y = np.where(means.infeasible, np.nan, y)
    if np.ptp(means.snr_db):
        panel.curves(means, "snr_db", y, suffix)
        ax.set_xlabel(SNR_LABEL)
    else:
        tops = y if spread is None else y + np.nan_to_num(spread)
        for place, scheme in enumerate(means.scheme):
            if np.isfinite(y[place]):
                look = panel.looks[scheme]
                ax.bar(place, y[place], **outlined(look.color, look.hatch))
                panel.label_bar(three_digits(y[place]), place, tops[place])
            panel.record("snr_db", means.snr_db[:1], **{scheme + suffix: y[place]})
        ax.margins(y=0.1)
        _name_bars(panel, means, y)
    if spread is None:
        return
    ranges = means.with_columns(low=y - spread, high=y + spread).groups("scheme")
    for place, (scheme, rows) in enumerate(ranges.items()):
        rows = rows.take(np.argsort(rows.snr_db))
        if np.ptp(means.snr_db):
            color = panel.looks[scheme].color
            ax.fill_between(rows.snr_db, rows.low, rows.high, color=color, alpha=0.15, lw=0)
        else:
            ax.plot([place] * 2, [*rows.low, *rows.high], "_-", color="#777777", markersize=8)
        panel.record(
            "snr_db", rows.snr_db, **{f"{scheme}_low": rows.low, f"{scheme}_high": rows.high}
        )


def _name_bars(panel: Panel, means: Table, heights: Floats) -> None:
    ax, labels = panel.ax, [panel.looks[scheme].label for scheme in means.scheme]
    for place in np.flatnonzero(means.infeasible):
        ax.annotate(
            INFEASIBLE, (place, 0), (0, 4), textcoords="offset points", rotation=90, ha="center"
        )
    panel.cross_out(range(len(means)), heights, means.not_converged)
    em = ax.xaxis.label.get_fontproperties().get_size_in_points() * ax.figure.dpi / 72
    letters = 8 if ax.bbox.width / len(means) > _EMS_OF_A_NAME * em else 5  # breaks AF-SND in two
    wrapped = [textwrap.fill(label, letters, break_long_words=False) for label in labels]
    ax.set_xticks(range(len(means)), wrapped)
    ax.set_xlim(-0.6, len(means) - 0.4)
    ax.grid(False, axis="x")


def _percent_axis(means: Table) -> dict[str, Any]:
    """Curves need room at both ends, and bars for their values."""
    return {"yticks": range(0, 101, 20), "ylim": (-3, 103) if np.ptp(means.snr_db) else (0, 110)}


def _of_best_method(rows: Table) -> Table:
    if "method" in rows:
        rows = rows.where(method="global" if "global" in rows.method else rows.method[0])
    return rows.with_columns(infeasible=rows.outage == 1) if "outage" in rows else rows


def _means_of(optima: Table) -> Table:
    """The columns that `draw_gee` needs, from a row per channel."""
    from scipy.special import stdtrit

    points = []
    for scheme, own in with_outcome(optima).groups("scheme").items():
        for snr_db, rows in own.groups("snr_db").items():
            count = len(rows)
            error = rows.gee.std(ddof=1) / np.sqrt(count) if count > 1 else np.nan
            point = {
                name: rows[name].mean() for name in ("gee", "gee_bit_per_joule") if name in rows
            }
            point |= {
                "scheme": scheme,
                "snr_db": snr_db,
                "gee_half_width_95": error * stdtrit(count - 1, 0.975),
                "infeasible": rows.infeasible.all(),
                "not_converged": rows.not_converged.sum(),
            }
            points.append(Table(point))
    return Table.stack(points)


def _files(
    canvas: Canvas, title: str, *sentences: str, means: Table, study: About, is_empty: Any = False
) -> Files:
    return canvas.files(
        f"{title} in study {study.name}",
        *sentences,
        _describe_starving(means),
        study.conditions(means.snr_db[0], set(means.scheme)),
        not_converged=means.not_converged.sum(),
        is_empty=is_empty,
    )


def _describe_starving(means: Table) -> str:
    shares = [
        f"{100 * rows.starved.sum() / (1 - rows.outage).sum():.3g} % for {LABELS[scheme]}"
        for scheme, rows in means.groups("scheme").items()
        if rows.starved.any() and competes(scheme)
    ]
    if not shares:
        return ""
    return (
        "The GEE does not reward fairness. Over all SNRs, the share of the optima that give some "
        f"user under 1 % of the sum rate is {listed(shares)}. A higher min_rate prevents that."
    )


def _source(means: Table) -> str:
    return f"{counted(int(means.channels[0]), 'channel')}, solved by the {means.method[0]} method"
