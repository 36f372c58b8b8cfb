"""Where a scenario's power goes, and which component is most worth improving."""

import numpy as np

from mwrc.model.arrays import Numbers
from mwrc.model.power import amplifier_powers
from mwrc.model.system import System
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel, with_outcome
from mwrc.plots.style import INFEASIBLE, in_order, outlined
from mwrc.plots.wording import describe_floor, quantity, three_digits
from mwrc.settings.typed import Style
from mwrc.table import Table

HALVING = (
    "The amplifiers get twice their efficiency, up to 100 %. The order is that of the mean over "
    "the schemes."
)
_PARTS = {
    "circuits": ("Circuits", "#c6dbef", ""),
    "lna": ("LNAs", "#08519c", ""),
    "mixer": ("Mixers", "#ffffff", ""),
    "lo_driver": ("LO drivers", "#252525", ""),
    "adc": ("ADCs", "#9ecae1", "///"),
    "dac": ("DACs", "#deebf7", "\\\\\\"),
    "decoder": ("Decoders", "#8c8c8c", ""),
    "users": ("Users' amplifiers", "#fdd0a2", "..."),
    "relay": ("Relay's amplifier", "#f16913", "xxx"),
    "amplifier": ("Amplifiers", "", ""),
}


def budget(
    *,
    style: Style,
    optima: Table,
    circuits: Table | None,
    scenario: str,
    systems: dict[str, System],
) -> Files:
    """`circuits` splits the circuit power by component, in a scenario that has hardware."""
    best = with_outcome(optima).where(snr_db=optima.snr_db.max())
    if circuits is None:
        rows = [(scheme, "circuits", system.p_circuit) for scheme, system in systems.items()]
        circuits = Table.from_rows(("scheme", "part", "p_drawn"), rows)
    system = next(iter(systems.values()))
    drawn = amplifier_powers(vars(system), best.p_user, best.p_relay)
    amplifiers = [
        Table({"scheme": best.scheme, "part": part, "p_drawn": power})
        for part, power in zip(("users", "relay"), drawn, strict=True)
    ]
    with Canvas(style, aspect=0.52) as canvas:
        draw_budget(canvas.panel, best, Table.stack([circuits, *amplifiers]))
        return canvas.files(
            f"Power budget of scenario {scenario}",
            "What each scheme draws at its highest GEE, with an SNR limit of "
            f"{quantity(best.snr_db, 'dB')}: the circuits, then the power amplifiers.",
            describe_floor(system.min_rate),
            not_converged=best.not_converged.sum(),
            is_empty=best.infeasible.all(),
        )


def ranking(
    *, style: Style, gains: Table, scenario: str, snr_db: float, min_rate: Numbers
) -> Files:
    with Canvas(style, aspect=0.62) as canvas:
        draw_ranking(canvas.panel, with_outcome(gains))
        return canvas.files(
            f"Components of scenario {scenario}, ranked",
            "How much the optimal GEE rises when one kind of component draws half its power, at an "
            f"SNR limit of {quantity(snr_db, 'dB')}, for three equal users. {HALVING}",
            describe_floor(min_rate),
            not_converged=np.sum(~gains.converged),
            is_empty=not gains.feasible.any(),
        )


def draw_budget(panel: Panel, optima: Table, budget: Table) -> None:
    """A bar for each row of `optima`, made of its scheme's rows in `budget`."""
    ax, totals = panel.ax, np.zeros(len(optima))
    for row, scheme in enumerate(optima.scheme):
        own = budget.where(scheme=scheme)
        powers = np.where(optima.infeasible[row], np.nan, own.p_drawn)
        panel.data.add("part", own.part, "W", **{scheme: powers})
        for part, power in zip(own.part, powers[np.isfinite(powers)], strict=False):
            label, color, hatch = _PARTS[part]
            ax.barh(row, power, 0.68, totals[row], label=label, **outlined(color, hatch))
            totals[row] += power
        text = INFEASIBLE if optima.infeasible[row] else three_digits(totals[row])
        panel.label_bar(text, totals[row], row, upright=False)
    panel.cross_out(totals, range(len(optima)), optima.not_converged)
    ax.set_yticks(range(len(optima)), [panel.looks[scheme].label for scheme in optima.scheme])
    ax.set(xlim=(0, 1.12 * totals.max() or 1), ylim=(len(optima) - 0.4, -0.6))
    ax.set_xlabel("Power drawn by all four nodes (W)")
    ax.grid(False, axis="y")


def draw_ranking(panel: Panel, gains: Table) -> None:
    ax, schemes, by_part = panel.ax, in_order(gains.scheme), gains.groups("part")
    parts = sorted(by_part, key=lambda part: by_part[part].relative_gain.mean())
    places = np.arange(len(parts))
    for index, scheme in enumerate(schemes):
        own = Table.stack(by_part[part].where(scheme=scheme) for part in parts)
        gain, look = np.where(own.infeasible, np.nan, 100 * own.relative_gain), panel.looks[scheme]
        heights = places + 0.6 * ((len(schemes) - 1) / 2 - index) / len(schemes)
        label = look.label + f" ({INFEASIBLE})" * bool(own.infeasible.all())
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
    ax.set_xlabel("Gain in GEE if these draw half the power (%)")
