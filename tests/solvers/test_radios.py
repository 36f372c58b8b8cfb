"""Real radios: distortion, self-interference, the SNR gap and half duplex."""

import numpy as np
import oracles
import pytest
from cases import assert_achievable, asymmetric_case, real_case, stacked
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from mwrc import AsymmetricNetwork, Network, maximize_gee, maximize_rate

SCHEMES = (*oracles.ASYMMETRIC_SCHEMES, "tdma")
every_scheme = pytest.mark.parametrize("scheme", SCHEMES)
either_duplex = pytest.mark.parametrize("half_duplex", [False, True], ids=["full", "half"])
few = settings(max_examples=8)
seeds, objectives = st.integers(0, 10**6), st.sampled_from(["gee", "sum_rate"])
EQUAL = {"uplink_gain": 1, "downlink_gain": 1, "p_user_max": 100, "p_relay_max": 100}
ONE_MESSAGE = EQUAL | {"uplink_gain": [1, 0, 0]}


def solve(case, scheme, objective="gee", **options):
    maximize = maximize_gee if objective == "gee" else maximize_rate
    return maximize(AsymmetricNetwork(**case), scheme, release_idle_receivers=True, **options)


def with_floors(case, scheme, shares, **options):
    """Floors as shares of the highest rate that all three users can have."""
    top = solve(case, scheme, "sum_rate", **options | {"equal_rates": True})
    return case | {"min_rate": top.rates * shares}


@pytest.mark.sampled
@either_duplex
@pytest.mark.parametrize("scheme", oracles.SCHEMES)
@pytest.mark.parametrize(
    ("seed", "objective", "shares", "equal_rates"),
    [
        (2, "gee", [0, 0, 0], False),
        (7, "gee", [0.7, 0.4, 0.6], False),
        (9, "sum_rate", [0, 0, 0], True),
    ],
)
def test_a_local_search_comes_close_and_never_passes_the_bound(
    scheme, half_duplex, seed, objective, shares, equal_rates
):
    case = with_floors(real_case(seed, reach=0.5), scheme, shares, half_duplex=half_duplex)
    best = solve(
        case, scheme, objective, rtol=1e-5, equal_rates=equal_rates, half_duplex=half_duplex
    )
    assert_achievable(best, scheme, case, equal_rates)
    assert best.converged
    found = oracles.local_search(scheme, case, objective, equal_rates, True, half_duplex)
    assert 0.99 * getattr(best, objective) <= found <= best.upper_bound * (1 + 1e-6)


@pytest.mark.sampled
@either_duplex
@every_scheme
def test_a_random_search_for_a_schedule_comes_close_and_never_passes_the_bound(scheme, half_duplex):
    options = {"time_sharing": True, "half_duplex": half_duplex}
    case = with_floors(real_case(6, reach=0.5), scheme, [0.8, 0.5, 0.7], **options)
    best = solve(case, scheme, rtol=1e-4, **options)
    assert_achievable(best, scheme, case)
    assert best.converged
    for attempt in range(6):  # now and then one ends in a local optimum
        found = oracles.schedule_search(scheme, case, "gee", False, attempt, half_duplex)
        if found >= 0.98 * best.gee:
            break
    assert 0.98 * best.gee <= found <= best.upper_bound


@either_duplex
@every_scheme
@few
@given(seeds, objectives, st.booleans(), st.booleans(), st.sampled_from([0, 0.5, 0.95]))
def test_every_combination_is_achievable_and_no_bound_is_below_it(
    scheme, half_duplex, seed, objective, time_sharing, equal_rates, share
):
    options = {"time_sharing": time_sharing, "half_duplex": half_duplex}
    case = with_floors(real_case(seed), scheme, share, **options)
    fine = solve(case, scheme, objective, equal_rates=equal_rates, **options)
    assert_achievable(fine, scheme, case, equal_rates)
    assert fine.converged
    for rough in ({"max_iterations": 1}, {"max_iterations": 40}, {"rtol": 0.1}):
        other = solve(case, scheme, objective, equal_rates=equal_rates, **options, **rough)
        assert getattr(fine, objective) <= other.upper_bound < np.inf
        assert getattr(other, objective) <= fine.upper_bound


@either_duplex
@every_scheme
@few
@given(seeds, st.booleans())
def test_floors_above_the_highest_common_rate_are_proven_infeasible(
    scheme, half_duplex, seed, time_sharing
):
    options = {"time_sharing": time_sharing, "half_duplex": half_duplex}
    top = solve(real_case(seed), scheme, "sum_rate", equal_rates=True, **options)
    best = solve(real_case(seed) | {"min_rate": top.upper_bound / 2.95}, scheme, **options)
    assert (best.feasible, best.converged, best.upper_bound) == (False, True, 0)


@either_duplex
@few
@given(seeds)
def test_the_bound_keeps_ideal_radios_and_stays_above_all(half_duplex, seed):
    case = real_case(seed)
    ideal = {name: value for name, value in case.items() if name not in oracles.IMPAIRMENTS}
    outer = solve(case, "outer", half_duplex=half_duplex)
    assert outer.gee == solve(ideal, "outer", half_duplex=half_duplex).gee
    for scheme in SCHEMES:
        real = solve(case, scheme, half_duplex=half_duplex)
        assert real.gee <= solve(ideal, scheme, half_duplex=half_duplex).upper_bound
        assert real.gee <= outer.upper_bound


@every_scheme
def test_each_duplex_mode_ignores_what_only_the_other_has(scheme):
    case = real_case(6)
    deaf = case | {"self_interference_user": 0, "self_interference_relay": 0}
    assert solve(case, scheme, half_duplex=True).gee == solve(deaf, scheme, half_duplex=True).gee
    awake = {name: v for name, v in case.items() if not name.startswith(("p_saved_r", "p_saved_t"))}
    assert solve(case, scheme).gee == solve(awake, scheme).gee
    assert solve(case, scheme).slots.uplink_share is None


def test_one_amplified_message_has_the_published_sndr():
    """Björnson, Matthaiou and Debbah, arXiv 1311.2634. Their SNRs leave out the distortion."""
    evm, snr = 0.1, 100
    d = 2 * evm**2 + evm**4
    sndr = snr**2 / (d * snr**2 + (1 + evm**2) * 2 * snr + 1)
    case = ONE_MESSAGE | dict.fromkeys(("p_user_max", "p_relay_max"), snr * (1 + evm**2))
    case |= dict.fromkeys(("uplink_distortion", "downlink_distortion"), 1 - 1 / (1 + evm**2))
    best = solve(case, "af_ian", "sum_rate", rtol=1e-9)
    assert 2**best.sum_rate - 1 == pytest.approx(sndr, rel=1e-7)
    assert sndr == pytest.approx(24.752475)


def test_the_split_balances_the_hops():
    best = solve(EQUAL, "df", "sum_rate", half_duplex=True, equal_rates=True, rtol=1e-8)
    uplink, downlink = oracles.capacity(300), 1.5 * oracles.capacity(100)
    assert best.slots.uplink_share == pytest.approx([downlink / (uplink + downlink)], rel=1e-6)
    assert best.sum_rate == pytest.approx(uplink * downlink / (uplink + downlink), rel=1e-7)
    assert best.slots.p_relay == pytest.approx([100])
    assert best.p_relay == pytest.approx(100 * uplink / (uplink + downlink))


def test_an_amplifying_relay_has_equal_halves():
    half = solve(EQUAL, "af_snd", "sum_rate", half_duplex=True, rtol=1e-7)
    assert half.slots.uplink_share.tolist() == [0.5]
    assert half.sum_rate == pytest.approx(oracles.sum_rate("af_snd", 100, 100, 1, 1) / 2)


def test_a_relay_that_disturbs_itself_stops_where_the_hops_are_equal():
    def loss(p_relay):
        return -oracles.capacity(min(100 / (1 + p_relay), p_relay))

    found = minimize_scalar(loss, bounds=(0, 100), options={"xatol": 1e-10})
    best = solve(ONE_MESSAGE | {"self_interference_relay": 1}, "tdma", "sum_rate", rtol=1e-8)
    assert (best.sum_rate, best.p_relay) == pytest.approx((-found.fun, found.x), rel=1e-6)


@either_duplex
@every_scheme
def test_dead_links_meet_only_the_floors_that_avoid_them(scheme, half_duplex):
    case = real_case(2) | {"uplink_gain": [1, 1, 0], "downlink_gain": [1, 1, 0]}
    best = solve(case | {"min_rate": np.diag([1e-3, 1e-3, 1e-9])}, scheme, half_duplex=half_duplex)
    assert (best.feasible.tolist(), best.converged.all()) == ([True, False, False], True)
    for name in ("uplink_gain", "downlink_gain", "p_user_max", "p_relay_max"):
        silent = solve(case | {name: 0}, scheme, half_duplex=half_duplex)
        assert (silent.gee, silent.upper_bound, silent.converged) == (0, 0, True)


@either_duplex
@every_scheme
def test_an_answer_depends_on_neither_batch_nor_workers_nor_numbering(scheme, half_duplex):
    options = {"time_sharing": True, "half_duplex": half_duplex}
    cases = [with_floors(real_case(seed), scheme, seed % 2 / 2, **options) for seed in range(6)]
    best = solve(stacked(cases), scheme, workers=2, **options)
    for row, case in enumerate(cases):
        turned = {name: np.roll(v, 1) if np.ndim(v) else v for name, v in case.items()}
        assert solve(turned, scheme, **options).gee == pytest.approx(best.gee[row], rel=1e-14)


@pytest.mark.parametrize("name", oracles.IMPAIRMENTS)
def test_alternating_refuses_each_impairment_by_name(name):
    network = AsymmetricNetwork(**asymmetric_case(2), **{name: 2 if name == "snr_gap" else 0.1})
    with pytest.raises(ValueError, match=f"'alternating' cannot honour {name}; use 'global'"):
        maximize_gee(network, "df", "alternating")


def test_only_global_has_half_duplex():
    with pytest.raises(ValueError, match="'alternating' cannot honour half_duplex; use 'global'"):
        maximize_gee(AsymmetricNetwork(**EQUAL), "df", "alternating", half_duplex=True)
    with pytest.raises(ValueError, match=r"cannot honour half_duplex.*AsymmetricNetwork"):
        maximize_rate(Network(p_user_max=1, p_relay_max=1), "df", half_duplex=True)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"uplink_distortion": [0, 1, 0]}, "uplink_distortion must be below 1"),
        ({"downlink_distortion": -0.1}, "downlink_distortion must be at least 0"),
        ({"self_interference_user": -1}, "self_interference_user must be at least 0"),
        ({"self_interference_relay": np.nan}, "self_interference_relay must be finite"),
        ({"snr_gap": 0.9}, "snr_gap must be at least 1"),
        ({"p_saved_receiver_relay": 1}, "p_saved_receiver_relay must be below p_circuit"),
        (
            {"p_saved_when_silent": [0.2, 0, 0], "p_saved_receiver_user": [0.1, 0, 0]},
            "p_saved_receiver_user must be at most p_saved_when_silent of the sender",
        ),
    ],
)
def test_a_radio_that_cannot_exist_is_refused(fields, message):
    with pytest.raises(ValueError, match=message):
        AsymmetricNetwork(**EQUAL, **fields)


@either_duplex
@every_scheme
def test_a_huge_power_limit_never_lowers_the_bound(scheme, half_duplex):
    limits = 10.0 ** np.array([3, 8, 12, 16])
    case = {"uplink_gain": [1, 0.5, 0.2], "downlink_gain": [0.3, 1, 0.6], "min_rate": 0.1}
    case |= {"p_user_max": limits[:, None], "p_relay_max": limits}
    best = solve(case, scheme, rtol=1e-7, max_iterations=3000, half_duplex=half_duplex)
    assert best.gee[0] > 0
    assert np.all(best.upper_bound >= best.gee[0])
