"""Section IV-B: Propositions 7 and 8 and Lemma 6, against direct searches of the utilities (19)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from mwrc.claims.claim import ROUNDING, Claim
from mwrc.claims.searches import peak
from mwrc.claims.trials import STARTS, log_uniform, random_networks, relay_starts
from mwrc.game import best_response
from mwrc.model.arrays import Floats
from mwrc.model.catalog import SYMMETRIC_SCHEMES
from mwrc.model.network import Network
from mwrc.model.rates import sum_rate

_GAMES = 40
_MAX_ROUNDS = 100
_SEARCH_ERROR = 1e-5  # a peak is flat, so its place is less certain than its height
_OTHER_POWERS = np.geomspace(1e-4, 1e2, 13)[:, None]


@dataclass(frozen=True)
class _Side:
    network: Network
    scheme: str
    player: str
    limit: Floats
    p_circuit: Floats

    def utility(self, power: Floats, p_other: Floats) -> Floats:
        p_user, p_relay = (power, p_other) if self.player == "users" else (p_other, power)
        noises = self.network.noise_user, self.network.noise_relay
        return sum_rate(self.scheme, p_user, p_relay, *noises) / (power + self.p_circuit)

    def by_formula(self, p_other: Floats) -> Floats:
        return best_response(
            self.network, self.scheme, self.player, p_other, p_circuit=self.p_circuit
        )

    def by_search(self, p_other: Floats) -> Floats:
        return peak(partial(self.utility, p_other=p_other), self.limit * np.ones_like(p_other))

    def highest_utility(self, p_other: Floats) -> Floats:
        return self.utility(self.by_search(p_other), p_other)


def _games(scheme: str) -> tuple[_Side, _Side]:
    random = np.random.default_rng(0)
    network = random_networks(random, _GAMES)
    return (
        _Side(network, scheme, "users", network.p_user_max, log_uniform(random, 0.01, 10, _GAMES)),
        _Side(network, scheme, "relay", network.p_relay_max, log_uniform(random, 0.01, 10, _GAMES)),
    )


def _play(users: _Side, relay: _Side) -> tuple[Floats, Floats]:
    """Each side's powers, with the rounds on the first axis. The relay's begin with its starts."""
    p_users, p_relays = [], [relay_starts(relay.network)]
    for _ in range(_MAX_ROUNDS):
        p_users.append(users.by_formula(p_relays[-1]))
        p_relays.append(relay.by_formula(p_users[-1]))
        if np.allclose(p_relays[-1], p_relays[-2], rtol=1e-12, atol=0):
            break
    return np.array(p_users), np.array(p_relays)


def _largest_fall(powers: Floats) -> Floats:
    """Relatively, from one power to the next along the first axis."""
    return np.max(1 - powers[1:] / powers[:-1], axis=0, initial=0)


def _formula_error(*sides: _Side) -> list[Floats]:
    return [np.abs(s.by_formula(_OTHER_POWERS) / s.by_search(_OTHER_POWERS) - 1) for s in sides]


def _utility_against_silence(*sides: _Side) -> list[Floats]:
    return [side.highest_utility(np.zeros(_GAMES)) for side in sides]


def _fall_of_responses(*sides: _Side) -> list[Floats]:
    return [_largest_fall(side.by_search(_OTHER_POWERS)) for side in sides]


def _turn(users: _Side, relay: _Side) -> list[Floats]:
    paths = _play(users, relay)
    return [np.minimum(_largest_fall(path), _largest_fall(path[::-1])) for path in paths]


def _regret(users: _Side, relay: _Side) -> list[Floats]:
    p_user, p_relay = (path[-1] for path in _play(users, relay))
    return [
        side.highest_utility(p_other) / side.utility(power, p_other) - 1
        for side, power, p_other in ((users, p_user, p_relay), (relay, p_relay, p_user))
    ]


def _claim(
    name: str, statement: str, fault: Callable[[_Side, _Side], list[Floats]], tolerance: float
) -> Claim:
    return Claim(
        name,
        f"{statement}, in {_GAMES} random games of each scheme.",
        "0",
        lambda: np.max([fault(*_games(scheme)) for scheme in SYMMETRIC_SCHEMES.names]),
        tolerance,
    )


def claims() -> Iterator[Claim]:
    yield _claim(
        "proposition7_best_responses",
        "Proposition 7: (21) and (22) are the best responses. Largest relative difference from "
        "the power that a direct search finds",
        _formula_error,
        _SEARCH_ERROR,
    )
    yield _claim(
        "proposition7_zero_power",
        "After Proposition 7: zero power is an equilibrium. The highest utility that a direct "
        "search finds against a silent player",
        _utility_against_silence,
        0.0,
    )
    yield _claim(
        "lemma6_responses_rise",
        "Lemma 6: a best response never falls as the other's power rises. Its largest relative "
        "fall from 0.1 mW to 100 W, by direct search",
        _fall_of_responses,
        _SEARCH_ERROR,
    )
    yield _claim(
        "proposition8_converges",
        "Proposition 8: the best-response dynamics converge. The largest share of utility that a "
        f"direct search still gains where they end, from {len(STARTS)} starts",
        _regret,
        ROUNDING,
    )
    yield _claim(
        "proposition8_monotone",
        "Proof of Proposition 8: on the way, each power only rises or only falls. The largest "
        f"relative step the other way, from {len(STARTS)} starts",
        _turn,
        ROUNDING,
    )
