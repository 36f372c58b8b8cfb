"""How well a study's sweep serves the users: the outage and the starved share."""

import numpy as np

from mwrc.contest.winners import NO_WINNER
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel
from mwrc.plots.shares import INTERVALS, draw_share_curves
from mwrc.plots.style import outlined
from mwrc.plots.sweep.about import AboutSweep
from mwrc.plots.sweep.maps import record_map
from mwrc.plots.sweep.parameter_axes import cells_of
from mwrc.plots.sweep.points import of_winner
from mwrc.settings.typed import Style
from mwrc.table import Batches, Table
from mwrc.wording.numbers import listed, number
from mwrc.wording.study import STARVED
from mwrc.wording.traffic import aim_of

_SHARE = "Share of the channels"
_LABEL = f"{_SHARE} (%)"


def service(*, style: Style, points: Batches, sweep: AboutSweep) -> Files:
    """A panel for the outage, and one for the starved share. Given traffic starves no user."""
    count, schemes = len(sweep.axes), sweep.variation.schemes
    rivals = schemes.rivals.names
    draw = {1: _draw_curves, 2: _draw_map}.get(count, _draw_means)
    shown = {
        1: f"For each scheme, against {listed(sweep.axes)}:",
        2: "For the scheme with the highest GEE at each point:",
    }.get(count, "For each scheme, as a mean over all points:")
    setup = sweep.variation.at_corners()
    titles, subtitle = {"outage": "In outage"}, ": outage"
    shown += f" the channels on which it cannot {aim_of(setup)}"
    if not setup.has_traffic:
        titles["starved"] = "With a starved user"
        subtitle += " and starved users"
        shown += f", and those on which its optimum gives some user {STARVED}"
    occurring = [
        failure
        for failure in titles
        if any(batch[f"{failure}_{scheme}"].any() for batch in points for scheme in rivals)
    ]
    with Canvas(style, list(titles.values()), aspect=0.8, sharex=True, sharey=True) as canvas:
        for panel, failure in zip(canvas.panels, titles, strict=True):
            draw(panel, points, sweep, failure, rivals)
        return sweep.files(
            canvas,
            points,
            subtitle,
            f"{shown}.",
            INTERVALS if _has_intervals(sweep) else "",
            "With long_term, that is all channels or none."
            if sweep.variation.horizon.lets_traffic_wait
            else "",
            is_empty=not occurring,
            # Where all channels fail or none does, the main figure marks that.
            is_in_answer=sweep.variation.horizon.lets_traffic_wait
            or (sweep.channels == 1 and "starved" not in occurring),
        )


def _draw_curves(
    panel: Panel, points: Batches, sweep: AboutSweep, failure: str, schemes: list[str]
) -> None:
    drawn, (axis,) = sweep.thinned(points), sweep.axes.values()
    x = drawn[axis.key]
    axis.label(panel, "x", x)
    curves = Table.stack(
        drawn.select(axis.key, "channels", "independent_channels").with_columns(
            scheme=scheme, share=drawn[f"{failure}_{scheme}"]
        )
        for scheme in schemes
    )
    if _has_intervals(sweep):
        draw_share_curves(panel, curves, axis.key, curves.share, f"_{failure}")
    else:
        panel.curves(curves, axis.key, 100 * curves.share, f"_{failure}")
        panel.ax.set_ylim(-3, 103)
    panel.label_y(_SHARE, "%")


def _has_intervals(sweep: AboutSweep) -> bool:
    return len(sweep.axes) == 1 and sweep.has_outage


def _draw_map(
    panel: Panel, points: Batches, sweep: AboutSweep, failure: str, schemes: list[str]
) -> None:
    drawn = sweep.thinned(points)
    least = np.min([drawn[f"{failure}_{scheme}"] for scheme in schemes], axis=0)
    share = 100 * np.where(drawn.winner == NO_WINNER, least, of_winner(drawn, failure))
    cells_of(panel, drawn, sweep.axes).shade(share, _LABEL, top=100)
    record_map(panel, drawn, sweep.axes, "%", **{failure: share})


def _draw_means(
    panel: Panel, points: Batches, sweep: AboutSweep, failure: str, schemes: list[str]
) -> None:
    size = sum(map(len, points))
    for place, scheme in enumerate(schemes):
        look = panel.looks[scheme]
        share = 100 * sum(batch[f"{failure}_{scheme}"].sum() for batch in points) / size
        panel.ax.barh(look.label, share, **outlined(look.color, look.hatch))
        panel.label_bar(number(share), share, place, upright=False)
        panel.data.add("points", size, "%", **{f"{scheme}_{failure}": share})
    panel.ax.set(xlabel=_LABEL, xticks=range(0, 101, 20))
    panel.ax.set(xlim=(0, 115), ylim=(len(schemes) - 0.4, -0.6))
