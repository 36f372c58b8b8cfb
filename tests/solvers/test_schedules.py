"""Time sharing, sleep, decoding energy and TDMA."""

from types import SimpleNamespace

import numpy as np
import oracles
import pytest
from cases import PER_USER, assert_achievable, asymmetric_case, decades, full_case, stacked
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from mwrc import AsymmetricNetwork, Network, maximize_gee, maximize_rate
from mwrc.solvers.asymmetric.kernel import rates

SCHEMES = (*oracles.ASYMMETRIC_SCHEMES, "tdma")
every_scheme = pytest.mark.parametrize("scheme", SCHEMES)
every_region = pytest.mark.parametrize("scheme", oracles.ASYMMETRIC_SCHEMES)
few = settings(max_examples=10)
seeds, objectives = st.integers(0, 10**6), st.sampled_from(["gee", "sum_rate"])
ONE_POINT = {"time_sharing": False, "release_idle_receivers": True}


def solve(case, scheme, objective="gee", time_sharing=True, **options):
    maximize = maximize_gee if objective == "gee" else maximize_rate
    return maximize(AsymmetricNetwork(**case), scheme, time_sharing=time_sharing, **options)


def with_floors(case, scheme, shares, **options):
    """Floors as shares of the highest rate that all three users can have."""
    top = solve(case, scheme, "sum_rate", equal_rates=True, **options)
    return case | {"min_rate": top.rates * shares}


SEARCHED = [
    (20, "gee", [0.9, 0.9, 0.9], False),
    (6, "gee", [0.5, 0, 0.8], False),
    (11, "gee", [0, 0.6, 0], True),
    (9, "sum_rate", [0.7, 0.5, 0.3], False),
]


@pytest.mark.sampled
@every_scheme
@pytest.mark.parametrize(("seed", "objective", "shares", "equal_rates"), SEARCHED)
def test_a_random_search_comes_close_and_never_passes_the_bound(
    scheme, seed, objective, shares, equal_rates
):
    case = with_floors(full_case(seed, reach=0.7), scheme, shares)
    best = solve(case, scheme, objective, rtol=1e-4, equal_rates=equal_rates)
    assert_achievable(best, scheme, case, equal_rates)
    assert best.converged
    for attempt in range(6):  # now and then one ends in a local optimum
        found = oracles.schedule_search(scheme, case, objective, equal_rates, attempt)
        if found >= 0.99 * getattr(best, objective):
            break
    assert 0.99 * getattr(best, objective) <= found <= best.upper_bound


@pytest.mark.sampled
@pytest.mark.parametrize("scheme", oracles.SCHEMES)
@pytest.mark.parametrize(
    ("seed", "shares", "options"),
    [
        (2, [0, 0, 0], {"release_idle_receivers": True}),
        (6, [0, 0.9, 0], {"release_idle_receivers": True}),
        (4, [0.5, 0, 0.2], {}),
        (8, [0, 0.3, 0], {"equal_rates": True}),
    ],
)
def test_one_point_that_sleeps_and_decodes_is_that_of_a_local_search(scheme, seed, shares, options):
    case = with_floors(full_case(seed), scheme, shares, **ONE_POINT)
    best = solve(case, scheme, time_sharing=False, rtol=1e-5, **options)
    released = "release_idle_receivers" in options
    assert_achievable(best, scheme, case, "equal_rates" in options, released)
    assert best.converged
    found = oracles.local_search(scheme, case, "gee", **options)
    assert 0.99 * best.gee <= found <= best.upper_bound * (1 + 1e-6)


@pytest.mark.sampled
@every_scheme
@pytest.mark.parametrize("time_sharing", [True, False])
@few
@given(seeds, objectives, st.booleans(), st.sampled_from([1e-9, 0.5, 0.99]))
def test_floors_within_reach_are_met_and_the_work_budget_keeps_a_true_gap(
    scheme, time_sharing, seed, objective, equal_rates, share
):
    options = {"time_sharing": time_sharing, "release_idle_receivers": True}
    case = with_floors(full_case(seed, reach=1.5), scheme, share, **options)
    options["equal_rates"] = equal_rates
    fine = solve(case, scheme, objective, rtol=1e-4, **options)
    assert_achievable(fine, scheme, case, equal_rates)
    assert fine.converged
    for limit in (1, 30, 100, 300):
        rough = solve(case, scheme, objective, max_iterations=limit, **options)
        assert getattr(fine, objective) <= rough.upper_bound < np.inf
        assert getattr(rough, objective) <= fine.upper_bound
        if rough.feasible:
            assert_achievable(rough, scheme, case, equal_rates)
        else:
            assert (rough.gee, rough.converged) == (0, False)


@every_scheme
def test_more_work_never_gives_a_worse_schedule(scheme):
    cases = with_floors(stacked([asymmetric_case(seed) for seed in range(20)]), scheme, 0.6)
    runs = [solve(cases, scheme, max_iterations=limit) for limit in (1, 10, 30, 100, 10**6)]
    assert np.all(np.diff([best.gee for best in runs], axis=0) >= -1e-12 * runs[-1].gee)
    assert runs[-1].converged.all()
    assert runs[0].converged.all() == (scheme == "outer")  # one box solves a convex region


@every_scheme
@few
@given(seeds, st.booleans())
def test_a_higher_floor_never_raises_the_gee_and_ends_in_a_proof(scheme, seed, equal_rates):
    case = full_case(seed)
    top = solve(case, scheme, "sum_rate", equal_rates=True)
    floors = np.append(top.rates[0] * np.array([0, 0.3, 0.99]), top.upper_bound / [2.99, 0.003])
    best = solve(case | {"min_rate": floors[:, None]}, scheme, equal_rates=equal_rates)
    assert best.converged.all()
    assert np.all(best.gee[1:] <= best.upper_bound[:-1])
    assert best.feasible.tolist() == [True, True, True, False, False]
    assert best.gee[-1] == best.upper_bound[-1] == best.slots.p_relay[-1].sum() == 0
    assert (best.slots.share[-1].tolist(), best.p_drawn[-1]) == ([1, 0, 0, 0], case["p_circuit"])


@every_region
@few
@given(seeds, st.booleans(), st.sampled_from([0.3, 0.9]))
def test_time_sharing_never_lowers_the_gee(scheme, seed, equal_rates, share):
    case = with_floors(full_case(seed), scheme, [share, 0, share], **ONE_POINT)
    alone = solve(case, scheme, equal_rates=equal_rates, **ONE_POINT)
    shared = solve(case, scheme, equal_rates=equal_rates)
    assert shared.converged
    assert 0 < alone.gee <= shared.upper_bound


@every_region
@few
@given(seeds, objectives)
def test_time_sharing_changes_nothing_without_floors_or_equal_rates(scheme, seed, objective):
    case = full_case(seed, reach=2)
    alone, shared = (solve(case, scheme, objective, **options) for options in (ONE_POINT, {}))
    assert alone.to_frame().equals(shared.to_frame())
    assert (alone.slots.share.tolist(), shared.slots.share.tolist()) == ([1], [1, 0, 0, 0])
    assert_achievable(alone, scheme, case)


@every_scheme
@few
@given(seeds, st.booleans(), st.sampled_from([0, 0.5]))
def test_sleep_never_lowers_the_gee_and_decoding_never_raises_it(scheme, seed, sharing, share):
    options = {"time_sharing": sharing, "release_idle_receivers": True}
    case = with_floors(full_case(seed), scheme, [share, 0, 0], **options)
    best = solve(case, scheme, **options)
    assert solve(case | {"p_saved_when_silent": 0}, scheme, **options).gee <= best.upper_bound
    assert best.gee <= solve(case | {"p_per_decoded_rate": 0}, scheme, **options).upper_bound


@given(seeds, st.booleans(), st.sampled_from([0, 0.5, 0.9]))
def test_outer_stays_a_bound_and_the_wider_scheme_is_no_worse(seed, equal_rates, share):
    case = with_floors(full_case(seed), "df", [share, share, 0])
    best = {scheme: solve(case, scheme, equal_rates=equal_rates) for scheme in SCHEMES}
    assert max(each.gee for each in best.values()) <= best["outer"].upper_bound
    assert best["af_ian"].gee <= best["af_best"].upper_bound
    assert best["tdma"].gee <= best["df"].upper_bound


@pytest.mark.parametrize("scheme", ["nnc", "af_snd", "af_ian"])
@few
@given(decades(-2, 1), decades(-1, 1), st.sampled_from([0.5, 1, 1.5]))
def test_equal_users_reach_the_symmetric_optimum_with_its_floors(scheme, noise, p_circuit, times):
    shared = {"p_user_max": 1e4, "p_relay_max": 1e4, "noise_user": noise, "p_circuit": p_circuit}
    free = maximize_gee(Network(**shared), scheme)
    shared["min_rate"] = times * oracles.sum_rate(scheme, free.p_user, free.p_relay, noise, 1) / 3
    symmetric = maximize_gee(Network(**shared), scheme)
    assert symmetric.p_user < shared["p_user_max"] / 3  # room for the peak power of a turn
    best = solve(shared | {"uplink_gain": 1, "downlink_gain": 1}, scheme)
    assert best.converged
    np.testing.assert_allclose(best.gee, symmetric.gee, rtol=1e-3)


@settings(max_examples=200)
@given(
    st.lists(st.integers(0, 12), min_size=3, max_size=3),
    st.lists(st.integers(0, 20) | st.just(np.inf), min_size=4, max_size=4),
    st.lists(st.integers(0, 6), min_size=3, max_size=3),
)
def test_the_weighted_rates_at_a_point_solve_their_linear_programme(alone, several, weights):
    rows = np.vstack([np.eye(3), 1 - np.eye(3), np.ones(3)])
    sides = np.array(alone + several, dtype=float)
    sides[:3] = [min(sides[:6][rows[:6, k] > 0]) for k in range(3)]  # as its caller leaves them
    subproblem = SimpleNamespace(weights=weights, floors=np.zeros(3))
    scratch = SimpleNamespace(spare=sides, most_spare=sides[:3], rates=np.zeros(3))
    value = rates._weighted_rates.py_func(subproblem, scratch, 1.0)
    assert min(scratch.rates) >= 0 and np.all(rows @ scratch.rates <= sides)
    assert value == pytest.approx(-linprog(np.negative(weights), rows, sides.clip(0, 99)).fun)


def test_tdma_at_full_power_shares_the_time_by_the_capacities():
    case = {"uplink_gain": [1, 3, 15], "downlink_gain": 20, "p_user_max": 1, "p_relay_max": 1}
    best = solve(case, "tdma", "sum_rate", time_sharing=False, equal_rates=True, rtol=1e-8)
    np.testing.assert_allclose(best.slots.share, np.array([4, 2, 1, 0]) / 7, rtol=1e-7)
    np.testing.assert_allclose(best.slots.rates[:3], np.diag([1, 2, 4]), rtol=1e-7)


@every_scheme
def test_dead_links_meet_only_the_floors_that_avoid_them(scheme):
    case = full_case(2) | {"uplink_gain": [1, 1, 0], "downlink_gain": [1, 1, 0]}
    best = solve(case | {"min_rate": np.diag([1e-3, 1e-3, 1e-12])}, scheme)
    assert (best.feasible.tolist(), best.converged.all()) == ([True, False, False], True)
    equal = solve(case, scheme, equal_rates=True)
    assert (equal.gee, equal.upper_bound, equal.feasible, equal.converged) == (0, 0, True, True)
    for name in ("uplink_gain", "downlink_gain", "p_user_max", "p_relay_max"):
        silent = solve(case | {name: 0, "min_rate": [[0, 1e-3, 0], [0, 0, 0]]}, scheme)
        assert (silent.feasible.tolist(), silent.converged.all()) == ([False, True], True)
        assert not silent.upper_bound.any()


@every_scheme
@pytest.mark.parametrize("options", [{}, ONE_POINT])
def test_a_schedule_depends_on_neither_batch_nor_workers_nor_numbering(scheme, options):
    cases = [
        with_floors(full_case(seed), scheme, np.multiply([0.8, 0.4, 0], seed % 3 > 0), **options)
        for seed in range(10)
    ]
    best = solve(stacked(cases), scheme, workers=2, **options)
    for row, case in enumerate(cases):
        names = (*PER_USER, "min_rate", "p_saved_when_silent")
        turned = solve(case | {name: np.roll(case[name], 1) for name in names}, scheme, **options)
        assert turned.gee == best.gee[row]
        assert turned.slots.rates.tolist() == np.roll(best.slots.rates[row], 1, axis=1).tolist()


@pytest.mark.parametrize("batch", [(), (0,), (2, 5)])
@pytest.mark.parametrize(("options", "slots"), [({"time_sharing": True}, 4), ({}, 1)])
def test_the_slots_follow_the_axes_of_the_batch(batch, options, slots):
    network = AsymmetricNetwork(**asymmetric_case(2) | {"p_circuit": np.ones(batch)})
    af, nnc = (maximize_gee(network, scheme, **options).slots for scheme in ("af_best", "nnc"))
    assert af.share.shape == af.p_relay.shape == nnc.quantization_noise.shape == (*batch, slots)
    assert af.p_user.shape == af.rates.shape == af.uses_snd.shape == (*batch, slots, 3)
    assert af.quantization_noise is nnc.uses_snd is None


@pytest.mark.parametrize(
    ("changes", "scheme", "options", "name"),
    [
        ({}, "df", {"time_sharing": True}, "time_sharing"),
        ({}, "tdma", {}, "tdma"),
        ({"p_saved_when_silent": 0.01}, "df", ONE_POINT, "p_saved_when_silent"),
        ({"p_per_decoded_rate": 0.01}, "df", {}, "p_per_decoded_rate"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(changes, scheme, options, name):
    network = AsymmetricNetwork(**asymmetric_case(2) | changes)
    with pytest.raises(ValueError, match=f"'alternating' cannot honour {name}; use 'global'"):
        maximize_gee(network, scheme, "alternating", **options)
    if not changes:
        with pytest.raises(ValueError, match=f"cannot honour {name}.*AsymmetricNetwork"):
            maximize_rate(Network(p_user_max=1, p_relay_max=1), scheme, **options)


def test_sleep_needs_released_receivers_and_leaves_some_circuit_power():
    case = asymmetric_case(2) | {"p_circuit": 3, "p_saved_when_silent": 0.5}
    with pytest.raises(ValueError, match="p_saved_when_silent needs release_idle_receivers"):
        solve(case, "df", time_sharing=False)
    with pytest.raises(ValueError, match="p_saved_when_silent must be below p_circuit, got 3"):
        solve(case | {"p_saved_when_silent": 1}, "df")
    with pytest.raises(ValueError, match="time_sharing must be True or False"):
        solve(case, "df", time_sharing="no")


@every_scheme
@pytest.mark.parametrize("link", ["uplink_gain", "downlink_gain"])
def test_under_equal_rates_a_link_that_is_all_but_dead_converges_at_once(scheme, link):
    case = {"uplink_gain": 1, "downlink_gain": 1, "p_user_max": 10, "p_relay_max": 10}
    dead = solve(case | {link: [1, 1e-14, 1]}, scheme, equal_rates=True)
    assert (dead.converged, dead.feasible, dead.gee) == (True, True, 0)
    assert dead.iterations < 100
    # With the least of floors it is searched, and what that finds stays below the bound.
    floored = case | {link: [1, 1e-14, 1], "min_rate": 1e-20}
    searched = solve(floored, scheme, equal_rates=True, max_iterations=2000)
    assert 0 < searched.gee <= dead.upper_bound < 1e-12
