"""Some points of a sweep: every scheme's optimum at each, and which scheme wins."""

import numpy as np

from mwrc.analyses.channels import as_gains, draw
from mwrc.analyses.columns import per_joule
from mwrc.analyses.study_means import starves
from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.contest import competing, leaders, winner_and_margin
from mwrc.model.grids import product_values
from mwrc.model.schemes import rate_scheme
from mwrc.model.system import Setup
from mwrc.settings.typed import Variation
from mwrc.solvers.maximize import maximize_gee
from mwrc.table import Column, Table


def solve_points(variation: Variation, rows: list[int], channels: Table | None = None) -> Table:
    """The points from `rows[0]` up to `rows[1]`. With `channels`, each is a study over them."""
    varied = product_values(variation.vary, np.arange(*rows))
    if channels is None:
        return _of_scenario(variation, varied, rows[1] - rows[0])
    return _of_study(variation, varied, rows[1] - rows[0], as_gains(channels))


def _setup_at(variation: Variation, varied: dict[str, Floats]) -> tuple[Setup, Floats | float]:
    others = {key: values for key, values in varied.items() if key != "snr_db"}
    return variation.setup.changed(others), varied.get("snr_db", variation.snr_db or 0.0)


def _of_scenario(variation: Variation, varied: dict[str, Floats], size: int) -> Table:
    setup, snr_db = _setup_at(variation, varied)
    optima = [
        maximize_gee(setup.system(s).network_at(snr_db), rate_scheme(s), **vars(variation.solver))
        for s in variation.schemes
    ]

    def field(name: str) -> Column:
        return np.stack([np.broadcast_to(getattr(best, name), size) for best in optima], axis=1)

    first, outcome = _outcome(variation, varied, field("gee"))
    return outcome.with_columns(
        **{name: field(name)[np.arange(size), first] for name in ("p_user", "p_relay")},
        converged=field("converged").all(axis=1),
        feasible=(field("feasible") & competing(variation.schemes)).any(axis=1),
        **_by_scheme("feasible", variation, field("feasible")),
    )


def _of_study(variation: Variation, varied: dict[str, Floats], size: int, gains: Floats) -> Table:
    # The axes are the points', the channels' and the users'.
    setup, snr_db = _setup_at(variation, {key: v[:, None, None] for key, v in varied.items()})
    if variation.fading:
        gains = draw(variation.fading, setup.mean_gain, setup["channels.k_factor_db"])
    every_point = np.broadcast_to(gains, (size, *gains.shape[-2:]))
    schemes, rtol = variation.schemes, variation.solver.rtol
    options = vars(variation.solver) | vars(variation.fairness)
    networks = (setup.system(scheme).network_over(every_point, snr_db) for scheme in schemes)
    optima = [maximize_gee(net, s, **options) for net, s in zip(networks, schemes, strict=True)]

    def field(name: str) -> Column:
        return np.stack([getattr(best, name) for best in optima], axis=1)

    def names(tied: Flags) -> list[str]:
        return [" ".join(np.compress(row, schemes)) or "none" for row in tied]

    gee, feasible = field("gee").mean(axis=2), np.asarray(field("feasible").any(axis=2))
    overall = field("rates").sum(axis=(2, 3)) / field("p_drawn").sum(axis=2)
    return _outcome(variation, varied, gee)[1].with_columns(
        winners=names(leaders(schemes, gee, field("upper_bound").mean(axis=2), rtol)),
        converged=field("converged").all(axis=(1, 2)),
        feasible=(feasible & competing(schemes)).any(axis=1),
        **_by_scheme("feasible", variation, feasible),
        **_by_scheme("outage", variation, (field("converged") & ~field("feasible")).mean(axis=2)),
        **_by_scheme("starved", variation, starves(field("rates")).mean(axis=2)),
        **_by_scheme("gee_overall", variation, overall),
        winners_overall=names(leaders(schemes, overall, overall * (1 + rtol), rtol)),
    )


def _outcome(
    variation: Variation, varied: dict[str, Floats], gee: Floats
) -> tuple[Integers, Table]:
    """The winner's place among the schemes, and the columns that all sweeps have."""
    first, best, margin = winner_and_margin(variation.schemes, gee)
    columns = {
        **varied,
        **_by_scheme("gee", variation, gee),
        "winner": np.where(best > 0, np.array(variation.schemes)[first], "none"),
        "margin": margin,
        "gee": best,
        **per_joule(best, _setup_at(variation, varied)[0].bandwidth),
    }
    return first, Table(columns)


def _by_scheme(name: str, variation: Variation, values: Column) -> dict[str, Column]:
    return {
        f"{name}_{scheme}": own for scheme, own in zip(variation.schemes, values.T, strict=True)
    }
