"""Where a scenario's power goes, and which component is most worth improving."""

import numpy as np

from mwrc.model.arrays import Numbers
from mwrc.model.system import System
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.components import HALVING, draw_budget, draw_ranking
from mwrc.plots.panel import with_outcome
from mwrc.settings.typed import Style
from mwrc.table import Table
from mwrc.wording.conditions import describe_floor
from mwrc.wording.numbers import quantity
from mwrc.wording.radios import FREE_RELAY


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
    drawn = system.phi * best.p_user, system.psi * best.p_relay
    amplifiers = [
        Table({"scheme": best.scheme, "part": part, "p_drawn": power})
        for part, power in zip(("users", "relay"), drawn, strict=True)
    ]
    with Canvas(style, aspect=0.52) as canvas:
        draw_budget(canvas.panel, best, Table.stack([circuits, *amplifiers]))
        return canvas.files(
            f"Power budget of scenario {scenario}",
            "What each scheme consumes at its highest GEE, with an SNR limit of "
            f"{quantity(best.snr_db, 'dB')}: the circuits, then the power amplifiers.",
            FREE_RELAY if system.psi == 0 else "",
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
