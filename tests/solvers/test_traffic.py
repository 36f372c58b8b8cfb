"""Given traffic and roll-off, against a closed form, a programme, a grid and the other search."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from cases import real_case
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.special import lambertw
from writing import UNEQUAL

import mwrc

SEEDS = st.integers(0, 10**6)
TUNED = ["outer", "df", "nnc", "af_snd", "af_ian", "tdma"]


@pytest.mark.parametrize("scheme", ["tdma", "df", "xor"])
@pytest.mark.parametrize("traffic", [1e-6, 0.1, 5])
def test_one_link_has_its_closed_form(scheme, traffic):
    """It sends at the power with the most bits per further joule, or all the time if it must."""
    gain, phi, awake, asleep = 8.0, 3.0, 2.0, 1e-5
    nats = max(1 + lambertw((gain * (awake - asleep) / phi - 1) / np.e).real, traffic * np.log(2))
    share = traffic * np.log(2) / nats
    least = share * (awake + phi * np.expm1(nats) / gain) + (1 - share) * asleep
    network = mwrc.AsymmetricNetwork(
        uplink_gain=gain,
        downlink_gain=1e6,
        p_user_max=10,
        p_relay_max=10,
        phi=phi,
        psi=0,
        p_circuit=awake,
        p_silent=asleep,
        traffic=[traffic, 0, 0],
    )
    best = mwrc.maximize_gee(network, scheme, rtol=1e-6)
    assert best.p_drawn == pytest.approx(least, rel=2e-6)
    assert traffic / least <= best.upper_bound
    assert best.rates.tolist() == [traffic, 0, 0]
    assert best.slots.share @ ~best.slots.silent == pytest.approx(share, rel=5e-3)


@pytest.mark.parametrize("rolloff", [0, 0.5])
@pytest.mark.parametrize("long_term", [False, True])
def test_tdma_has_the_least_power_of_a_programme_over_sampled_rates(rolloff, long_term):
    """The unknowns are the shares of each state's time."""
    fades, traffic, asleep = (
        np.array([[1.0], [0.2]] if long_term else [[1.0]]),
        [0.1, 0.2, 0.3],
        0.05,
    )
    up, down = fades * UNEQUAL["uplink_gain"], fades * UNEQUAL["downlink_gain"]
    columns = [np.r_[asleep, np.zeros(3), own] for own in np.eye(len(fades))]
    for state, k in product(range(len(fades)), range(3)):
        gains = np.array([up[state, k], down[state, (k + 1) % 3]])
        for snr in 10 * gains.min() * np.geomspace(1e-2, 1, 300):
            drawn = 1 + np.sum(10 * (snr / gains / 10) ** (1 - rolloff))
            columns.append(np.r_[drawn, np.log2(1 + snr) * np.eye(3)[k], np.eye(len(fades))[state]])
    power, *rows = np.transpose(columns)
    least = linprog(power, A_eq=rows, b_eq=[*traffic, *[1 / len(fades)] * len(fades)]).fun

    network = mwrc.AsymmetricNetwork(
        **UNEQUAL | {"uplink_gain": up, "downlink_gain": down},
        traffic=traffic,
        p_silent=asleep,
        pa_rolloff=rolloff,
    )
    if rolloff and long_term:
        with pytest.raises(ValueError, match="long_term cannot honour pa_rolloff"):
            mwrc.maximize_gee(network, "tdma", long_term=True)
        return
    best = mwrc.maximize_gee(network, "tdma", long_term=long_term, rtol=1e-5)
    assert sum(traffic) / least <= best.upper_bound
    assert best.p_drawn == pytest.approx(least, rel=1e-4)


def with_traffic(seed, half_duplex):
    """From next to none to too much, with a silence from next to free to no saving."""
    random, case = np.random.default_rng([seed, 9]), real_case(seed)
    case.pop("min_rate", None)
    most = mwrc.maximize_rate(mwrc.AsymmetricNetwork(**case), "tdma", equal_rates=True).sum_rate
    traffic = (most or 1) * random.choice([0.6, 0.1, 1e-5]) * random.uniform(0.2, 1, 3)
    of_relay = max(case["p_saved_transmitter_relay"], case["p_saved_receiver_relay"])
    idle = case["p_circuit"] - case["p_saved_when_silent"].sum() - half_duplex * of_relay
    p_silent = idle * random.choice([1, 0.1, 1e-10])
    return mwrc.AsymmetricNetwork(**case, traffic=traffic, p_silent=p_silent)


@pytest.mark.parametrize("scheme", TUNED)
@settings(max_examples=6)
@given(SEEDS, st.booleans())
def test_the_three_searches_agree(scheme, seed, half_duplex):
    """A roll-off of next to 0 takes the general search, and equal states are one."""
    network = with_traffic(seed, half_duplex)
    options = {"half_duplex": half_duplex, "rtol": 0.01}
    tuned = mwrc.maximize_gee(network, scheme, **options)
    twice = replace(network, p_relay_max=np.tile(network.p_relay_max, 2))
    others = (
        mwrc.maximize_gee(replace(network, pa_rolloff=1e-12), scheme, **options),
        mwrc.maximize_gee(twice, scheme, long_term=True, **options),
    )
    for other in (tuned, *others):
        assert other.converged
        assert other.feasible == tuned.feasible
        assert tuned.gee <= other.upper_bound * (1 + 1e-9)
        assert other.gee <= tuned.upper_bound
    if tuned.feasible:
        slots = tuned.slots
        np.testing.assert_allclose(slots.share @ slots.rates, network.traffic, rtol=1e-9)
        assert slots.share @ slots.p_drawn == pytest.approx(tuned.p_drawn)
        assert np.all(slots.p_drawn[slots.silent] == network.p_silent)


@pytest.mark.parametrize("of_relay", [None, 0, 0.8])
def test_roll_off_has_the_optimum_of_a_grid_of_evaluated_points(of_relay):
    network = mwrc.AsymmetricNetwork(
        **UNEQUAL, p_circuit=5, phi=2, pa_rolloff=0.4, pa_rolloff_relay=of_relay
    )
    powers = np.geomspace(0.05, 10, 60)
    p_user = (np.eye(3)[:, None] * powers[:, None])[..., None, :]
    points = mwrc.evaluate(network, "tdma", p_user=p_user, p_relay=powers)
    exponent = 0.6 if of_relay is None else 1 - of_relay
    drawn = 5 + 2 * 10 * (powers[:, None] / 10) ** 0.6 + 10 * (powers / 10) ** exponent
    np.testing.assert_allclose(points.p_drawn[0], drawn)
    best = mwrc.maximize_gee(network, "tdma")
    assert points.gee.max() <= best.upper_bound
    assert best.gee == pytest.approx(points.gee.max(), rel=0.02)


def test_the_highest_rate_ignores_roll_off_and_its_power_counts_it():
    plain, backed_off = (
        mwrc.maximize_rate(mwrc.AsymmetricNetwork(**UNEQUAL, pa_rolloff=rolloff), "af_ian")
        for rolloff in (0, 0.5)
    )
    assert backed_off.sum_rate == plain.sum_rate
    sent = np.append(plain.p_user, plain.p_relay)
    assert backed_off.p_drawn == pytest.approx(1 + np.sqrt(10 * sent).sum())


@pytest.mark.parametrize(
    ("fields", "call", "problem"),
    [
        ({"traffic": 1, "min_rate": 0.1}, mwrc.maximize_gee, "min_rate must be 0 beside traffic"),
        ({"traffic": 0}, mwrc.maximize_gee, "the sum of traffic must be above 0"),
        ({"traffic": 1, "p_silent": 2}, mwrc.maximize_gee, "p_silent must be at most"),
        ({"traffic": 1}, mwrc.maximize_rate, "cannot honour traffic"),
        ({"traffic": 1}, lambda *a: mwrc.evaluate(*a, p_user=1, p_relay=1), "honour traffic"),
        ({"traffic": 1}, lambda *a: mwrc.maximize_gee(*a, "alternating"), "honour traffic"),
        ({"pa_rolloff": 1}, mwrc.maximize_gee, "pa_rolloff must be below 1"),
        ({"pa_rolloff_relay": 0.5}, mwrc.maximize_gee, "pa_rolloff needs time_sharing"),
    ],
)
def test_what_is_refused(fields, call, problem):
    with pytest.raises(ValueError, match=problem):
        call(mwrc.AsymmetricNetwork(**UNEQUAL, **fields), "df")
