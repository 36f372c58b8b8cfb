"""All equilibria with positive powers, against the cooperative optimum.

docs/methods.md proves that NNC and AF have one, and that those of DF and the outer bound are the
cheapest powers for each rate up to the one that Algorithm 3 reaches from full power.
"""

from dataclasses import replace

import numpy as np

from mwrc.game import Equilibrium, find_equilibrium, is_equilibrium
from mwrc.model import power
from mwrc.model.arrays import Floats
from mwrc.model.catalog import form_of
from mwrc.model.forms import Bottleneck
from mwrc.model.grids import Grid, grid_values
from mwrc.model.network import Network
from mwrc.model.rates import sum_rate
from mwrc.model.schemes import Scheme
from mwrc.model.system import System
from mwrc.settings.typed import Players
from mwrc.solvers.maximize import maximize_gee
from mwrc.table import Table

_POINTS = 100  # on a curve of equilibria


def tabulate(
    systems: dict[str, System], snr_db: Grid, sets_snr_db: float, players: Players
) -> tuple[Table, Table]:
    """The range of their efficiency at each SNR, and their powers at `sets_snr_db`."""
    ranges, sets = [], []
    for name, system in systems.items():
        scheme, axis = system.scheme, grid_values(snr_db)
        found = _efficiency_range(system.network_at(axis), scheme, players)
        ranges.append(Table({"scheme": name, "snr_db": axis, **found.columns}))
        found = _in_power_plane(system.network_at(sets_snr_db), scheme, players)
        sets.append(Table({"scheme": name, **found.columns}))
    return Table.stack(ranges), Table.stack(sets)


def _efficiency_range(network: Network, scheme: Scheme, players: Players) -> Table:
    highest = find_equilibrium(network, scheme, **vars(players))
    best = Table(vars(highest))
    if is_curve := isinstance(scheme.form, Bottleneck):
        # The cooperative optimum below the highest equilibrium lies on the curve.
        below = replace(network, p_user_max=highest.p_user, p_relay_max=highest.p_relay)
        best = Table(maximize_gee(below, scheme).columns())
    optimum = maximize_gee(network, scheme)
    efficiency = _share(best.gee, optimum.gee)
    holds = is_equilibrium(network, scheme, best.p_user, best.p_relay, **vars(players))
    return Table(
        {
            "efficiency_best": efficiency,
            # The curve runs down to silence, where the circuits draw power and no bit moves.
            "efficiency_worst": 0 * efficiency if is_curve else efficiency,
            "p_user_best": best.p_user,
            "p_relay_best": best.p_relay,
            "converged": holds & highest.converged & best.converged & optimum.converged,
        }
    )


def _in_power_plane(network: Network, scheme: Scheme, players: Players) -> Table:
    """The equilibria from the lowest to the highest, and then the cooperative optimum."""
    highest = find_equilibrium(network, scheme, **vars(players))
    p_user, p_relay = _powers_up_to(highest, network, scheme)
    holds = is_equilibrium(network, scheme, p_user, p_relay, **vars(players))
    optimum = maximize_gee(network, scheme)
    p_user, p_relay = np.append(p_user, optimum.p_user), np.append(p_relay, optimum.p_relay)
    rate = sum_rate(scheme, p_user, p_relay, network.noise_user, network.noise_relay)
    gee = power.gee(vars(network), rate, p_user, p_relay)
    return Table(
        {
            "kind": ["equilibrium"] * (len(gee) - 1) + ["optimum"],
            "p_user": p_user,
            "p_relay": p_relay,
            "efficiency": _share(gee, optimum.gee),
            "converged": np.append(holds & highest.converged, optimum.converged),
        }
    )


def _powers_up_to(highest: Equilibrium, network: Network, scheme: Scheme) -> tuple[Floats, Floats]:
    form = form_of(scheme)
    if not isinstance(form, Bottleneck):
        return highest.p_user, highest.p_relay
    top = form.rate(highest.p_user / network.noise_relay, highest.p_relay / network.noise_user)
    uplink, downlink = form.snrs_for(top * np.linspace(0, 1, _POINTS + 1)[1:])
    return (
        np.minimum(uplink * network.noise_relay, highest.p_user),
        np.minimum(downlink * network.noise_user, highest.p_relay),
    )


def _share(gee: Floats, optimum: Floats) -> Floats:
    """NaN where a power limit of 0 leaves no equilibrium with positive powers."""
    return np.minimum(gee / np.where(optimum > 0, optimum, np.nan), 1)
