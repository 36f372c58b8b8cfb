"""The one way to solve unequal users: for a study, a sweep's points and a what-if row alike.

`solve` gives `Solved.outcomes`. `contest.summary.summarise` averages these and marks the schemes
that are among the best, and `contest.verdict.Verdict.of` reads off who wins.
"""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mwrc.analyses.states import by_channel, with_channels_last
from mwrc.contest.outcomes import Outcomes
from mwrc.model.arrays import Flags, Floats, Numbers
from mwrc.model.horizons import Horizon
from mwrc.model.network import AsymmetricNetwork, DirectNetwork
from mwrc.model.schemes import Lineup, Scheme
from mwrc.model.setup import Setup
from mwrc.model.switches import Switches
from mwrc.model.system import System, system_of
from mwrc.settings.typed import Solver, solver_options
from mwrc.solvers.dispatch import BeatsCutSet
from mwrc.solvers.maximize import maximize_gee
from mwrc.solvers.results import AsymmetricOptimum
from mwrc.table import Column


@dataclass(frozen=True)
class Case:
    """Some schemes on some channels.

    `gains` has the channels on its first axis, and the links on its last. An axis between them
    holds points, such as a sweep's. `snr_db` and the systems' numbers broadcast with the gains,
    so their last axis is the users'. All users have one `snr_db`.
    """

    systems: dict[str, System]  # by scheme
    gains: Floats
    snr_db: Numbers
    solver: Solver
    switches: Switches
    correlation_length: float = 1.0  # of the channels

    def __post_init__(self) -> None:
        # Three SNRs would broadcast without complaint, one to each user.
        if np.shape(self.snr_db)[-1:] not in ((), (1,)):
            raise ValueError("the last axis of snr_db is the users', so give snr_db[..., None]")

    @property
    def schemes(self) -> Lineup:
        return Lineup(system.scheme for system in self.systems.values())

    @property
    def horizon(self) -> Horizon:
        return self.switches.horizon

    def network(self, scheme: Scheme) -> AsymmetricNetwork:
        return self.systems[scheme.name].network_over(self.gains, self.snr_db)

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `maximize_gee`."""
        half_duplex = any(system.half_duplex for system in self.systems.values())
        return solver_options(self.solver, self.switches, half_duplex, self.schemes)

    def releases_receivers(self, scheme: Scheme) -> bool:
        return self.switches.for_scheme(scheme, self.schemes.rivals).release_idle_receivers


@dataclass(frozen=True)
class Solved:
    case: Case
    networks: dict[str, AsymmetricNetwork]  # by scheme
    optima: dict[str, AsymmetricOptimum]
    can_send: dict[str, Flags]  # by scheme; then by channel, point and user

    @cached_property
    def outcomes(self) -> Outcomes:
        """Arrays by channel, point and scheme."""

        def of_all(field: str) -> Column:
            return np.stack([getattr(best, field) for best in self.optima.values()], axis=-1)

        fields = ("gee", "upper_bound", "converged", "feasible", "p_drawn", "p_relay", "iterations")
        outcomes = {field: of_all(field) for field in fields}
        outcomes["correlation_length"] = np.broadcast_to(
            self.case.correlation_length, outcomes["gee"].shape
        )
        if self.case.horizon.lets_traffic_wait:
            outcomes["influence"] = of_all("influence")
        if self.case.schemes.written:
            outcomes["beats_cut_set"] = np.stack(
                list(map(beats_cut_set, self.optima.values())), axis=-1
            )
        per_user = {"rate": of_all("rates"), "p_user": of_all("p_user")}
        per_user["can_send"] = np.stack(list(self.can_send.values()), axis=-1)
        for name, values in per_user.items():
            outcomes |= {f"{name}_{k + 1}": values[..., k, :] for k in range(3)}
        return outcomes


def solve(case: Case) -> Solved:
    networks, optima, can_send = {}, {}, {}
    for scheme in case.schemes:
        networks[scheme.name] = network = case.network(scheme)
        able = _can_send(network)
        if case.horizon.lets_traffic_wait:
            best = by_channel(maximize_gee(with_channels_last(network), scheme, **case.options))
            able = able | able.any(axis=0)  # it can wait
        else:
            # The outcomes tell of that, and their reader warns once.
            with warnings.catch_warnings(action="ignore", category=BeatsCutSet):
                best = maximize_gee(network, scheme, **case.options)
        optima[scheme.name], can_send[scheme.name] = best, able
    return Solved(case, networks, optima, can_send)


def beats_cut_set(best: AsymmetricOptimum) -> Flags:
    """Only a written scheme can."""
    return np.zeros_like(best.feasible) if best.beats_cut_set is None else best.beats_cut_set


def systems_of(setup: Setup, schemes: Lineup) -> dict[str, System]:
    return {scheme.name: system_of(setup, scheme) for scheme in schemes}


def _can_send(network: AsymmetricNetwork) -> Flags:
    """Whether anything of each user's can reach the next user."""
    arrives = network.uplink_snr > 0
    if not isinstance(network, DirectNetwork):
        arrives = arrives & (np.roll(network.downlink_snr, -1, axis=-1) > 0)
    return np.broadcast_to(arrives, (*network.shape, 3))
