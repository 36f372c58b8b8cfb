"""The set of equilibria, against a search over a grid of both powers."""

import numpy as np
import oracles
import pytest
from cases import decades
from hypothesis import given, settings

import mwrc
from mwrc.analyses.equilibria import tabulate
from mwrc.model.catalog import CATALOG
from mwrc.model.setup import Setup
from mwrc.model.system import system_of
from mwrc.settings.typed import Players

PLAYERS = Players(p_circuit_users=0.75, p_circuit_relay=0.25)
CASE = {"noise_user": 1, "noise_relay": 1, "phi": 3, "psi": 1, "p_circuit": 1}


def equilibria(scheme, snr_db, players=PLAYERS, **changes):
    system = system_of(Setup(CASE | changes), CATALOG[scheme])
    return tabulate({scheme: system}, [snr_db], snr_db, players)


@pytest.mark.parametrize("scheme", ["outer", "df"])
@pytest.mark.parametrize(("snr_db", "p_circuit"), [(-5, 1), (20, 1), (20, 0.05), (20, 30)])
def test_the_best_of_a_curve_is_that_of_a_search(scheme, snr_db, p_circuit):
    case, limit = CASE | {"p_circuit": p_circuit}, 10 ** (snr_db / 10)
    limits = {"p_user_max": limit, "p_relay_max": limit}
    network = mwrc.Network(**case, **limits)
    # Each equilibrium is a relay's power and the users' answer; the check tells which are one.
    p_relay = limit * np.geomspace(1e-6, 1, 4000)
    p_user = mwrc.best_response(network, scheme, "users", p_relay, p_circuit=0.75)
    holds = mwrc.is_equilibrium(network, scheme, p_user, p_relay, **vars(PLAYERS), rtol=1e-13)
    shares = np.array(
        [
            oracles.gee(scheme, case, *powers)
            for powers in zip(p_user[holds], p_relay[holds], strict=True)
        ]
    ) / oracles.best_gee(scheme, case | limits)
    ranges, sets = equilibria(scheme, snr_db, p_circuit=p_circuit)
    assert shares.max() - 1e-6 <= ranges.efficiency_best[0] <= shares.max() + 3e-3
    assert ranges.efficiency_worst[0] == 0
    assert shares.min() < 0.01
    assert ranges.converged.all()
    assert sets.converged.all()
    assert len(sets.where(kind="equilibrium")) > 1


@pytest.mark.parametrize("scheme", ["nnc", "af_snd", "af_ian"])
@settings(max_examples=10)
@given(decades(-2, 2), decades(-2, 1), decades(-1, 3))
def test_every_positive_start_reaches_the_one_equilibrium(scheme, noise_user, p_circuit, limit):
    players = Players(p_circuit_users=p_circuit, p_circuit_relay=0.25)
    ranges, sets = equilibria(scheme, 10 * np.log10(limit), players, noise_user=noise_user)
    network = mwrc.Network(p_user_max=limit, p_relay_max=limit, noise_user=noise_user)
    starts = limit * np.geomspace(1e-9, 1, 10)
    found = mwrc.find_equilibrium(network, scheme, **vars(players), p_relay_start=starts)
    np.testing.assert_allclose(found.p_relay, sets.where(kind="equilibrium").p_relay.item(), 1e-6)
    efficiency = found.gee / mwrc.maximize_gee(network, scheme).gee
    np.testing.assert_allclose(efficiency, ranges.efficiency_worst.item(), 1e-6)
    assert ranges.efficiency_best == ranges.efficiency_worst
    assert ranges.converged.all()


def test_a_silent_relay_leaves_no_efficiency():
    ranges, _ = equilibria("df", 10, p_relay_max=0.0)
    assert np.isnan([ranges.efficiency_best, ranges.efficiency_worst]).all()


def test_the_game_refuses_a_floor():
    network = mwrc.Network(p_user_max=1, p_relay_max=1, min_rate=0.1)
    with pytest.raises(ValueError, match="min_rate"):
        mwrc.find_equilibrium(network, "df", **vars(PLAYERS))
    with pytest.raises(ValueError, match="min_rate"):
        mwrc.best_response(network, "df", "users", 1, p_circuit=1)
    with pytest.raises(ValueError, match="min_rate"):
        mwrc.is_equilibrium(network, "df", 1, 1, **vars(PLAYERS))
