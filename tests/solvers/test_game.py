import numpy as np
import oracles
import pytest
from cases import decades, symmetric_cases
from hypothesis import given
from oracles import SCHEMES

import mwrc

CIRCUITS = {"p_circuit_users": 0.75, "p_circuit_relay": 0.25}


def searched_response(scheme, case, player, p_other, p_circuit):
    def utility(power):
        powers = (power, p_other) if player == "users" else (p_other, power)
        rate = oracles.sum_rate(scheme, *powers, case["noise_user"], case["noise_relay"])
        return rate / (power + p_circuit)

    return oracles.peak(utility, case["p_user_max" if player == "users" else "p_relay_max"])[1]


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("player", ["users", "relay"])
@given(symmetric_cases(2), decades(-2, 2), decades(-2, 2))
def test_best_response_is_that_of_a_search(scheme, player, case, p_other, p_circuit):
    answer = mwrc.best_response(mwrc.Network(**case), scheme, player, p_other, p_circuit=p_circuit)
    searched = searched_response(scheme, case, player, p_other, p_circuit)
    np.testing.assert_allclose(answer, searched, rtol=1e-4)


@pytest.mark.sampled
@pytest.mark.parametrize("scheme", SCHEMES)
@given(symmetric_cases(2), decades(-3, 0))
def test_dynamics_end_where_searched_responses_do(scheme, case, share):
    network, p_relay = mwrc.Network(**case), share * case["p_relay_max"]
    found = mwrc.find_equilibrium(network, scheme, **CIRCUITS, p_relay_start=p_relay)
    for _ in range(30):
        p_user = searched_response(scheme, case, "users", p_relay, 0.75)
        p_relay = searched_response(scheme, case, "relay", p_user, 0.25)
    assert found.converged
    np.testing.assert_allclose([found.p_user, found.p_relay], [p_user, p_relay], rtol=1e-4)
    np.testing.assert_allclose(found.gee, oracles.gee(scheme, case, p_user, p_relay), rtol=1e-4)
    assert mwrc.is_equilibrium(network, scheme, found.p_user, found.p_relay, **CIRCUITS)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_check_refuses_points_beside_an_equilibrium(scheme):
    network = mwrc.Network(p_user_max=10, p_relay_max=10)
    found = mwrc.find_equilibrium(network, scheme, **CIRCUITS)
    p_user, p_relay = found.p_user * np.array([1, 1.05, 1]), found.p_relay * np.array([1, 1, 1.05])
    verdicts = mwrc.is_equilibrium(network, scheme, p_user, p_relay, **CIRCUITS)
    assert verdicts.tolist() == [True, False, False]


def test_a_silent_start_stays_silent():
    network = mwrc.Network(p_user_max=10, p_relay_max=10)
    found = mwrc.find_equilibrium(network, "nnc", **CIRCUITS, p_relay_start=0)
    assert (found.p_user, found.p_relay, found.gee, found.converged) == (0, 0, 0, True)


def test_dynamics_cut_short_say_so():
    network = mwrc.Network(p_user_max=10, p_relay_max=10)
    assert not mwrc.find_equilibrium(network, "nnc", **CIRCUITS, max_iterations=1).converged
