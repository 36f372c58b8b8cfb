"""Each method's error and bound against its work."""

from typing import Any

import numpy as np

from mwrc.model.system import System
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel
from mwrc.settings.typed import Style
from mwrc.solvers.methods import SYMMETRIC_METHODS
from mwrc.table import Table
from mwrc.wording.conditions import describe_systems
from mwrc.wording.numbers import quantity

_FLOOR = 1e-13
_LOOKS = {
    "exact": ("#000000", "o"),
    "dinkelbach": ("#7f3c8d", "s"),
    "alternating": ("#3969ac", "^"),
    "monotonic": ("#a0760b", "D"),
    "polyblock": ("#888888", "v"),
}


def error_against_work(
    *, style: Style, traces: Table, systems: dict[str, System], snr_db: float
) -> Files:
    by_scheme = traces.groups("scheme")
    stopped = {
        method
        for own in by_scheme.values()
        for method, rows in own.groups("method").items()
        if not rows.within_rtol[-1]
    }
    titles = style.schemes.pick(by_scheme).labels
    with Canvas(style, titles, aspect=0.8, sharex=True, sharey=True) as canvas:
        for panel, (scheme, own) in zip(canvas.panels, by_scheme.items(), strict=True):
            draw_traces(panel, scheme, own)
        canvas.panels[-1].key("true error")
        canvas.panels[-1].key("proven gap", linestyle=":", linewidth=1)
        return canvas.files(
            "Each method's error and bound against its work",
            "How far the best point lies below the optimum, and how far the proven upper bound "
            f"lies above that point, at an SNR limit of {quantity(snr_db, 'dB')} with "
            f"{describe_systems(systems)}. Values below {_FLOOR:g} are drawn there. Steps of "
            "different methods take different times.",
            *(f"{method} stopped short of its tolerance." for method in sorted(stopped)),
        )


def draw_traces(panel: Panel, scheme: str, traces: Table) -> None:
    optimum = traces.gee.max() or 1.0
    for method, rows in traces.groups("method").items():
        color, marker = _LOOKS[method]
        error = np.maximum(1 - rows.gee / optimum, _FLOOR)
        gap = np.maximum((rows.upper_bound - rows.gee) / optimum, _FLOOR)
        look: Any = {"color": color, "marker": marker, "markersize": 3}
        key = f"{method} ({SYMMETRIC_METHODS[method].counts})"
        panel.ax.plot(rows.iterations, error, **look, label=key)
        panel.ax.plot(rows.iterations, gap, ":", **look, markerfacecolor="white", linewidth=1)
        name = f"{scheme}_{method}"
        panel.record("steps", rows.iterations, **{f"{name}_error": error, f"{name}_gap": gap})
    panel.ax.set(xscale="log", xlabel="Work, in each method's own steps")
    panel.ax.set(yscale="log", ylabel="Relative to the optimal GEE")
    panel.ax.margins(0.04)
    panel.ax.minorticks_off()
