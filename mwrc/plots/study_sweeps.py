"""What only the sweep of a study has: the overall GEE, the outage and the starved share."""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.contest import competing, winner_and_margin
from mwrc.plots.about_sweep import AboutSweep
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.maps import record_map
from mwrc.plots.panel import Panel
from mwrc.plots.parameter_axes import cells_of
from mwrc.plots.style import outlined
from mwrc.plots.wording import listed, number
from mwrc.settings.typed import Style, Variation
from mwrc.table import Batches, Table

_FAILURES = {"outage": "In outage", "starved": "With a starved user"}
_LABEL = "Share of the channels (%)"


def service(*, style: Style, points: Batches, sweep: AboutSweep) -> Files:
    """A panel for the outage, and one for the starved share."""
    count, schemes = len(sweep.axes), sweep.variation.schemes
    rivals = np.compress(competing(schemes), schemes).tolist()
    draw = {1: _draw_curves, 2: _draw_map}.get(count, _draw_means)
    shown = {
        1: f"For each scheme, against {listed(sweep.axes)}:",
        2: "For the scheme with the highest mean GEE at each point:",
    }.get(count, "For each scheme, as a mean over all points:")
    columns = [f"{failure}_{scheme}" for failure in _FAILURES for scheme in rivals]
    with Canvas(style, list(_FAILURES.values()), aspect=0.8, sharex=True, sharey=True) as canvas:
        for panel, failure in zip(canvas.panels, _FAILURES, strict=True):
            draw(panel, points, sweep, failure, rivals)
        return sweep.files(
            canvas,
            points,
            ": outage and starved users",
            f"{shown} the channels on which it cannot meet the floors, and those on which its "
            "optimum gives some user under 1 % of the sum rate.",
            is_empty=not any(batch[name].any() for batch in points for name in columns),
        )


def of_winner(points: Table, name: str) -> Floats:
    """The winner's value in the columns `name`_{scheme}; NaN without a winner or such columns."""
    values = np.full(len(points), np.nan)
    for scheme in np.unique(points.winner):
        if f"{name}_{scheme}" in points:
            values = np.where(points.winner == scheme, points[f"{name}_{scheme}"], values)
    return values


def by_overall_gee(points: Table, variation: Variation) -> Table:
    """The points with the overall GEE in the place of the mean, and with its winners."""
    schemes = variation.schemes
    overall = {f"gee_{scheme}": points[f"gee_overall_{scheme}"] for scheme in schemes}
    first, best, margin = winner_and_margin(schemes, np.stack(list(overall.values()), axis=1))
    if "gee_bit_per_joule" in points:
        bandwidth = points.columns.get("link.bandwidth", np.asarray(variation.setup.bandwidth))
        overall["gee_bit_per_joule"] = best * bandwidth
    winner = np.where(best > 0, np.array(schemes)[first], "none")
    return points.with_columns(
        **overall, gee=best, margin=margin, winner=winner, winners=points.winners_overall
    )


def describe_other_winners(points: Batches) -> str:
    differing = size = 0
    for batch in points:
        pairs = zip(batch.winners.tolist(), batch.winners_overall.tolist(), strict=True)
        differing += sum({*mean.split()}.isdisjoint(overall.split()) for mean, overall in pairs)
        size += len(batch)
    return (
        f"The mean GEE and the overall GEE, which is all bits over all energy, name different "
        f"winners at {differing:,} of the {size:,} points. An outage draws only the circuit power, "
        "so the overall GEE can favour a scheme that fails on the costly channels."
    ) * bool(differing)


def _draw_curves(
    panel: Panel, points: Batches, sweep: AboutSweep, failure: str, schemes: list[str]
) -> None:
    drawn, (axis,) = sweep.thinned(points), sweep.axes.values()
    x = drawn[axis.key]
    axis.label(panel, "x", x)
    for scheme in schemes:
        curve = Table({"scheme": scheme, axis.key: x})
        panel.curves(curve, axis.key, 100 * drawn[f"{failure}_{scheme}"], f"_{failure}")
    panel.ax.set(ylabel=_LABEL, ylim=(-3, 103))


def _draw_map(
    panel: Panel, points: Batches, sweep: AboutSweep, failure: str, schemes: list[str]
) -> None:
    drawn = sweep.thinned(points)
    least = np.min([drawn[f"{failure}_{scheme}"] for scheme in schemes], axis=0)
    share = 100 * np.where(drawn.winner == "none", least, of_winner(drawn, failure))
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
