"""How a study's optima work at one SNR: where the power goes, who sends when, and the nodes."""

import numpy as np

from mwrc.analyses.case import Case, Solved
from mwrc.analyses.node_power import slots_in_use
from mwrc.contest.winners import leader
from mwrc.formulas.unrolling import route_names
from mwrc.model.arrays import Floats
from mwrc.model.geometry import direct_distances, direct_gain, mean_gain, relay_distances
from mwrc.model.schemes import Lineup
from mwrc.model.system import system_of
from mwrc.settings.typed import Question
from mwrc.table import Table

RESIDUAL_UNDER_NOISE_DB = 10  # what is left of a node's own signal after its cancellation


def power_budget(solved: Solved) -> Table:
    """What each part draws, as a mean over time and over the channels that are served."""
    rows, systems = [], solved.case.systems
    by_scheme = {scheme: slots_in_use(solved, scheme) for scheme in solved.case.schemes}
    has_unassigned = any(in_use.drawn.unassigned.any() for in_use in by_scheme.values())
    for scheme, in_use in by_scheme.items():  # all get the same parts
        best = solved.optima[scheme.name]
        parts = {part: by_node.total for part, by_node in in_use.drawn.parts.items()}
        if not any(system.has_cancellers for system in systems.values()):
            parts.pop("canceller", None)
        if systems[scheme.name].circuits is None or has_unassigned:
            parts = {"circuits": in_use.drawn.unassigned} | parts
        served = np.count_nonzero(best.feasible)
        time = in_use.slots.share * best.feasible[in_use.channel]
        for part, powers in parts.items():
            mean = np.sum(time * powers) / served if served else np.nan
            rows.append((scheme.name, part, mean, bool(best.converged.all()), bool(served)))
    return Table.from_rows(("scheme", "part", "p_drawn", "converged", "feasible"), rows)


def typical_schedule(optima: Table, slots: Table, means: Table, schemes: Lineup) -> Table:
    """Every scheme's slots on the median, by its GEE, of the channels that the leader serves."""
    leading = optima.where(scheme=means.scheme[leader(schemes.pick(means.scheme), means.gee)[0]])
    served = leading.where(feasible=True) or leading
    channel = served.channel[np.argsort(served.gee, kind="stable")[len(served) // 2]]
    turns, outcomes = slots.where(channel=channel), optima.where(channel=channel)
    outcomes = outcomes.take(np.argmax(turns.scheme[:, None] == outcomes.scheme, axis=1))
    routes = [f"route_{name}" for name in route_names(schemes)]
    return turns.with_columns(**outcomes.select("converged", "feasible", *routes).columns)


def policy(case: Case, optima: Table, slots: Table) -> Table:
    """Where traffic may wait: every scheme's slots on all channels, beside the users' own gains."""
    parts = []
    for scheme, own in optima.groups("scheme").items():
        turns = slots.where(scheme=scheme)
        gains = case.network(case.schemes[scheme]).uplink_gain[
            np.searchsorted(own.channel, turns.channel)
        ]
        parts.append(
            turns.with_columns(
                converged=own.converged[0],
                feasible=own.feasible[0],
                **{f"uplink_gain_{k + 1}": gains[:, k] for k in range(3)},
            )
        )
    return Table.stack(parts)


def nodes(question: Question, gains: Floats) -> Table:
    """The three users and the relay at their power limits, on the mean or the median channel."""
    setup = question.setup
    typical = np.tile(mean_gain(setup), 2) if question.modelled else np.median(gains, axis=0)
    network = (
        system_of(setup, question.schemes.first).relayed().network_over(typical, question.snr_db)
    )
    limit = np.append(network.p_user_max, network.p_relay_max)
    noise = np.append(network.noise_user, network.noise_relay)
    ratios = {
        "uplink_gain_db": network.uplink_gain,
        "downlink_gain_db": network.downlink_gain,
        "uplink_snr_db": network.uplink_snr,
        "downlink_snr_db": network.downlink_snr,
    }
    with np.errstate(divide="ignore"):  # a dead link, or a node that may not send
        levels = {name: np.append(10 * np.log10(ratio), np.nan) for name, ratio in ratios.items()}
        cancellation = np.maximum(10 * np.log10(limit / noise) + RESIDUAL_UNDER_NOISE_DB, 0)
    if setup.is_half_duplex:
        cancellation = np.full(4, np.nan)
    known = relay_distances(setup)
    distances = np.full(4, np.nan) if known is None else np.append(known, np.nan)
    named = Table({"node": ["User 1", "User 2", "User 3", "Relay"], "distance": distances})
    named = named.with_columns(**levels, p_max=limit, p_noise=noise, cancellation_db=cancellation)
    if not question.schemes.without_relay:
        return named
    snr = direct_gain(setup) * network.p_user_max / np.roll(network.noise_user, -1)
    with np.errstate(divide="ignore"):
        snr_db = 10 * np.log10(snr)
    return named.with_columns(
        distance_direct=np.append(direct_distances(setup), np.nan),
        direct_snr_db=np.append(snr_db, np.nan),
    )
