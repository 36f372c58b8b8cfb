"""The game: where Algorithm 3 ends along the SNR axis, and the best responses at one SNR."""

import numpy as np

from mwrc.analyses.columns import per_joule
from mwrc.game import best_response, find_equilibrium
from mwrc.model.arrays import Floats, Numbers
from mwrc.model.grids import Grid, grid_values
from mwrc.model.network import Network
from mwrc.model.schemes import Scheme
from mwrc.model.system import System
from mwrc.settings.typed import Players
from mwrc.table import Table

_DECADES, _POINTS = 3, 241  # of a best-response curve
_MOST_ROUNDS = 50


def along_snr(system: System, snr_db: Grid, players: Players, start: float) -> Table:
    axis = grid_values(snr_db)
    network = system.network_at(axis)
    found = find_equilibrium(
        network, system.scheme, **vars(players), p_relay_start=start * network.p_relay_max
    )
    return Table({"snr_db": axis, **vars(found), **per_joule(found.gee, system.bandwidth)})


def response_curves(systems: dict[str, System], snr_db: float, players: Players) -> Table:
    shares = np.logspace(-_DECADES, 0, _POINTS)
    parts = []
    for system in systems.values():
        scheme = system.scheme
        network = system.network_at(snr_db)
        p_user, p_relay = shares * network.p_user_max, shares * network.p_relay_max
        curves = {
            "users": (_respond(network, scheme, players, "users", p_relay), p_relay),
            "relay": (p_user, _respond(network, scheme, players, "relay", p_user)),
        }
        parts += [
            Table({"scheme": scheme.name, "player": player, "p_user": own[0], "p_relay": own[1]})
            for player, own in curves.items()
        ]
    return Table.stack(parts)


def response_path(
    systems: dict[str, System], snr_db: float, players: Players, start: float
) -> Table:
    """The powers after each move of Algorithm 3."""
    rows = []
    for system in systems.values():
        scheme = system.scheme
        network = system.network_at(snr_db)
        p_relay = start * network.p_relay_max
        for _ in range(_MOST_ROUNDS):
            p_user = _respond(network, scheme, players, "users", p_relay)
            before, p_relay = p_relay, _respond(network, scheme, players, "relay", p_user)
            rows += [
                (scheme.name, "users", p_user, before),
                (scheme.name, "relay", p_user, p_relay),
            ]
            if abs(p_relay - before) <= 1e-6 * p_relay:
                break
    return Table.from_rows(("scheme", "mover", "p_user", "p_relay"), rows)


def _respond(
    network: Network, scheme: Scheme, players: Players, player: str, p_other: Numbers
) -> Floats:
    p_circuit = players.p_circuit_users if player == "users" else players.p_circuit_relay
    return best_response(network, scheme, player, p_other, p_circuit=p_circuit)
