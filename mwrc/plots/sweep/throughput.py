"""Each scheme's efficiency against its throughput, as a study's sweep raises a floor."""

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.grids import evenly_spread, grid_size
from mwrc.model.parameters import PARAMETERS, shared_key
from mwrc.model.quantities import Choice
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel
from mwrc.plots.sweep.about import AboutSweep
from mwrc.settings.typed import Style, Variation
from mwrc.table import Batches, Table, rows_at
from mwrc.wording.numbers import prefixed, quantity, rate
from mwrc.wording.traffic import aim_of

_MOST_POINTS, _MOST_MARKERS = 2000, 25


def against_throughput(*, style: Style, points: Batches, sweep: AboutSweep) -> Files:
    variation = sweep.variation
    floor = variation.varied_floors[0]
    drawn = _along(floor, points, variation)
    bandwidth = variation.setup.bandwidth
    if "link.bandwidth" in drawn:
        bandwidth = drawn["link.bandwidth"][0]
    lowest, highest = (quantity(*rate(end, bandwidth)) for end in drawn[floor][[0, -1]])
    has_traffic = shared_key(floor) == "traffic"
    sentences = [
        f"Each scheme's efficiency against its sum rate, for {floor} from {lowest} to {highest}.",
        "" if has_traffic else "A floor that the optimum meets anyway does not move its point.",
        f"A scheme has no point where it cannot {aim_of(variation.at_corners())}.",
        *(f"{key} is {_value(key, drawn[key][0])}." for key in variation.vary if key != floor),
    ]
    if sweep.has_outage:
        sentences += [
            "The sum rate is the mean over all channels, and the efficiency is all bits over all "
            "energy.",
            "A channel in outage delivers nothing, so a curve can turn back.",
        ]
    with Canvas(style) as canvas:
        measure = "Overall GEE" if sweep.has_outage else "GEE"
        # The outer bound is one for the GEE, and none for the sum rate at which that is reached.
        rivals = variation.schemes.rivals.names
        _draw(canvas.panel, drawn, floor, rivals, bandwidth, measure)
        is_empty = not drawn.feasible.any()
        subtitle = ": efficiency against throughput"
        return sweep.files(canvas, points, subtitle, *sentences, is_empty=is_empty)


def _along(floor: str, points: Batches, variation: Variation) -> Table:
    """The points at which every other varied key has its last value."""
    sizes = {key: grid_size(grid) for key, grid in variation.vary.items()}
    kept = [
        evenly_spread(size, _MOST_POINTS) if key == floor else [size - 1]
        for key, size in sizes.items()
    ]
    return rows_at(points, np.ravel_multi_index(np.ix_(*kept), [*sizes.values()]).ravel())


def _value(key: str, value: float) -> str:
    kind = PARAMETERS[key].quantity
    return kind.name_of(value) if isinstance(kind, Choice) else quantity(value, kind.unit)


def _draw(
    panel: Panel, points: Table, floor: str, schemes: list[str], bandwidth: float | None, name: str
) -> None:
    def in_handy_unit(column: str, unit: str, per_hz: str) -> tuple[Floats, str]:
        values = np.array([points[f"{column}_{scheme}"] for scheme in schemes])
        if bandwidth is None:
            return values, per_hz
        size, unit = prefixed(values.max() * bandwidth, unit)
        return values * bandwidth / size, unit

    rates, rate_unit = in_handy_unit("sum_rate", "bit/s", "bit/s/Hz")
    gees, gee_unit = in_handy_unit("gee_overall", "bit/J", "bit/Hz/J")
    for scheme, *curve in zip(schemes, rates, gees, strict=True):
        is_served, look = points[f"feasible_{scheme}"], panel.looks[scheme]
        x, y = np.where(is_served, curve, np.nan)
        label = panel.legend_label(scheme, points[f"outage_{scheme}"] == 1)
        every = -(-len(points) // _MOST_MARKERS)
        panel.line(scheme, x, y, label=label, marker=look.marker, markevery=every)
        panel.cross_out(x, y, is_served & ~points.converged)
        panel.data.add(floor, points[floor], rate_unit, **{f"{scheme}_sum_rate": x})
        panel.data.add(floor, points[floor], gee_unit, **{f"{scheme}_gee": y})
    panel.label_y(name, gee_unit)
    panel.ax.margins(x=0.04)
    panel.ax.set(xlabel=f"Sum rate ({rate_unit})", xlim=(0, None), ylim=(0, None))
