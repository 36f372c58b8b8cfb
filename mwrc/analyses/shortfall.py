"""Where no scheme can serve a study's floors: what could be served in their place."""

from dataclasses import replace

import numpy as np

from mwrc.analyses.case import Case
from mwrc.analyses.probes import Prober
from mwrc.analyses.rations import Variants
from mwrc.contest.verdict import in_the_contest
from mwrc.model.arrays import Flags, Floats
from mwrc.model.schemes import Lineup, Scheme
from mwrc.settings.typed import Question
from mwrc.solvers.maximize import maximize_rate
from mwrc.table import Table

_SMALLEST_SHARE = 1e-9
_HALVINGS = 14  # of the logarithm's range, which leaves a step of 0.13 %
_LOOSE_RTOL = 0.5  # any point that meets the floors will do


def falls_short(question: Question, top: Table) -> bool:
    """Whether there are floors, and no scheme serves them on any channel."""
    return question.setup.has_floor and not in_the_contest(top, question.schemes).served.any()


def served_shares(prober: Prober, guide: Floats) -> Table:
    """For each rival, the shares of the floors that it served on some channel, and on every one.

    The gains `guide` suggest them. A share counts only once a point was found for it, so each
    errs on the low side. Where traffic may wait, all channels are served together.
    """
    on_guide = {scheme: _served_share(prober, scheme, guide) for scheme in prober.schemes}
    highest = {scheme: float(shares.max()) for scheme, shares in on_guide.items()}
    lowest = {scheme: float(shares.min()) for scheme, shares in on_guide.items()}
    if len(guide) < len(prober.gains):
        for scheme in sorted(lowest, key=lambda scheme: -lowest[scheme]):
            lowest[scheme] = _on_every_channel(prober, scheme, lowest[scheme])
    if prober.question.switches.horizon.lets_traffic_wait:
        highest = lowest
    return Table(
        {
            "scheme": prober.schemes.names,
            "floor_share_lowest": list(lowest.values()),
            "floor_share_highest": list(highest.values()),
        }
    )


def _on_every_channel(prober: Prober, scheme: Scheme, guess: float) -> float:
    if guess == 0:
        return 0.0
    fits = _fits(prober, scheme, prober.gains, guess)
    if fits.all():
        return guess
    return float(_served_share(prober, scheme, prober.gains[~fits]).min())


def _served_share(prober: Prober, scheme: Scheme, gains: Floats) -> Floats:
    """By channel. Only the highest and the lowest are found in full, as only they are stated."""
    low, high, served = (
        np.full(len(gains), _SMALLEST_SHARE),
        np.ones(len(gains)),
        np.zeros(len(gains)),
    )
    for _ in range(_HALVINGS):
        # Channels of one range get one probe, and only the two outermost ranges matter.
        for end in dict.fromkeys((low.min(), low.max())):
            rows = np.flatnonzero(low == end)
            share = np.sqrt(end * high[rows[0]])
            fits = _fits(prober, scheme, gains[rows], share)
            low[rows[fits]] = served[rows[fits]] = share
            high[rows[~fits]] = share
    return served


def _fits(prober: Prober, scheme: Scheme, gains: Floats, share: float) -> Flags:
    """By channel, whether the solver served this share of the floors before its work ended."""
    setup, switches = prober.question.setup, prober.question.switches
    variant = Variants(setup.changed({setup.floor_key: share * setup.floor}), switches)
    runs = [
        run["feasible"][:, 0] for run in prober.solver.runs(variant, scheme, _LOOSE_RTOL, gains)
    ]
    return np.concatenate(runs) if runs else np.full(len(gains), False)


def no_shares(schemes: Lineup) -> Table:
    return Table(
        {"scheme": schemes.names, "floor_share_lowest": np.nan, "floor_share_highest": np.nan}
    )


def common_rates(case: Case, shares: Table) -> Table:
    """For each scheme, the least and the most over the channels of the rate that all can have.

    It is NaN unless `shares` were sought, and it has those too.
    """
    rates, converged = np.full((1, len(case.schemes)), np.nan), [True] * len(case.schemes)
    if not np.isnan(shares.floor_share_highest).all():
        no_floors = {
            name: own.changed(min_rate=0.0, traffic=None) for name, own in case.systems.items()
        }
        equal = replace(case, systems=no_floors, switches=replace(case.switches, equal_rates=True))
        optima = [maximize_rate(equal.network(s), s, **equal.options) for s in case.schemes]
        rates = np.stack([np.atleast_1d(best.sum_rate) / 3 for best in optima], axis=1)
        converged = [bool(best.converged.all()) for best in optima]
    of_each = Table.stack(
        shares.where(scheme=s.name) or no_shares(Lineup([s])) for s in case.schemes
    )
    return Table(
        {
            "scheme": case.schemes.names,
            "rate_lowest": rates.min(axis=0),
            "rate_highest": rates.max(axis=0),
            "converged": converged,
            **of_each.select("floor_share_lowest", "floor_share_highest").columns,
        }
    )
