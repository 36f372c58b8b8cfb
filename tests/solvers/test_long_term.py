"""One schedule for all fading states."""

import signal
import threading
import time

import numpy as np
import oracles
import pytest
from cases import assert_achievable, real_case, stacked
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.special import exp1

from mwrc import AsymmetricNetwork, Network, maximize_gee, maximize_rate
from mwrc.solvers.asymmetric import global_search

SCHEMES = (*oracles.ASYMMETRIC_SCHEMES, "tdma")
every_scheme = pytest.mark.parametrize("scheme", SCHEMES)
either_duplex = pytest.mark.parametrize("half_duplex", [False, True], ids=["full", "half"])
LIMITS = {"p_user_max": 100, "p_relay_max": 100, "phi": 4, "psi": 4}


def solve(states, scheme, objective="gee", **options):
    maximize = maximize_gee if objective == "gee" else maximize_rate
    return maximize(AsymmetricNetwork(**stacked(states)), scheme, long_term=True, **options)


def fading_states(seed, count, reach=0.5):
    """One real link, whose six gains fade."""
    case, random = real_case(seed, reach), np.random.default_rng([seed, 4])
    return [
        case | {name: case[name] * random.exponential(size=3) for name in GAINS}
        for _ in range(count)
    ]


GAINS = ("uplink_gain", "downlink_gain")


def with_floors(states, scheme, shares, **options):
    """Floors as shares of the highest mean rate that all three users can have."""
    top = solve(states, scheme, "sum_rate", equal_rates=True, **options)
    return [state | {"min_rate": top.rates * shares} for state in states]


def rayleigh(*shape, seed=0, **fields):
    gains = np.random.default_rng(seed).exponential(size=(*shape, 3))
    return AsymmetricNetwork(uplink_gain=gains, downlink_gain=gains, **LIMITS | fields)


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("scheme", "half_duplex", "objective", "shares", "equal_rates"),
    [
        ("outer", False, "gee", [0.9, 0.9, 0.9], False),
        ("df", True, "gee", [0.3, 0, 0.6], False),
        ("nnc", False, "sum_rate", [0.7, 0.5, 0.3], False),
        ("af_snd", True, "gee", [0, 0, 0], False),
        ("af_ian", False, "gee", [0, 0.4, 0], True),
        ("tdma", True, "gee", [0.2, 0.2, 0.2], False),
    ],
)
def test_a_random_search_comes_close_and_never_passes_the_bound(
    scheme, half_duplex, objective, shares, equal_rates
):
    states = with_floors(fading_states(6, 3), scheme, shares, half_duplex=half_duplex)
    best = solve(
        states, scheme, objective, rtol=1e-4, equal_rates=equal_rates, half_duplex=half_duplex
    )
    assert_achievable(best, scheme, states, equal_rates)
    assert best.converged
    for attempt in range(6):  # now and then one ends in a local optimum
        found = oracles.schedule_search(
            scheme, states, objective, equal_rates, attempt, half_duplex
        )
        if found >= 0.98 * getattr(best, objective):
            break
    assert 0.98 * getattr(best, objective) <= found <= best.upper_bound


@either_duplex
@every_scheme
@settings(max_examples=6)
@given(
    st.integers(0, 10**6),
    st.sampled_from(["gee", "sum_rate"]),
    st.booleans(),
    st.sampled_from([0, 1e-6, 0.5, 0.95]),
)
def test_every_combination_is_achievable_and_no_bound_is_below_it(
    scheme, half_duplex, seed, objective, equal_rates, share
):
    states = with_floors(fading_states(seed, 4), scheme, share, half_duplex=half_duplex)
    options = {"equal_rates": equal_rates, "half_duplex": half_duplex}
    fine = solve(states, scheme, objective, **options)
    assert_achievable(fine, scheme, states, equal_rates)
    assert fine.converged
    for rough_options in ({"max_iterations": 3}, {"rtol": 0.2}):
        rough = solve(states, scheme, objective, **options, **rough_options)
        assert rough.upper_bound >= getattr(fine, objective)
        assert getattr(rough, objective) <= fine.upper_bound


@every_scheme
def test_floors_out_of_reach_are_proven_infeasible(scheme):
    best = solve(with_floors(fading_states(3, 5), scheme, 1.02), scheme)
    assert (best.feasible, best.converged, best.gee, best.upper_bound) == (False, True, 0, 0)


def test_one_message_and_a_free_relay_give_water_filling():
    """With the cut-off gain c, the power is 1/c − 1/g and the ratio is c nat per joule."""
    cutoff = brentq(lambda c: exp1(c) - c * (1 + np.exp(-c) / c - exp1(c)), 0.01, 2)
    gains = -np.log1p(-(np.arange(20_000) + 0.5) / 20_000)  # the quantiles of Rayleigh fading
    network = AsymmetricNetwork(
        uplink_gain=gains[:, None] * [1, 0, 0],
        downlink_gain=1,
        p_user_max=1e3,
        p_relay_max=1e9,
        phi=1,
        psi=0,
    )
    best = maximize_gee(network, "tdma", long_term=True, rtol=1e-7)
    assert best.converged
    assert best.gee == pytest.approx(cutoff / np.log(2), rel=5e-5)
    powers = np.sum(best.slots.share * best.slots.p_user[..., 0], axis=1)
    np.testing.assert_allclose(powers, np.maximum(1 / cutoff - 1 / gains, 0), atol=5e-3)


@every_scheme
def test_waiting_never_loses_against_each_state_alone(scheme):
    network = rayleigh(30, min_rate=0.05)
    alone = maximize_gee(network, scheme, time_sharing=True)
    overall = alone.rates.sum() / alone.p_drawn.sum()
    if not alone.feasible.all():  # then the floors bind only the schedule for all
        network = rayleigh(30, min_rate=alone.rates.mean(axis=0))
    assert maximize_gee(network, scheme, long_term=True).gee > overall


@every_scheme
def test_one_state_and_its_copies_give_the_ordinary_schedule(scheme):
    states = with_floors(fading_states(7, 1), scheme, [0.5, 0.2, 0.7])
    usual = maximize_gee(AsymmetricNetwork(**states[0]), scheme, time_sharing=True)
    one, copies = solve(states, scheme), solve(states * 3, scheme)
    assert one.gee == usual.gee
    np.testing.assert_array_equal(one.slots.p_user, [usual.slots.p_user])
    assert copies.gee <= usual.upper_bound
    assert usual.gee <= copies.upper_bound


def test_links_are_solved_apart_and_workers_change_no_byte():
    network = rayleigh(2, 3, 20, min_rate=0.2)
    one, two = (maximize_gee(network, "df", long_term=True, workers=count) for count in (1, 2))
    assert one.gee.shape == (2, 3)
    assert one.slots.p_user.shape == (2, 3, 20, 4, 3)
    for first, second in ((one, two), (one.slots, two.slots)):
        for name, values in vars(first).items():
            if isinstance(values, np.ndarray):
                assert values.tobytes() == getattr(second, name).tobytes()
    gains = {name: getattr(network, name)[1, 2] for name in GAINS}
    alone = maximize_gee(AsymmetricNetwork(**gains, **LIMITS, min_rate=0.2), "df", long_term=True)
    assert alone.gee == one.gee[1, 2]


def test_a_dead_state_is_waited_out_and_a_dead_user_is_infeasible():
    gains = np.array([[1, 1, 1], [0, 0, 0], [2, 0, 1.0]])
    fields = LIMITS | {"downlink_gain": 1, "min_rate": 0.1}
    best = maximize_gee(AsymmetricNetwork(uplink_gain=gains, **fields), "nnc", long_term=True)
    assert best.feasible and best.converged
    assert not best.slots.p_user[1].any() and not best.slots.p_relay[1].any()
    best = maximize_gee(AsymmetricNetwork(uplink_gain=gains[1:], **fields), "nnc", long_term=True)
    assert best.converged and not best.feasible


@pytest.mark.parametrize(
    ("network", "options", "message"),
    [
        (rayleigh(2, min_rate=[[0.1] * 3, [0.2] * 3]), {}, "min_rate must be the same in all"),
        (rayleigh(2), {"method": "alternating"}, "long_term"),
        (rayleigh(100_001), {}, "at most 100,000 states, got 100,001"),
        (rayleigh(), {}, "states on the last axis"),
        (Network(p_user_max=[1, 2], p_relay_max=1), {}, "long_term"),
    ],
)
def test_what_has_no_long_term_optimum_is_refused(network, options, message):
    with pytest.raises(ValueError, match=message):
        maximize_gee(network, "af_ian", long_term=True, **options)


def test_the_price_of_decoding_in_the_one_live_state_cannot_make_floors_infeasible():
    gains = [[0] * 3] * 3 + [[1] * 3]
    network = AsymmetricNetwork(
        uplink_gain=gains,
        downlink_gain=gains,
        p_user_max=30,
        p_relay_max=30,
        p_circuit=[1000, 1000, 1000, 1],
        p_per_decoded_rate=[0, 0, 0, 833],
        min_rate=0.2,
    )
    best = maximize_gee(network, "tdma", long_term=True)
    assert best.feasible and best.converged


@pytest.fixture
def ctrl_c():
    """A process that was started in the background ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
    signal.signal(signal.SIGINT, before)


def test_an_interrupt_stops_the_compiled_search(ctrl_c, monkeypatch):
    compiled, seen = global_search._search_all, []

    def interrupted_at_once(*arguments):
        schedules = arguments[4]
        time.sleep(0.2)  # until the main thread waits for this one
        ctrl_c()
        for _ in range(3000):  # until the main thread has noticed
            if not schedules["is_interrupted"].all():
                time.sleep(0.01)
        compiled(*arguments)
        seen.append(schedules["boxes"].sum())

    global_search.precompile()
    monkeypatch.setattr(global_search, "_search_all", interrupted_at_once)
    gains = np.random.default_rng(0).exponential(size=(60, 3))
    network = AsymmetricNetwork(
        uplink_gain=gains, downlink_gain=gains, p_user_max=10, p_relay_max=10, min_rate=0.1
    )
    with pytest.raises(KeyboardInterrupt):
        maximize_gee(network, "af_ian", long_term=True)
    assert seen == [0]
