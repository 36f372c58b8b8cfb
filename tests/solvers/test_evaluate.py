"""Scoring given powers, against the oracles' formulas on a grid of what is left to choose."""

from itertools import product

import numpy as np
import oracles
import pytest
from cases import real_case
from hypothesis import given, settings
from hypothesis import strategies as st
from street import street

import mwrc

every_region = pytest.mark.parametrize("scheme", oracles.ASYMMETRIC_SCHEMES)
either_duplex = pytest.mark.parametrize("half_duplex", [False, True], ids=["full", "half"])
EQUAL = mwrc.AsymmetricNetwork(uplink_gain=1, downlink_gain=1, p_user_max=10, p_relay_max=10)


def on_a_grid(scheme, case, p_user, p_relay, half_duplex):
    """The best GEE over the decoders, Q and the split, on grids that zoom in."""
    senders, is_af = np.flatnonzero(p_user), scheme.startswith("af")

    def gee(snd, log_q, alpha):
        region = oracles.region(scheme, case, p_user, p_relay, np.exp(log_q), snd, senders, alpha)
        chosen_snd = sum(snd) if scheme == "af_best" else 0
        drawn = oracles.drawn(case, p_user, p_relay, chosen_snd, alpha=alpha)
        return oracles.sum_by_duality(region) / drawn

    best, steps = (oracles.decoder_choices(scheme)[0], 2.0, 0.5), np.linspace(-1, 1, 9)
    for radius in 0.5 ** np.arange(9):
        log_qs = best[1] + 6 * radius * steps if scheme == "nnc" else [0]
        alphas = [0.5] if is_af else (best[2] + radius * steps / 2).clip(1e-3, 1 - 1e-3)
        choices = product(
            oracles.decoder_choices(scheme), log_qs, alphas if half_duplex else [None]
        )
        best = max(choices, key=lambda choice: gee(*choice))
        best = (*best[:2], best[2] or 0.5)
    return gee(*best[:2], best[2] if half_duplex else None)


@either_duplex
@every_region
@pytest.mark.parametrize(("seed", "shares"), [(2, [1, 0.3, 0.6]), (5, [0.2, 0, 1]), (7, [0, 0, 1])])
def test_the_gee_is_the_best_at_exactly_these_powers(scheme, half_duplex, seed, shares):
    case = real_case(seed, reach=0.5) | {"p_per_decoded_rate": 0}
    powers = {"p_user": case["p_user_max"] * shares, "p_relay": case["p_relay_max"] * 0.7}
    options = {"half_duplex": half_duplex, "release_idle_receivers": True}
    point = mwrc.evaluate(mwrc.AsymmetricNetwork(**case), scheme, **powers, **options)
    found = on_a_grid(scheme, case, *powers.values(), half_duplex)
    assert 0.99 * point.gee <= found <= point.gee * (1 + 1e-8)
    assert point.gee == pytest.approx(point.rates.sum() / point.p_drawn)


@either_duplex
@every_region
@settings(max_examples=8)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([0, 0.01]))
def test_the_optimums_powers_score_the_optimum(scheme, half_duplex, seed, equal_rates, floor):
    network = mwrc.AsymmetricNetwork(**real_case(seed, reach=0.5), min_rate=floor)
    options = {"half_duplex": half_duplex, "equal_rates": equal_rates}
    options["release_idle_receivers"] = True
    best = mwrc.maximize_gee(network, scheme, **options)
    powers = {"p_user": best.slots.p_user[0], "p_relay": best.slots.p_relay[0]}
    point = mwrc.evaluate(network, scheme, **powers, **options)
    assert point.feasible == best.feasible
    assert best.gee * (1 - 1e-6) <= point.gee <= best.upper_bound


def test_powers_that_carry_nothing_still_cost():
    network = mwrc.AsymmetricNetwork(
        uplink_gain=[1, 1, 0], downlink_gain=1, p_user_max=9, p_relay_max=9, min_rate=[[0], [1]]
    )
    point = mwrc.evaluate(network, "af_ian", p_user=[[[0, 0, 2]], [[1, 0, 2]]], p_relay=3)
    assert point.p_drawn.tolist() == [[6, 6], [7, 7]]
    assert point.feasible.tolist() == [[True, False]] * 2
    assert point.gee[1, 0] == pytest.approx(oracles.capacity(1 / (1 + 2 / 3)) / 7)
    assert np.count_nonzero(point.gee) == 1


@pytest.mark.parametrize(
    ("scheme", "powers", "message"),
    [
        ("df", {"p_user": 11}, "p_user must be at most p_user_max, got 11"),
        ("df", {"p_relay": -1}, "p_relay must be at least 0"),
        ("df", {"p_user": [1, 2]}, "p_user needs a last axis of 3"),
        ("df", {"p_user": np.ones((2, 3)), "p_relay": [1, 2, 3]}, "do not broadcast"),
        ("tdma", {}, "tdma does not let these users send at once"),
        ("dff", {}, "scheme must be one of"),
    ],
)
def test_powers_that_cannot_be_scored_are_refused(scheme, powers, message):
    with pytest.raises(ValueError, match=message):
        mwrc.evaluate(EQUAL, scheme, **{"p_user": 1, "p_relay": 1} | powers)


def test_tdma_scores_one_sender():
    point = mwrc.evaluate(EQUAL, "tdma", p_user=[0, 3, 0], p_relay=7)
    assert point.rates == pytest.approx([0, 2, 0])


def test_a_studys_network_and_options_give_its_own_numbers():
    axis = {"p_user_max": None, "p_relay_max": None, "snr_db": [50, 60, 70]}
    fading = {"channels": {"fading": "rayleigh", "draws": 2}, "min_rate": 0.01}
    study = street(duplex="half", evm=0.05, rtol=0.01, **axis, **fading)
    optima = mwrc.solve_study(study)
    for scheme in ("df", "af_best"):
        best = mwrc.maximize_gee(study.network(scheme), scheme, **study.options)
        assert best.gee.shape == (2, 3)
        assert best.gee.ravel().tolist() == optima.gee[optima.scheme == scheme].tolist()
    with pytest.raises(ValueError, match="a scheme of study mine must be one of df"):
        study.network("outer")


@pytest.mark.parametrize("duplex", ["full", "half"])
def test_hardware_gives_an_asymmetric_network_what_it_gives_a_study(duplex):
    study = street(duplex=duplex)
    fields = study.setup.hardware.asymmetric_fields("af_best", half_duplex=duplex == "half")
    for name, value in fields.items():
        assert np.allclose(getattr(study.network("af_best"), name), value)
    assert fields["phi"] == pytest.approx(1 / 0.062)


@pytest.mark.parametrize(("scheme", "half_duplex"), [("df", True), ("nnc", False)])
def test_the_solvers_own_optimum_meets_tiny_floors(scheme, half_duplex):
    random = np.random.default_rng(0)

    def spread(low, high):
        return 10 ** random.uniform(low, high, size=(3000, 3))

    network = mwrc.AsymmetricNetwork(
        uplink_gain=spread(-8, 8),
        downlink_gain=spread(-8, 8),
        p_user_max=spread(-2, 4),
        p_relay_max=10,
        min_rate=spread(-12, -5),
    )
    best = mwrc.maximize_gee(network, scheme, half_duplex=half_duplex, max_iterations=300)
    powers = {"p_user": best.slots.p_user[:, 0], "p_relay": best.slots.p_relay[:, 0]}
    scored = mwrc.evaluate(network, scheme, **powers, half_duplex=half_duplex)
    assert best.feasible.sum() > 500
    assert scored.feasible[best.feasible].all()
    assert (scored.rates >= network.min_rate)[best.feasible].all()
