"""What it costs to guarantee every user a rate."""

import numpy as np

from mwrc.model.system import System
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel, with_outcome
from mwrc.plots.units import gee_unit
from mwrc.settings.typed import Style
from mwrc.table import Table
from mwrc.wording.conditions import describe_systems
from mwrc.wording.numbers import quantity


def trade_off(
    *, style: Style, floors: Table, scenario: str, systems: dict[str, System], snr_db: float
) -> Files:
    with Canvas(style) as canvas:
        draw_trade_off(canvas.panel, floors)
        return canvas.files(
            f"GEE against the guaranteed rate in scenario {scenario}",
            "The highest GEE at which every user gets at least this rate (min_rate), at an SNR "
            f"limit of {quantity(snr_db, 'dB')} with {describe_systems(systems)}.",
            "A curve is flat while its optimum meets the floor anyway. It ends at the most that "
            "the power limits allow: beyond that mark, the scheme is infeasible.",
            not_converged=np.sum(~floors.converged),
        )


def draw_trade_off(panel: Panel, floors: Table) -> None:
    """Each scheme's rows rise to the highest floor that it can meet."""
    scale, unit = gee_unit(floors)
    floors = with_outcome(floors).with_columns(gee=floors.gee * scale)
    panel.curves(floors, "min_rate", floors.gee)
    for scheme, rows in floors.where(feasible=True).groups("scheme").items():
        panel.mark_ends(scheme, rows.min_rate[-1:], rows.gee[-1:])
    panel.ax.margins(x=0.03)
    panel.ax.set(xlabel="Rate guaranteed to every user (bit/s/Hz)")
    panel.label_y("GEE", unit)
    panel.ax.set(xlim=(0, None), ylim=(0, None))
