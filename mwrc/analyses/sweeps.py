"""Some points of a sweep: every scheme's optimum at each, and which scheme wins."""

import numpy as np

from mwrc.analyses.channels import as_gains
from mwrc.analyses.columns import per_joule
from mwrc.analyses.contest import competing, leaders
from mwrc.model.arrays import Floats, Integers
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
    if variation.drawn_at_gain is not None:
        gains = gains * (setup.gain / variation.drawn_at_gain)
    every_point = np.broadcast_to(gains, (size, *gains.shape[-2:]))
    options = vars(variation.solver) | vars(variation.fairness)
    optima = [
        maximize_gee(setup.system(scheme).network_over(every_point, snr_db), scheme, **options)
        for scheme in variation.schemes
    ]

    def field(name: str) -> Column:
        return np.stack([getattr(best, name) for best in optima], axis=1)

    gee, feasible = field("gee").mean(axis=2), np.asarray(field("feasible").any(axis=2))
    tied = leaders(variation.schemes, gee, field("upper_bound").mean(axis=2), variation.solver.rtol)
    outage = (field("converged") & ~field("feasible")).mean(axis=2)
    return _outcome(variation, varied, gee)[1].with_columns(
        winners=[" ".join(np.compress(row, variation.schemes)) or "none" for row in tied],
        converged=field("converged").all(axis=(1, 2)),
        feasible=(feasible & competing(variation.schemes)).any(axis=1),
        **_by_scheme("feasible", variation, feasible),
        **_by_scheme("outage", variation, outage),
    )


def _outcome(
    variation: Variation, varied: dict[str, Floats], gee: Floats
) -> tuple[Integers, Table]:
    """The winner's place among the schemes, and the columns that all sweeps have."""
    rivals = np.flatnonzero(competing(variation.schemes))
    first = rivals[gee[:, rivals].argmax(axis=1)]
    second, best = np.sort(np.pad(gee[:, rivals], ((0, 0), (1, 0))), axis=1)[:, -2:].T
    columns = {
        **varied,
        **_by_scheme("gee", variation, gee),
        "winner": np.where(best > 0, np.array(variation.schemes)[first], "none"),
        "margin": np.divide(best, second, out=np.full(len(gee), np.nan), where=second > 0) - 1,
        "gee": best,
        **per_joule(best, _setup_at(variation, varied)[0].bandwidth),
    }
    return first, Table(columns)


def _by_scheme(name: str, variation: Variation, values: Column) -> dict[str, Column]:
    return {
        f"{name}_{scheme}": own for scheme, own in zip(variation.schemes, values.T, strict=True)
    }
