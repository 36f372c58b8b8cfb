"""An axis along a swept parameter: in words, and in the unit that the user typed.

The data stay in SI units. Only the ticks and the label are in the user's.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from mwrc.model.arrays import Floats, Numbers
from mwrc.model.parameters import FLOOR_KEYS, PARAMETERS, shared_key
from mwrc.model.quantities import Choice
from mwrc.model.units import UNITS, from_si
from mwrc.plots.panel import Panel
from mwrc.plots.style import SNR_LABEL
from mwrc.plots.sweep.maps import Cells
from mwrc.table import Table
from mwrc.wording.numbers import number


@dataclass(frozen=True)
class ParameterAxis:
    key: str
    typed_unit: str = ""
    bandwidth: Numbers = None  # turns a floor into the bit rate that was typed

    def label(self, panel: Panel, axis: str, values: Floats) -> None:
        """`axis` is x or y."""
        values, parameter = np.unique(values), PARAMETERS[self.key]
        unit, typed = parameter.quantity.unit, self.typed_unit
        is_log = unit != "dB" and _is_logarithmic(values)
        panel.ax.set(**{f"{axis}scale": "log" if is_log else "linear"})
        is_floor = shared_key(self.key) in FLOOR_KEYS
        si_unit, factor = ("bit/s", self.bandwidth) if is_floor else (unit, 1)
        has_no_level = typed.startswith("dB") and values[0] <= 0
        if isinstance(choice := parameter.quantity, Choice):
            own = getattr(panel.ax, f"{axis}axis")
            own.set_ticks(values, [choice.name_of(value) for value in values])
        elif typed != unit and typed in UNITS.get(si_unit, ()) and not has_no_level:
            ends = from_si(values[[0, -1]] * factor, typed, si_unit)
            ticks = _ticks(ends[0], ends[1], is_log and not typed.startswith("dB"))
            places = [UNITS[si_unit][typed](tick) / factor for tick in ticks]
            own, unit = getattr(panel.ax, f"{axis}axis"), typed
            own.set_ticks(places, [number(tick, 6) for tick in ticks])
            own.set_ticks([], minor=True)
        elif len(values) == 1:
            panel.ax.set(**{f"{axis}ticks": values})
        words = f"{parameter.meaning} ({unit})" if unit else parameter.meaning
        panel.ax.set(**{f"{axis}label": SNR_LABEL if self.key == "snr_db" else words})


ParameterAxes: TypeAlias = Mapping[str, ParameterAxis]  # by key


def cells_of(panel: Panel, points: Table, axes: ParameterAxes) -> Cells:
    for name, axis in zip("xy", axes.values(), strict=True):
        axis.label(panel, name, points[axis.key])
    return Cells(panel, *(points[key] for key in axes))


def _ticks(low: float, high: float, is_log: bool) -> list[float]:
    from matplotlib.ticker import Locator, LogLocator, MaxNLocator

    slack = 1e-9 * (high - low)
    locators: list[Locator] = [MaxNLocator(6, steps=[1, 2, 2.5, 5, 10])]
    if is_log and low > 0:
        locators.insert(0, LogLocator(subs=[1] if high > 200 * low else [1, 2, 5], numticks=8))
    for locator in locators:
        found = locator.tick_values(low, high) if high > low else []
        if len(inside := [tick for tick in found if low - slack <= tick <= high + slack]) > 1:
            return inside
    return [low]


def _is_logarithmic(values: Floats) -> bool:
    if len(values) < 3 or values[0] <= 0:
        return False
    steps, factors = np.diff(values), np.diff(np.log(values))
    return bool(np.ptp(factors) / factors.mean() < np.ptp(steps) / steps.mean())
