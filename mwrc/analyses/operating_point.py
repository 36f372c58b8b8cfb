"""How a study's optima work at one SNR: where the power goes, who sends when, and the nodes."""

import numpy as np

from mwrc.contest.winners import leader
from mwrc.model.arrays import Floats
from mwrc.model.hardware import idle_chain
from mwrc.model.network import AsymmetricNetwork
from mwrc.model.power import amplifier_powers
from mwrc.model.system import Setup
from mwrc.table import Table

RESIDUAL_UNDER_NOISE_DB = 10  # what is left of a node's own signal after its cancellation


def power_budget(setup: Setup, optima: Table, slots: Table) -> Table:
    """What each part draws, as a mean over time and over the channels that are served."""
    rows = []
    for scheme, own in optima.groups("scheme").items():
        served, system = own.where(feasible=True), setup.system(scheme)
        turns = slots.take((slots.scheme == scheme) & np.isin(slots.channel, served.channel))
        count = len(served) or np.nan
        silent = turns.share @ (_of_users(turns, "p_user") == 0) / count
        if setup.has_components and setup.hardware:
            chain = idle_chain(setup.hardware, setup.charged_as(scheme))
            asleep = silent.sum() * (1 - setup.sleep_share)
            awake = setup.hardware.budget(setup.charged_as(scheme))
            parts = {part: power - asleep * chain[part] for part, power in awake.items()}
            # Circuit power that no component explains must not pass for the decoders' below.
            if not np.isclose(system.p_circuit, sum(awake.values()), rtol=1e-9, atol=0):
                parts["circuits"] = system.p_circuit - sum(awake.values())
        else:
            saved = np.sum(silent * system.p_saved_when_silent)
            parts = {"circuits": system.p_circuit - saved, "decoder": 0.0}
        fields = vars(system.network_over(np.ones(6), own.snr_db[0]))
        users, relay = amplifier_powers(fields, _of_users(served, "p_user"), served.p_relay)
        parts |= {"users": users.sum() / count, "relay": relay.sum() / count}
        # The rest is what decoding adds: SND receivers, and the energy per bit.
        rest = served.p_drawn.sum() / count - sum(parts.values())
        parts["decoder"] = parts["decoder"] + (0.0 if abs(rest) < 1e-9 * system.p_circuit else rest)
        outcome = bool(own.converged.all()), bool(len(served))
        rows += [(scheme, part, float(power), *outcome) for part, power in parts.items()]
    return Table.from_rows(("scheme", "part", "p_drawn", "converged", "feasible"), rows)


def typical_schedule(optima: Table, slots: Table, means: Table) -> Table:
    """Every scheme's slots on the median, by its GEE, of the channels that the leader serves."""
    leading = optima.where(scheme=means.scheme[leader(means.scheme, means.gee)[0]])
    served = leading.where(feasible=True) or leading
    channel = served.channel[np.argsort(served.gee, kind="stable")[len(served) // 2]]
    turns, outcomes = slots.where(channel=channel), optima.where(channel=channel)
    outcomes = outcomes.take(np.argmax(turns.scheme[:, None] == outcomes.scheme, axis=1))
    return turns.with_columns(converged=outcomes.converged, feasible=outcomes.feasible)


def nodes(setup: Setup, network: AsymmetricNetwork) -> Table:
    """The three users and the relay of one channel, at their power limits."""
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
    distances = [*setup.given.get("channels.distances", [np.nan] * 3), np.nan]
    named = Table({"node": ["User 1", "User 2", "User 3", "Relay"], "distance": distances})
    return named.with_columns(**levels, p_max=limit, p_noise=noise, cancellation_db=cancellation)


def _of_users(rows: Table, name: str) -> Floats:
    return np.stack([rows[f"{name}_{user}"] for user in (1, 2, 3)], axis=1)
