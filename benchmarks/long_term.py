"""One schedule for 1,000 states with floors of 0.3: beside free optima, and TDMA beside cvxpy."""

from collections.abc import Iterator
from functools import partial
from time import process_time

import numpy as np

from benchmarks.rows import RTOL, Row, agreement, timed
from mwrc import AsymmetricNetwork, maximize_gee
from mwrc.model.catalog import STUDY_SCHEMES

STATES, FLOOR, LIMIT, INEFFICIENCY = 1000, 0.3, 100, 4


def fading_link(states: int, min_rate: float = FLOOR) -> AsymmetricNetwork:
    """Reciprocal Rayleigh channels with unit noise, at an SNR limit of 20 dB."""
    gains = np.random.default_rng(0).exponential(size=(states, 3))
    return AsymmetricNetwork(
        uplink_gain=gains,
        downlink_gain=gains,
        p_user_max=LIMIT,
        p_relay_max=LIMIT,
        phi=INEFFICIENCY,
        psi=INEFFICIENCY,
        min_rate=min_rate,
    )


def measure() -> Iterator[Row]:
    free, floored = fading_link(STATES, 0), fading_link(STATES)
    for scheme in STUDY_SCHEMES.with_relay.names:
        alone = partial(maximize_gee, free, scheme, rtol=RTOL, release_idle_receivers=True)
        together = partial(maximize_gee, floored, scheme, rtol=RTOL, long_term=True)
        beside = timed(alone, clock=process_time)[0]
        ours, best = timed(together, 1, process_time)
        work = f"`long_term` {scheme}, a state beside a free optimum"
        yield Row(work, ours / STATES, beside / STATES, "converged", best.converged, at_most=30)
    beside, gee = _tdma_with_cvxpy(floored)
    ours, best = timed(partial(maximize_gee, floored, "tdma", rtol=RTOL, long_term=True))
    checked = agreement(best.gee, gee, RTOL, best.converged and gee <= best.upper_bound)
    yield Row("`long_term` tdma beside cvxpy", ours, beside, *checked, faster_by=1)


def _tdma_with_cvxpy(link: AsymmetricNetwork) -> tuple[float, float]:
    """The solver's own seconds, and the GEE. Of all schemes, only TDMA is one convex problem.

    The variables are each message's time, energies and nats in each state, per joule in all.
    """
    import cvxpy as cp

    time, at_user, at_relay, nats = (cp.Variable((STATES, 3), nonneg=True) for _ in range(4))
    duration = cp.Variable(nonneg=True)
    hops = (at_user, link.uplink_gain), (at_relay, np.roll(link.downlink_gain, -1, axis=1))
    constraints = [
        cp.sum(time, axis=1) <= duration,
        cp.sum(nats, axis=0) / STATES >= FLOOR * np.log(2) * duration,
        INEFFICIENCY * cp.sum(at_user + at_relay) / STATES + duration == 1,
    ]
    for energy, gain in hops:
        constraints.append(energy <= LIMIT * time)
        constraints.append(nats <= -cp.rel_entr(time, time + cp.multiply(gain, energy)))
    problem = cp.Problem(cp.Maximize(cp.sum(nats) / STATES), constraints)
    problem.solve(solver=cp.CLARABEL)
    return problem.solver_stats.solve_time, problem.value / np.log(2)
