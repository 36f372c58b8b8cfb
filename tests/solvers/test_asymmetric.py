import logging
from dataclasses import replace

import numpy as np
import oracles
import pytest
from cases import PER_USER, asymmetric_case, stacked
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import ASYMMETRIC_SCHEMES
from scipy.optimize import differential_evolution

import mwrc
from mwrc.model.catalog import region_of
from mwrc.solvers import batches
from mwrc.solvers.asymmetric.problem import ModeProblem

every_scheme = pytest.mark.parametrize("scheme", ASYMMETRIC_SCHEMES)
seeds = st.integers(0, 10**6)


def solve(case, scheme, method="global", **options):
    return mwrc.maximize_gee(mwrc.AsymmetricNetwork(**case), scheme, method, **options)


def assert_feasible(best, scheme, case):
    assert np.all((best.p_user >= 0) & (best.p_user <= case["p_user_max"]))
    assert 0 <= best.p_relay <= case["p_relay_max"]
    assert np.all(best.rates >= 0)
    point = best.p_user, best.p_relay, best.quantization_noise, best.uses_snd
    for users, side in oracles.region(scheme, case, *point):
        assert best.rates[list(users)].sum() <= side + 1e-9 * abs(side) + 1e-15
    spent = oracles.drawn(case, best.p_user, best.p_relay)
    np.testing.assert_allclose(best.gee, best.rates.sum() / spent, rtol=1e-12)


def evolved_optimum(scheme, case, snd):
    def loss(point):
        p_user, p_relay = point[:3] ** 3 * case["p_user_max"], point[3] ** 3 * case["p_relay_max"]
        least_q = 1 / np.min(case["downlink_gain"] * p_relay / case["noise_user"])
        limits = oracles.region(scheme, case, p_user, p_relay, least_q * np.exp(9 * point[4]), snd)
        return -oracles.sum_by_duality(limits) / oracles.drawn(case, p_user, p_relay)

    box = [(0, 1)] * 3 + [(1e-3, 1), (0, 1)]
    return -differential_evolution(loss, box, rng=0, popsize=8, maxiter=120, tol=1e-4).fun


@pytest.mark.sampled
@pytest.mark.parametrize("scheme", oracles.SCHEMES)
@pytest.mark.parametrize("seed", range(4))
def test_a_general_search_comes_close_and_never_passes_the_bound(scheme, seed):
    case = asymmetric_case(seed)
    best = solve(case, scheme, rtol=1e-4)
    found = evolved_optimum(scheme, case, oracles.decoder_choices(scheme)[0])
    assert 0.99 * best.gee <= found <= best.upper_bound <= best.gee * (1 + 1e-4)


@pytest.mark.slow
def test_af_best_covers_every_choice_of_decoders():
    case = asymmetric_case(5)
    best = solve(case, "af_best", rtol=1e-4)
    found = max(evolved_optimum("af_best", case, snd) for snd in oracles.decoder_choices("af_best"))
    assert 0.99 * best.gee <= found <= best.upper_bound


@every_scheme
@given(seeds)
def test_the_point_is_feasible_and_no_bound_is_below_any_point(scheme, seed):
    case = asymmetric_case(seed, reach=2.5)
    fine = solve(case, scheme, rtol=1e-6)
    others = [
        solve(case, scheme),
        solve(case, scheme, rtol=0.1),
        solve(case, scheme, max_iterations=2),
    ]
    assert fine.converged
    for best in (fine, *others):
        assert_feasible(best, scheme, case)
        assert best.upper_bound >= fine.gee


@every_scheme
@settings(max_examples=4)
@given(seeds)
def test_alternating_is_feasible_and_claims_no_bound(scheme, seed):
    case = asymmetric_case(seed)
    local = solve(case, scheme, "alternating")
    assert_feasible(local, scheme, case)
    assert np.isnan(local.upper_bound)
    assert 0 < local.gee <= solve(case, scheme).upper_bound


@every_scheme
@settings(max_examples=10)
@given(seeds)
def test_rates_at_the_returned_powers_solve_the_linear_programme(scheme, seed):
    case = asymmetric_case(seed)
    best = solve(case, scheme)
    point = best.p_user, best.p_relay, best.quantization_noise, best.uses_snd
    highest = oracles.linear_programme(oracles.region(scheme, case, *point))
    np.testing.assert_allclose(best.rates.sum(), highest, rtol=1e-5)


@pytest.mark.parametrize("scheme", oracles.SCHEMES)
@pytest.mark.parametrize(("up", "down"), [(0.01, 5.0), (3.0, 3.0), (1e4, 20.0)])
def test_equal_users_give_the_symmetric_formulas(scheme, up, down):
    problem = ModeProblem.ideal(region_of(scheme), np.full((1, 3), up), np.full((1, 3), down))
    point = problem.point(np.ones(4), np.array([(1 + 2 * up) / down]))
    expected = oracles.sum_rate(scheme, up, down, 1, 1)
    if scheme == "af_ian":  # (6), as (27) has no time sharing
        expected = 3 * oracles.capacity(up * down / (up * down + down + 3 * up + 1))
    np.testing.assert_allclose(problem.rates(point) / np.log(2), expected / 3)


@pytest.mark.parametrize("scheme", ["outer", "df"])
def test_equal_users_of_a_concave_scheme_reach_the_symmetric_optimum(scheme):
    shared = {"p_user_max": 5, "p_relay_max": 2, "noise_user": 0.1}
    best = solve({"uplink_gain": 1, "downlink_gain": 1, **shared}, scheme, rtol=1e-7)
    np.testing.assert_allclose(
        best.gee, mwrc.maximize_gee(mwrc.Network(**shared), scheme).gee, 1e-7
    )


@every_scheme
@settings(max_examples=15)
@given(seeds)
def test_rotating_the_users_rotates_the_answer(scheme, seed):
    case = asymmetric_case(seed)
    best = solve(case, scheme)
    turned = solve(case | {name: np.roll(case[name], 1) for name in PER_USER}, scheme)
    assert turned.gee == best.gee
    assert turned.p_user.tolist() == np.roll(best.p_user, 1).tolist()


@every_scheme
@settings(max_examples=15)
@given(seeds)
def test_other_units_give_the_same_answer(scheme, seed):
    case = asymmetric_case(seed)
    factors = dict.fromkeys(("p_user_max", "p_relay_max", "p_circuit"), 1e3)
    factors |= {"uplink_gain": 1e-9, "downlink_gain": 1e-9, "noise_user": 1e-6, "noise_relay": 1e-6}
    scaled = solve({name: case[name] * factors.get(name, 1) for name in case}, scheme, rtol=1e-6)
    np.testing.assert_allclose(scaled.gee * 1e3, solve(case, scheme, rtol=1e-6).gee, rtol=1e-6)


@every_scheme
@pytest.mark.parametrize("method", ["global", "alternating"])
def test_an_instance_does_not_depend_on_its_batch(scheme, method):
    cases = [asymmetric_case(seed) for seed in range(3)]
    alone = [solve(case, scheme, method).gee for case in cases]
    assert solve(stacked(cases), scheme, method).gee.tolist() == alone


@every_scheme
def test_dead_links_and_zero_limits_are_valid(scheme):
    case = asymmetric_case(2)
    mute = case | {"uplink_gain": case["uplink_gain"] * [0, 1, 1]}
    best = solve(mute, scheme)
    assert_feasible(best, scheme, mute)
    assert (best.rates[0], best.converged, best.gee > 0) == (0, True, True)
    for name in ("uplink_gain", "downlink_gain", "p_user_max", "p_relay_max"):
        silent = solve(case | {name: 0}, scheme)
        assert (silent.gee, silent.upper_bound, silent.converged) == (0, 0, True)


def test_the_work_budget_is_admitted_with_a_true_gap():
    case = asymmetric_case(2)
    best = solve(case, "af_ian", rtol=1e-9, max_iterations=1)
    assert not best.converged
    assert best.gee * (1 + 1e-9) < best.upper_bound < np.inf


@every_scheme
@pytest.mark.parametrize("method", ["global", "alternating"])
def test_more_work_never_gives_a_worse_point(scheme, method):
    cases = stacked([asymmetric_case(seed) for seed in range(8)])
    gee = np.array([solve(cases, scheme, method, max_iterations=n).gee for n in (1, 2, 3, 9, 27)])
    assert np.all(gee[1:] >= gee[:-1] * (1 - 1e-14))


def test_the_ridge_of_af_ian_at_equal_gains_takes_few_boxes():
    case = {"uplink_gain": 0.2, "downlink_gain": 0.2, "p_user_max": 10, "p_relay_max": 10}
    best = solve(case, "af_ian", rtol=1e-8, max_iterations=10_000)
    alone = solve(case | {"uplink_gain": [0.2, 0, 0]}, "af_ian", rtol=1e-8)
    assert best.converged
    np.testing.assert_allclose(best.gee, alone.gee, rtol=1e-8)


@given(st.lists(st.floats(0, 100), min_size=7, max_size=7))
def test_the_implied_constraint_of_af_ian_cuts_nothing_off(numbers):
    region, snrs = region_of("af_ian"), np.array([numbers])
    rates = []
    (mode,) = region.modes
    for constraints in (mode.constraints, mode.constraints + mode.implied):
        widened = replace(region, modes=(replace(mode, constraints=constraints),))
        problem = ModeProblem.ideal(widened, snrs[:, :3], snrs[:, 3:6])
        point = problem.point(np.array([1, 1, 1, 1 / (1 + numbers[6])]))
        rates.append(problem.rates(point).sum())
    np.testing.assert_allclose(*rates, rtol=1e-12, atol=1e-300)


def test_a_long_solve_logs_its_progress(monkeypatch, caplog):
    monkeypatch.setattr(batches, "PROGRESS_SECONDS", 0)
    with caplog.at_level(logging.INFO, logger="mwrc"):
        solve(asymmetric_case(1) | {"p_circuit": np.linspace(1, 2, 1100)}, "df")
    assert "solved 1024 of 1100" in caplog.text


def test_ian_with_a_paid_relay_takes_few_boxes():
    gains = np.random.default_rng(0).exponential(size=(200, 3))
    case = {"uplink_gain": gains, "downlink_gain": gains, "p_user_max": 100, "p_relay_max": 100}
    best = solve(case | {"phi": 4, "psi": 4}, "af_ian")
    assert best.converged.all()
    assert best.iterations.mean() < 60  # about 110 without the cut to the broadcast's power
