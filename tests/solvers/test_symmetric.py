import numpy as np
import oracles
import pytest
from cases import stacked, symmetric_cases
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import SCHEMES

import mwrc
from mwrc.solvers.maximize import maximize_rate

CASCADES = ("nnc", "af_snd", "af_ian")
ACCURACY = {"exact": 1e-9, "dinkelbach": 1e-5, "alternating": 1e-6, "monotonic": 1e-4}
FITTING = [
    *(("exact", scheme) for scheme in SCHEMES),
    *(("dinkelbach", scheme) for scheme in ("outer", "df")),
    *((method, scheme) for method in ("alternating", "monotonic") for scheme in CASCADES),
]
ALL = [*FITTING, *(("polyblock", scheme) for scheme in CASCADES)]
UNIT = {"p_user_max": 10, "p_relay_max": 10, "noise_user": 1, "noise_relay": 1}
UNIT |= {"phi": 3, "psi": 1, "p_circuit": 1}


def assert_honest(best, scheme, case, optimum):
    assert 0 <= best.p_user <= case["p_user_max"]
    assert 0 <= best.p_relay <= case["p_relay_max"]
    np.testing.assert_allclose(
        best.gee, oracles.gee(scheme, case, best.p_user, best.p_relay), 1e-12
    )
    assert best.upper_bound >= optimum


@pytest.mark.parametrize(("method", "scheme"), FITTING)
@settings(max_examples=20)
@given(symmetric_cases())
def test_method_finds_the_optimum_of_a_nested_search(method, scheme, case):
    best = mwrc.maximize_gee(mwrc.Network(**case), scheme, method)
    optimum = oracles.best_gee(scheme, case)
    assert_honest(best, scheme, case, optimum)
    assert best.converged
    np.testing.assert_allclose(best.gee, optimum, rtol=ACCURACY[method])


@pytest.mark.parametrize(("method", "scheme"), ALL)
@settings(max_examples=6)
@given(symmetric_cases())
def test_a_method_cut_short_keeps_its_bound_and_says_so(method, scheme, case):
    optimum = oracles.best_gee(scheme, case)
    for limit in (1, 3, 60):
        best = mwrc.maximize_gee(
            mwrc.Network(**case), scheme, method, rtol=1e-6, max_iterations=limit
        )
        assert_honest(best, scheme, case, optimum)
        assert best.converged == (best.upper_bound <= best.gee * (1 + 1e-6))


def test_polyblock_converges_given_steps_and_admits_it_otherwise():
    network = mwrc.Network(**UNIT)
    assert not mwrc.maximize_gee(network, "nnc", "polyblock", max_iterations=20).converged
    best = mwrc.maximize_gee(network, "nnc", "polyblock", rtol=0.2)
    assert best.converged
    assert best.gee * 1.2 >= best.upper_bound >= oracles.best_gee("nnc", UNIT)


@pytest.mark.parametrize(("method", "scheme"), FITTING)
@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_the_unit_of_power_changes_nothing(method, scheme, scale):
    scaled = {
        name: value * (1 if name in ("phi", "psi") else scale) for name, value in UNIT.items()
    }
    best = mwrc.maximize_gee(mwrc.Network(**scaled), scheme, method)
    np.testing.assert_allclose(best.gee * scale, oracles.best_gee(scheme, UNIT), ACCURACY[method])


@pytest.mark.parametrize(("method", "scheme"), ALL)
def test_zero_limits_give_zero(method, scheme):
    best = mwrc.maximize_gee(
        mwrc.Network(p_user_max=[0, 1, 0], p_relay_max=[1, 0, 0]), scheme, method
    )
    assert best.gee.tolist() == best.upper_bound.tolist() == [0, 0, 0]
    assert best.converged.all()


@pytest.mark.parametrize(("method", "scheme"), FITTING)
def test_an_element_does_not_depend_on_its_batch(method, scheme):
    random = np.random.default_rng(0)
    cases = [{name: 10 ** random.uniform(-2, 2) for name in UNIT} for _ in range(6)]
    together = mwrc.maximize_gee(mwrc.Network(**stacked(cases)), scheme, method)
    alone = [mwrc.maximize_gee(mwrc.Network(**case), scheme, method).gee for case in cases]
    assert together.gee.tolist() == alone


def test_the_work_of_monotonic_is_flat_past_saturation():
    limits = np.array([1e2, 1e6, 1e12])
    work = mwrc.maximize_gee(
        mwrc.Network(p_user_max=limits, p_relay_max=limits), "nnc", "monotonic"
    )
    assert work.iterations.max() <= 1.5 * work.iterations.min()


@pytest.mark.parametrize(("method", "scheme"), ALL)
def test_more_work_never_gives_a_worse_point(method, scheme):
    size = 2 if method in ("dinkelbach", "polyblock") else 100
    random = np.random.default_rng(1)
    network = mwrc.Network(**{name: 10 ** random.uniform(-3, 3, size) for name in UNIT})
    limits = (1, 2, 3, 4, 5, 6, 8, 16, 32, 64)
    gee = np.array(
        [mwrc.maximize_gee(network, scheme, method, max_iterations=n).gee for n in limits]
    )
    assert np.all(gee[1:] >= gee[:-1] * (1 - 1e-14))


def rate_at(scheme, case, p_user, p_relay):
    return oracles.sum_rate(scheme, p_user, p_relay, case["noise_user"], case["noise_relay"])


@pytest.mark.parametrize("scheme", SCHEMES)
@settings(max_examples=20)
@given(symmetric_cases(reach=2), st.floats(1e-6, 0.995) | st.just(0.995))
def test_a_floor_is_met_at_the_optimum_of_a_nested_search(scheme, case, share):
    floor = share * rate_at(scheme, case, case["p_user_max"], case["p_relay_max"])
    best = mwrc.maximize_gee(mwrc.Network(**case, min_rate=floor / 3), scheme)
    optimum = oracles.best_gee_above(scheme, case, floor)
    assert_honest(best, scheme, case, optimum * (1 - 1e-11))
    assert best.feasible and best.converged
    assert rate_at(scheme, case, best.p_user, best.p_relay) >= floor * (1 - 1e-14)
    np.testing.assert_allclose(best.gee, optimum, rtol=1e-8)


@pytest.mark.parametrize("scheme", SCHEMES)
@settings(max_examples=20)
@given(symmetric_cases(reach=2))
def test_floors_cost_ever_more_and_end_at_the_highest_rate(scheme, case):
    top = maximize_rate(mwrc.Network(**case), scheme)
    highest = rate_at(scheme, case, case["p_user_max"], case["p_relay_max"])
    np.testing.assert_allclose([top.sum_rate, top.upper_bound], highest, rtol=1e-11)
    floors = np.append(np.linspace(0, top.sum_rate, 9), top.upper_bound) / 3
    network = mwrc.Network(**case, min_rate=floors)
    best = mwrc.maximize_gee(network, scheme)
    assert np.all(best.gee[1:] <= best.upper_bound[:-1])
    assert best.feasible.tolist() == [True] * 9 + [False]
    assert best.feasible.tolist() == maximize_rate(network, scheme).feasible.tolist()
    assert (best.gee[-1], best.upper_bound[-1], best.converged[-1]) == (0, 0, True)


def test_a_dead_link_meets_no_floor():
    best = mwrc.maximize_gee(mwrc.Network(p_user_max=0, p_relay_max=1, min_rate=[0, 1e-9]), "nnc")
    assert (best.feasible.tolist(), best.converged.all()) == ([True, False], True)


def test_equal_users_already_have_equal_rates_and_no_idle_receiver():
    network = mwrc.Network(**UNIT)
    best = mwrc.maximize_gee(network, "df", equal_rates=True, release_idle_receivers=True)
    assert best.gee == mwrc.maximize_gee(network, "df").gee
