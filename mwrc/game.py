"""The power control game between the users and the relay (Section IV-B).

The users together maximise sum rate/(p_user + p_circuit_users), and the relay maximises
sum rate/(p_relay + p_circuit_relay): the utilities (19).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mwrc.model.arrays import (
    Flags,
    Floats,
    Integers,
    Numbers,
    common_shape,
    non_negative,
    one_of,
    positive,
    require,
    stopping_rule,
)
from mwrc.model.catalog import form_of
from mwrc.model.forms import Bottleneck, Cascade
from mwrc.model.network import Network, flat_fields
from mwrc.model.power import gee
from mwrc.model.schemes import Scheme
from mwrc.solvers.batches import in_blocks
from mwrc.solvers.stationary import best_snr, best_uplink

_BLOCK_SIZE = 8192


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Where the best-response dynamics ended. Each field has the shape of the batch.

    `gee` is (11) in bit/Hz/J, with the network's `phi`, `psi` and `p_circuit`. `p_user` and
    `p_relay` are in W. `iterations` counts rounds of two moves.
    """

    gee: Floats
    p_user: Floats
    p_relay: Floats
    iterations: Integers
    converged: Flags


@dataclass(frozen=True)
class _Player:
    """One side of a flat batch of games, with the rate written so that its SNR comes first."""

    form: Bottleneck | Cascade
    noise: Floats
    other_noise: Floats
    limit: Floats
    p_circuit: Floats

    @classmethod
    def of(cls, player: str, scheme: str | Scheme, block: dict[str, Floats]) -> "_Player":
        form, noises = form_of(scheme), (block["noise_relay"], block["noise_user"])
        if player == "users":
            return cls(form, *noises, block["p_user_max"], block["p_circuit_users"])
        return cls(form.mirrored(), *noises[::-1], block["p_relay_max"], block["p_circuit_relay"])

    def respond(self, p_other: Floats, rows: Integers, last: Floats | None = None) -> Floats:
        """Proposition 7, for the games in `rows`. Against silence, stay silent.

        The `last` response, where there is one, is a close start for the next.
        """
        power = np.zeros(len(rows))
        live = (p_other > 0) & (self.limit[rows] > 0)
        rows = rows[live]
        form, noise, limit = self.form, self.noise[rows], self.limit[rows]
        other, price = p_other[live] / self.other_noise[rows], noise / self.p_circuit[rows]
        top = limit / noise
        if isinstance(form, Cascade):
            guess = None if last is None else last[rows] / noise
            snr = best_uplink(form, other, price, top, guess=guess)[0]  # (22)
        else:
            with np.errstate(over="ignore"):
                useful = np.minimum(form.snrs_for(form.downlink_rate(other))[0], top)
            snr = best_snr(price / form.alpha2, useful * form.alpha2) / form.alpha2  # (21)
        power[live] = limit * np.minimum(snr / top, 1)
        return power

    def utility(self, power: Floats, p_other: Floats) -> Floats:
        rate = self.form.rate(power / self.noise, p_other / self.other_noise)
        return rate / (power + self.p_circuit)


def best_response(
    network: Network, scheme: str | Scheme, player: str, p_other: Numbers, *, p_circuit: Numbers
) -> Floats:
    """The power in W with which `player` answers the other side's `p_other`: Proposition 7.

    `player` is `users` or `relay`, and `p_circuit` is that player's circuit power in W.

    >>> net = Network(p_user_max=10, p_relay_max=10)
    >>> best_response(net, "df", "users", [0, 0.1, 10], p_circuit=0.75).round(3)
    array([0.   , 0.051, 0.928])
    """
    one_of("player", player, ("users", "relay"))
    fields, shape = _flat_game(
        network,
        p_other=non_negative("p_other", p_other),
        **{f"p_circuit_{player}": positive("p_circuit", p_circuit)},
    )

    def respond(block: dict[str, Floats]) -> dict[str, Any]:
        rows = np.arange(len(block["p_other"]))
        return {"power": _Player.of(player, scheme, block).respond(block["p_other"], rows)}

    return in_blocks(respond, fields, shape, _BLOCK_SIZE)["power"]


def find_equilibrium(
    network: Network,
    scheme: str | Scheme,
    *,
    p_circuit_users: Numbers,
    p_circuit_relay: Numbers,
    p_relay_start: Numbers = None,
    rtol: float = 1e-9,
    max_iterations: int = 1000,
) -> Equilibrium:
    """Play best responses, users first, until a round changes nothing by `rtol`: Algorithm 3.

    The relay starts at `p_relay_start`, or at its limit. All powers are in W and broadcast with
    the network. A start at 0 stays at the trivial equilibrium.

    >>> net = Network(p_user_max=10, p_relay_max=10)
    >>> find_equilibrium(
    ...     net, "df", p_circuit_users=0.75, p_circuit_relay=0.25, p_relay_start=[10, 0.1]
    ... ).gee.round(4)
    array([0.3956, 0.1645])
    """
    stopping_rule(rtol, max_iterations)
    start = getattr(network, "p_relay_max", 0) if p_relay_start is None else p_relay_start
    start = non_negative("p_relay_start", start)
    fields, shape = _flat_game(
        network,
        p_circuit_users=positive("p_circuit_users", p_circuit_users),
        p_circuit_relay=positive("p_circuit_relay", p_circuit_relay),
        p_relay_start=start,
    )
    require("p_relay_start", start, start <= network.p_relay_max, "at most p_relay_max")

    def play(block: dict[str, Floats]) -> dict[str, Any]:
        users, relay = _Player.of("users", scheme, block), _Player.of("relay", scheme, block)
        p_relay = block["p_relay_start"].copy()
        p_user = np.zeros_like(p_relay)
        rounds = np.zeros(len(p_relay), dtype=np.int64)
        converged = np.zeros(len(p_relay), dtype=bool)
        rows = np.arange(len(p_relay))
        for played in range(int(max_iterations)):
            before = p_relay[rows]
            p_user[rows] = users.respond(before, rows, p_user if played else None)
            p_relay[rows] = after = relay.respond(p_user[rows], rows, p_relay if played else None)
            rounds[rows] += 1
            # The users answer the relay's power alone, so they rest when it does.
            converged[rows] = np.abs(after - before) <= rtol * after
            rows = rows[~converged[rows]]
            if not rows.size:
                break
        rate = users.form.rate(p_user / users.noise, p_relay / relay.noise) / np.log(2)
        return {
            "gee": gee(block, rate, p_user, p_relay),
            "p_user": p_user,
            "p_relay": p_relay,
            "iterations": rounds,
            "converged": converged,
        }

    return Equilibrium(**in_blocks(play, fields, shape, _BLOCK_SIZE))


def is_equilibrium(
    network: Network,
    scheme: str | Scheme,
    p_user: Numbers,
    p_relay: Numbers,
    *,
    p_circuit_users: Numbers,
    p_circuit_relay: Numbers,
    rtol: float = 1e-6,
) -> Flags:
    """Whether the powers are feasible and no player can raise its utility by more than `rtol`.

    The check searches the utilities themselves. It does not use `best_response`.

    >>> net = Network(p_user_max=10, p_relay_max=10)
    >>> is_equilibrium(net, "nnc", [0, 10], [0, 10], p_circuit_users=0.75, p_circuit_relay=0.25)
    array([ True, False])
    """
    stopping_rule(rtol, 1)
    fields, shape = _flat_game(
        network,
        p_user=non_negative("p_user", p_user),
        p_relay=non_negative("p_relay", p_relay),
        p_circuit_users=positive("p_circuit_users", p_circuit_users),
        p_circuit_relay=positive("p_circuit_relay", p_circuit_relay),
    )

    def check(block: dict[str, Floats]) -> dict[str, Any]:
        holds = np.ones(len(block["p_user"]), dtype=bool)
        for name, own, other in (("users", "p_user", "p_relay"), ("relay", "p_relay", "p_user")):
            player = _Player.of(name, scheme, block)
            content = player.utility(block[own], block[other]) * (1 + rtol)
            holds &= block[own] <= player.limit
            holds &= _highest_utility(player, block[other]) <= content
        return {"holds": holds}

    return in_blocks(check, fields, shape, _BLOCK_SIZE)["holds"]


def _highest_utility(player: _Player, p_other: Floats) -> Floats:
    """Zoom a grid over 130 decades of power in on the utility's single peak."""
    centre, reach = np.full(len(p_other), -150.0), 150.0
    columns = np.arange(len(p_other))
    while reach > 1e-13:
        exponents = np.minimum(centre + np.linspace(-reach, reach, 9)[:, None], 0)
        utilities = player.utility(player.limit * np.exp(exponents), p_other)
        centre, reach = exponents[utilities.argmax(axis=0), columns], reach / 4
    return utilities.max(axis=0)


def _flat_game(network: Network, **powers: Floats) -> tuple[dict[str, Floats], tuple[int, ...]]:
    if not isinstance(network, Network):
        raise TypeError(f"network must be a Network, got {type(network).__name__}")
    if network.min_rate.any():
        raise ValueError("the game cannot honour min_rate: neither player's utility has a floor")
    shapes = {name: value.shape for name, value in powers.items()}
    shape = common_shape({"network": network.shape, **shapes})
    flat = {name: np.broadcast_to(value, shape).reshape(-1) for name, value in powers.items()}
    return flat_fields(network, shape) | flat, shape
