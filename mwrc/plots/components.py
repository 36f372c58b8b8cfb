"""The bars of a power budget and the dots of a ranking, for scenarios and studies alike."""

import numpy as np

from mwrc.plots.panel import Panel
from mwrc.plots.style import INFEASIBLE, outlined
from mwrc.table import Table
from mwrc.wording.numbers import prefixed, three_digits

_FEW_WATTS = 0.1
HALVING = (
    "The amplifiers get twice their efficiency, up to 100 %. The order is that of the mean over "
    "the schemes."
)
_PARTS = {
    "circuits": ("Circuits", "#c6dbef", ""),
    "transmitter": ("Transmit chains", "#6baed6", "--"),
    "receiver": ("Receive chains", "#08306b", ""),
    "lna": ("LNAs", "#08519c", ""),
    "mixer": ("Mixers", "#ffffff", ""),
    "lo_driver": ("LO drivers", "#252525", ""),
    "adc": ("ADCs", "#9ecae1", "///"),
    "dac": ("DACs", "#deebf7", "\\\\\\"),
    "decoder": ("Decoders", "#8c8c8c", ""),
    "canceller": ("Cancellers", "#bcbddc", "||"),
    "users": ("Users' amplifiers", "#fdd0a2", "..."),
    "relay": ("Relay's amplifier", "#f16913", "xxx"),
    "amplifier": ("Amplifiers", "", ""),
}


def draw_budget(panel: Panel, optima: Table, budget: Table) -> None:
    """A bar for each row of `optima`, made of its scheme's rows in `budget`."""
    ax, totals = panel.ax, np.zeros(len(optima))
    most = max((np.nansum(rows.p_drawn) for rows in budget.groups("scheme").values()), default=0)
    size, unit = prefixed(most, "W") if most < _FEW_WATTS else (1.0, "W")
    for row, scheme in enumerate(optima.scheme):
        own = budget.where(scheme=scheme)
        powers = np.where(optima.infeasible[row], np.nan, own.p_drawn)
        panel.data.add("part", own.part, "W", **{scheme: powers})
        for part, power in zip(own.part, powers[np.isfinite(powers)] / size, strict=False):
            label, color, hatch = _PARTS[part]
            ax.barh(row, power, 0.68, totals[row], label=label, **outlined(color, hatch))
            totals[row] += power
        text = INFEASIBLE if optima.infeasible[row] else three_digits(totals[row])
        panel.label_bar(text, totals[row], row, upright=False)
    panel.cross_out(totals, range(len(optima)), optima.not_converged)
    ax.set_yticks(range(len(optima)), [panel.looks[scheme].label for scheme in optima.scheme])
    ax.set(xlim=(0, 1.12 * totals.max() or 1), ylim=(len(optima) - 0.4, -0.6))
    ax.set_xlabel(f"Power consumed by all four nodes ({unit})")
    ax.grid(False, axis="y")


def draw_ranking(panel: Panel, gains: Table) -> None:
    ax, schemes, by_part = panel.ax, panel.looks.in_order(gains.scheme), gains.groups("part")
    parts = sorted(by_part, key=lambda part: by_part[part].relative_gain.mean())
    places = np.arange(len(parts))
    for index, scheme in enumerate(schemes):
        own = Table.stack(by_part[part].where(scheme=scheme) for part in parts)
        gain, look = np.where(own.infeasible, np.nan, 100 * own.relative_gain), panel.looks[scheme]
        heights = places + 0.6 * ((len(schemes) - 1) / 2 - index) / len(schemes)
        label = panel.legend_label(scheme, own.infeasible)
        panel.line(scheme, gain, heights, linestyle="", marker=look.marker, label=label)
        panel.cross_out(gain, heights, own.not_converged)
        panel.data.add("part", parts[::-1], "%", **{scheme: gain[::-1]})
    if gains.infeasible.all():
        panel.note("No scheme can meet the floor")
    ax.set_yticks(places, [_PARTS[part][0] for part in parts])
    ax.set_yticks(places[:-1] + 0.5, minor=True)
    ax.tick_params(axis="y", which="both", length=0)
    ax.grid(False, axis="y")
    ax.grid(True, which="minor", axis="y")
    ax.margins(x=0.05)
    ax.set(xlim=(0, None), ylim=(-0.5, len(parts) - 0.5))
    ax.set_xlabel("Gain in GEE if these consume half the power (%)")
