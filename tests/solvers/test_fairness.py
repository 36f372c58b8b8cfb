"""Floors, equal rates, released receivers and charged decoders on unequal channels."""

import numpy as np
import oracles
import pytest
from cases import asymmetric_case, stacked
from hypothesis import given, settings
from hypothesis import strategies as st

from mwrc import AsymmetricNetwork, maximize_gee
from mwrc.solvers.maximize import maximize_rate

every_scheme = pytest.mark.parametrize("scheme", oracles.ASYMMETRIC_SCHEMES)
few = settings(max_examples=10)
seeds = st.integers(0, 10**6)
switches = st.fixed_dictionaries(
    {"equal_rates": st.booleans(), "release_idle_receivers": st.booleans()}
)
RELEASED, EQUAL = {"release_idle_receivers": True}, {"equal_rates": True}


def charged_case(seed, reach=1.0):
    case = asymmetric_case(seed, reach)
    return case | {"p_circuit_per_snd": case["p_circuit"] * (seed % 5) / 20}


def solve(case, scheme, objective="gee", **options):
    maximize = maximize_gee if objective == "gee" else maximize_rate
    return maximize(AsymmetricNetwork(**case), scheme, **options)


def assert_achievable(best, scheme, case, equal_rates=False, release_idle_receivers=False):
    assert best.feasible
    assert np.all((best.p_user >= 0) & (best.p_user <= case["p_user_max"]))
    assert 0 <= best.p_relay <= case["p_relay_max"]
    assert np.all(best.rates >= case.get("min_rate", 0))
    assert not equal_rates or len(set(best.rates)) == 1
    senders = np.flatnonzero(best.rates) if release_idle_receivers else range(3)
    point = best.p_user, best.p_relay, best.quantization_noise, best.uses_snd
    for users, side in oracles.region(scheme, case, *point, senders):
        assert best.rates[list(users)].sum() <= side + 1e-10 * abs(side) + 1e-15
    chosen_snd = best.uses_snd.sum() if scheme == "af_best" else 0
    spent = oracles.drawn(case, best.p_user, best.p_relay, chosen_snd)
    np.testing.assert_allclose(best.gee, best.rates.sum() / spent, rtol=1e-12)


@pytest.mark.sampled
@every_scheme
@pytest.mark.parametrize(
    ("seed", "objective", "shares", "options"),
    [
        (2, "gee", [0, 0, 0], RELEASED),
        (4, "gee", [0.9, 0.5, 0.7], {}),
        (6, "gee", [0, 0.9, 0], RELEASED),
        (7, "gee", [0.995, 0.995, 0.995], {}),
        (8, "gee", [0, 0.8, 0], EQUAL),
        (9, "sum_rate", [0.5, 0, 0], RELEASED),
        (11, "sum_rate", [0, 0, 0], EQUAL),
    ],
)
def test_a_local_search_comes_close_and_never_passes_the_bound(
    scheme, seed, objective, shares, options
):
    case = charged_case(seed)
    case["min_rate"] = solve(case, scheme, "sum_rate", **EQUAL).rates * shares
    best = solve(case, scheme, objective, rtol=1e-5, **options)
    assert_achievable(best, scheme, case, **options)
    assert best.converged
    # In af_best an idle receiver has IAN, which spares the search 48 parts of the region.
    found = oracles.local_search(
        scheme, case, objective, **({} if (scheme, options) == ("af_best", RELEASED) else options)
    )
    assert 0.99 * getattr(best, objective) <= found <= best.upper_bound * (1 + 1e-6)


@every_scheme
@settings(max_examples=20)
@given(seeds, switches, st.sampled_from([1e-9, 0.5, 0.995]), st.sampled_from(["gee", "sum_rate"]))
def test_floors_within_reach_are_met_and_no_bound_is_below_any_point(
    scheme, seed, options, share, objective
):
    case = charged_case(seed, reach=2)
    reached = solve(case, scheme, "sum_rate", equal_rates=options["equal_rates"] or seed % 4 < 2)
    case["min_rate"] = share * reached.rates
    fine = solve(case, scheme, objective, rtol=1e-5, **options)
    assert_achievable(fine, scheme, case, **options)
    assert fine.converged
    values = []
    for limit in (1, 4, 16):
        rough = solve(case, scheme, objective, max_iterations=limit, **options)
        values.append(getattr(rough, objective))
        assert getattr(fine, objective) <= rough.upper_bound < np.inf
        assert rough.feasible or (rough.gee, rough.converged) == (0, False)
    assert values == sorted(values)


@every_scheme
@few
@given(seeds, switches)
def test_a_higher_floor_never_raises_the_gee_and_ends_in_a_proof(scheme, seed, options):
    case = charged_case(seed)
    top = solve(case, scheme, "sum_rate", rtol=1e-5, **EQUAL)
    floors = np.append(top.rates[0] * np.array([0, 0.3, 0.6, 0.995]), top.upper_bound / 2.999)
    best = solve(case | {"min_rate": floors[:, None]}, scheme, **options)
    assert best.converged.all()
    assert np.all(best.gee[1:] <= best.upper_bound[:-1])
    assert best.feasible.tolist() == [True, True, True, True, False]
    assert best.gee[-1] == best.upper_bound[-1] == best.p_relay[-1] == best.rates[-1].sum() == 0


@every_scheme
@few
@given(seeds)
def test_releasing_never_lowers_the_gee(scheme, seed):
    case = charged_case(seed, reach=2)
    released = solve(case, scheme, **RELEASED)
    assert_achievable(released, scheme, case, **RELEASED)
    assert solve(case, scheme).gee <= released.upper_bound


@given(seeds, switches, st.sampled_from([0, 0.5, 0.9]))
def test_af_best_is_at_least_its_choices_and_outer_at_least_all(seed, options, share):
    case = charged_case(seed)
    case["min_rate"] = solve(case, "af_best", "sum_rate", **EQUAL).rates * [share, 0, share]
    best = {scheme: solve(case, scheme, **options) for scheme in oracles.ASYMMETRIC_SCHEMES}
    three_decoders = {"p_circuit": case["p_circuit"] + 3 * case["p_circuit_per_snd"]}
    all_snd = solve(case | three_decoders, "af_snd", **options)
    assert max(best["af_ian"].gee, all_snd.gee) <= best["af_best"].upper_bound
    assert max(each.gee for each in best.values()) <= best["outer"].upper_bound


@pytest.mark.sampled
@every_scheme
@pytest.mark.parametrize("seed", [2, 3])
def test_alternating_releases_receivers_and_pays_for_decoders(scheme, seed):
    case = charged_case(seed)
    local = solve(case, scheme, method="alternating", **RELEASED)
    assert_achievable(local, scheme, case, **RELEASED)
    held = solve(case, scheme, method="alternating")
    assert held.gee <= local.gee <= solve(case, scheme, **RELEASED).upper_bound


@pytest.mark.parametrize("method", ["global", "alternating"])
def test_af_best_gives_up_snd_when_it_costs_too_much(method):
    case = asymmetric_case(0) | {"uplink_gain": 1e-9, "downlink_gain": 1e-9, "psi": 0}
    best = solve(case | {"p_circuit_per_snd": [0, 100]}, "af_best", method=method)
    assert best.uses_snd.any(axis=1).tolist() == [True, False]
    np.testing.assert_allclose(best.gee[1], solve(case, "af_ian", method=method).gee, rtol=1e-3)


@every_scheme
@pytest.mark.parametrize("method", ["global", "alternating"])
def test_with_one_dead_user_the_other_two_still_talk(scheme, method):
    case = charged_case(2) | {"uplink_gain": [1, 1, 0], "downlink_gain": [1, 1, 0]}
    best = solve(case, scheme, method=method, **RELEASED)
    assert_achievable(best, scheme, case, **RELEASED)
    assert (best.rates > 0).tolist() == [True, False, False]
    assert best.converged


@every_scheme
def test_dead_links_meet_only_the_floors_that_avoid_them(scheme):
    case = charged_case(2) | {"uplink_gain": [1, 1, 0], "downlink_gain": [1, 1, 0]}
    best = solve(case | {"min_rate": 1e-3 * np.eye(3)}, scheme, **RELEASED)
    assert (best.feasible.tolist(), best.converged.all()) == ([True, False, False], True)
    equal = solve(case, scheme, **EQUAL)
    assert (equal.gee, equal.upper_bound, equal.feasible, equal.converged) == (0, 0, True, True)
    for name in ("uplink_gain", "downlink_gain", "p_user_max", "p_relay_max"):
        silent = solve(case | {name: 0, "min_rate": [0, 1e-3, 0]}, scheme, **RELEASED)
        assert (silent.upper_bound, silent.feasible, silent.converged) == (0, False, True)


def test_af_ian_cannot_give_everyone_one_bit():
    strong = {"uplink_gain": 1, "downlink_gain": 1, "p_user_max": 1e6, "p_relay_max": 1e6}
    best = solve(strong | {"min_rate": [[0.999], [1], [5000]]}, "af_ian")
    assert (best.feasible.tolist(), best.converged.all()) == ([True, False, False], True)


def test_a_search_cut_short_does_not_call_a_floor_infeasible():
    cases = stacked([asymmetric_case(seed, reach=4) for seed in range(60)])
    cases["min_rate"] = 0.9 * solve(cases, "af_ian", "sum_rate", **EQUAL).rates
    rough = solve(cases, "af_ian", max_iterations=1)
    undecided = ~rough.feasible
    assert undecided.any() and not rough.converged[undecided].any()
    assert np.all(rough.upper_bound >= solve(cases, "af_ian").gee)
