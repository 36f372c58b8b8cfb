"""The figures of a study's means over its channels."""

from typing import Any

import numpy as np

from mwrc.contest.winners import competing
from mwrc.model.horizons import horizon_of
from mwrc.model.schemes import Lineup
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel, next_to
from mwrc.plots.shares import INTERVALS, draw_share_curves, draw_share_marks
from mwrc.plots.study.per_scheme import draw_per_scheme, name_bars, percent_axis
from mwrc.plots.style import INFEASIBLE, ON_A_BAR, SNR_LABEL, outlined
from mwrc.plots.units import gee_unit
from mwrc.settings.typed import AboutStudy, Style
from mwrc.table import Table
from mwrc.wording.numbers import counted
from mwrc.wording.study import (
    describe_certainty,
    describe_conditions,
    describe_overall_winner,
    describe_starving,
)
from mwrc.wording.written import warn_of_wrong_means

_LOWEST_LABELLED_SHARE = 8  # in %
_USERS = {1: ("#08519c", ""), 2: ("#9ecae1", "///"), 3: ("#f7f7f7", "...")}


def overview(*, style: Style, means: Table, study: AboutStudy) -> tuple[bytes | str, ...]:
    """The files of the next five figures. Loading matplotlib takes longer than drawing one."""
    drawers = (gee, overall, wins, outage, shares)
    return tuple(file for draw in drawers for file in draw(style=style, means=means, study=study))


def gee(*, style: Style, means: Table, study: AboutStudy) -> Files:
    best = of_best_method(means)
    sentences = [
        "Each scheme's highest sum rate per watt consumed, within the power limits, over "
        f"{_source(best)}."
    ]
    if best.channels[0] > 1:
        sentences.append("The ranges are 95 % confidence intervals (Student's t).")
        sentences += describe_certainty(best, study)
    if best.outage.any() and not has_intervals(best):
        sentences.append("A scheme is not drawn where it cannot meet the floors.")
    elif best.outage.any():
        sentences.append(
            "A channel in outage counts as a GEE of 0; where all are, a scheme is not drawn."
        )
    with Canvas(style) as canvas:
        draw_gee(canvas.panel, best)
        return _files(
            canvas,
            _gee_label(best),
            *sentences,
            describe_overall_winner(best, study),
            means=best,
            study=study,
            is_empty=best.infeasible.all(),
        )


def overall(*, style: Style, means: Table, study: AboutStudy) -> Files:
    best = of_best_method(means)
    scale, unit = gee_unit(best)
    with Canvas(style) as canvas:
        draw_per_scheme(canvas.panel, best, best.gee_overall * scale)
        canvas.panel.label_y("Overall GEE", unit)
        canvas.panel.ax.set_ylim(0, None)
        return _files(
            canvas,
            "All bits over all energy",
            f"The bits of {_source(best)}, over all the energy that they take. Each channel is at "
            "its own optimum. One in outage consumes only its circuit power, which can favour a "
            "scheme that fails on the costly channels.",
            "On one channel, this is its GEE." if best.channels[0] == 1 else "",
            describe_overall_winner(best, study),
            means=best,
            study=study,
            is_empty=best.infeasible.all() or not has_intervals(best),
        )


def wins(*, style: Style, means: Table, study: AboutStudy) -> Files:
    best = of_best_method(means)
    with Canvas(style) as canvas:
        draw_wins(canvas.panel, best)
        return _files(
            canvas,
            "Each scheme's wins",
            f"How often each scheme has the highest GEE, over {_source(best)}. Schemes that the "
            "solver's accuracy cannot tell apart split the win. The outer bound does not compete, "
            "and a channel that no scheme can serve counts for none.",
            _describe_own_choices(study.schemes),
            means=best,
            study=study,
            is_empty=len(best.groups("snr_db")) == best.channels[0] == 1
            or not np.any(best.win_share > 0),
            is_in_answer=best.channels[0] == 1,
        )


def outage(*, style: Style, means: Table, study: AboutStudy) -> Files:
    best = of_best_method(means)
    has_floor = study.setup.has_floor
    with Canvas(style) as canvas:
        draw_outage(canvas.panel, best)
        if not has_floor:
            canvas.panel.note("No rate floor is set, so there is no outage")
        return _files(
            canvas,
            "Outage",
            "How often it is proven that a scheme cannot meet the rate floors, over "
            f"{_source(best)}.",
            INTERVALS if best.outage.any() and has_intervals(best) else "",
            "" if has_floor else "The study sets no min_rate, so no channel is in outage.",
            "An unconverged solve is no such proof." if best.not_converged.any() else "",
            means=best,
            study=study,
            is_empty=not best.outage.any() or study.switches.horizon.lets_traffic_wait,
            is_in_answer=best.channels[0] == 1,
        )


def shares(*, style: Style, means: Table, study: AboutStudy) -> Files:
    best = of_best_method(means)
    by_scheme = best.groups("scheme")
    titles, columns = style.schemes.pick(by_scheme).labels, 2 if len(by_scheme) == 4 else 3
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
            is_in_answer=is_one_point and best.channels[0] == 1,
        )


def alternating(*, style: Style, means: Table, study: AboutStudy) -> Files:
    best, found = of_best_method(means), means.where(method="alternating")
    both = best.with_columns(not_converged=best.not_converged + found.not_converged)
    ratio = found.gee / np.where(best.gee > 0, best.gee, np.nan)
    reached = {"_mean": ratio, "_worst": found.worst_ratio_to_global}
    titles = ["Mean over the channels", "Worst channel"]
    with Canvas(style, titles, aspect=0.76, sharex=True, sharey=True) as canvas:
        for panel, (suffix, share) in zip(canvas.panels, reached.items(), strict=True):
            draw_per_scheme(panel, both, 100 * share, suffix=suffix)
            panel.label_y("Alternating GEE over global GEE", "%")
            panel.ax.set(**percent_axis(best))
        return _files(
            canvas,
            "Alternating against global",
            "The share of the certified optimum that the paper's low-complexity method reaches, "
            "started from the best of a ladder of power levels. That start is our choice.",
            "AF-IAN never moves from it." if "af_ian" in best.scheme else "",
            "The first panel shows the ratio of the means, and the second the lowest ratio "
            f"among the {counted(int(best.channels[0]), 'channel')}.",
            means=both,
            study=study,
        )


def draw_gee(panel: Panel, means: Table) -> None:
    scale, unit = gee_unit(means)
    draw_per_scheme(panel, means, means.gee * scale, means.gee_half_width_95 * scale)
    panel.label_y(_gee_label(means), unit)
    panel.ax.set_ylim(0, None)


def draw_outage(panel: Panel, means: Table) -> None:
    if not (means.outage.any() and has_intervals(means)):
        draw_per_scheme(panel, means.with_columns(infeasible=False), 100 * means.outage)
        panel.ax.set(**percent_axis(means))
    elif np.ptp(means.snr_db):
        draw_share_curves(panel, means, "snr_db", means.outage)
        panel.ax.set_xlabel(SNR_LABEL)
    else:
        draw_share_marks(panel, means, means.outage)
        name_bars(panel, means.with_columns(infeasible=False), 100 * means.outage)
    panel.label_y("Channels in outage", "%")


def has_intervals(means: Table) -> bool:
    """Of its outage. One channel, or one schedule for all, is served or it is not."""
    return bool(horizon_of(means).has_outage(means.channels[0]))


def draw_wins(panel: Panel, means: Table) -> None:
    rivals = means.take(competing(panel.looks.schemes_of(means.scheme)))
    if np.isnan(means.win_share).all():
        panel.note("With long_term, no channel has a winner of its own")
        panel.record("snr_db", means.snr_db)
    elif len(rivals):
        draw_per_scheme(panel, rivals, 100 * rivals.win_share)
    else:
        panel.note("The study has no scheme but the bound")
        panel.record("snr_db", means.snr_db)
    panel.label_y("Channels on which it is best", "%")
    panel.ax.set(**percent_axis(means))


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
    panel.label_y("Share of the rate", "%")
    ax.set(xlabel=SNR_LABEL, ylim=(0, 100))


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
    panel.label_y("Share of the rate", "%")
    panel.ax.set_ylim(0, 100)
    name_bars(panel, means, below)


def of_best_method(rows: Table) -> Table:
    if "method" in rows:
        rows = rows.where(method="global" if "global" in rows.method else rows.method[0])
    return rows.with_columns(infeasible=rows.outage == 1) if "outage" in rows else rows


def _gee_label(means: Table) -> str:
    return f"{horizon_of(means).measure.capitalize()} GEE"


def _files(
    canvas: Canvas,
    title: str,
    *sentences: str,
    means: Table,
    study: AboutStudy,
    is_empty: Any = False,
    is_in_answer: Any = False,
) -> Files:
    conditions = describe_conditions(study, means.snr_db[0])
    return canvas.files(
        f"{title} in study {study.name}",
        *sentences,
        *warn_of_wrong_means(means, study.schemes),
        conditions=f"{describe_starving(means, study)} {conditions}".strip(),
        not_converged=means.not_converged.sum(),
        is_empty=is_empty,
        is_in_answer=is_in_answer,
    )


def _describe_own_choices(schemes: Lineup) -> str:
    choosers = [scheme for scheme in schemes if scheme.chooses_decoders]
    if not (choosers and {"af_snd", "af_ian"} <= set(schemes.names)):
        return ""
    return f"{choosers[0].named} competes against its own choices, AF-SND and AF-IAN."


def _source(means: Table) -> str:
    return f"{counted(int(means.channels[0]), 'channel')}, solved by the {means.method[0]} method"
