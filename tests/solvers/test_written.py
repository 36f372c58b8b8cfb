"""The general search, against the tuned one, a grid, and a programme over sampled points."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from cases import real_case
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from writing import NETWORK, UNEQUAL, turns

import mwrc
from mwrc.formulas import checks
from mwrc.solvers.general.kernel import records

SEEDS = st.integers(0, 10**6)
SHIPPED = ["xor", "df_xor", "lattice"]


def with_equal_decoders(seed):
    """Where the messages' decoders differ, a written scheme saves only the smallest."""
    case = real_case(seed)
    chains = {
        name: np.full(3, np.min(case[name]) / 2)
        for name in ("p_saved_transmitter_user", "p_saved_receiver_user")
    }
    return case | chains | {"p_saved_when_silent": np.full(3, np.min(case["p_saved_when_silent"]))}


def agree(first, second, objective="gee"):
    values = getattr(first, objective), getattr(second, objective)
    return values[0] <= second.upper_bound and values[1] <= first.upper_bound


@pytest.mark.sampled
@pytest.mark.parametrize("scheme", ["df", "nnc", "af_snd", "af_ian", "af_best", "tdma"])
@settings(max_examples=8)
@given(SEEDS, st.booleans(), st.booleans())
def test_the_papers_regions_as_formulas_have_the_tuned_optima(scheme, seed, half_duplex, equal):
    network = mwrc.AsymmetricNetwork(**with_equal_decoders(seed))
    options = {"half_duplex": half_duplex, "equal_rates": equal}
    tuned = mwrc.maximize_gee(network, scheme, time_sharing=True, **options)
    general = mwrc.maximize_gee(network, mwrc.define_scheme(extends=scheme), rtol=0.01, **options)
    assert general.converged
    assert general.feasible == tuned.feasible
    assert agree(general, tuned)
    assert not general.beats_cut_set


@settings(max_examples=10)
@given(SEEDS, st.booleans())
def test_so_do_their_sum_rates(seed, half_duplex):
    network = mwrc.AsymmetricNetwork(**real_case(seed))
    tuned = mwrc.maximize_rate(network, "df", time_sharing=True, half_duplex=half_duplex)
    general = mwrc.maximize_rate(network, mwrc.define_scheme(extends="df"), half_duplex=half_duplex)
    assert general.converged
    assert agree(general, tuned, "sum_rate")


def random_formula(random, depth):
    """Its value is never negative."""
    if depth == 0:
        return random.choice(["x[1]", "y[2]", "a", "(1 - a)", f"{random.uniform(0.1, 3):.2f}"])
    shapes = ["({} + {})", "{}*{}", "{}/(1 + {})", "min({}, {})", "max({}, {})", "sqrt({})"]
    shapes += [
        "log2(1 + {})",
        "({} - {})**2",
        "({})**1.5",
        "max(0, {} - {})",
        "{0}/({0} + {1} + 0.1)",
    ]
    parts = (f"({random_formula(random, depth - 1)})" for _ in range(2))
    return random.choice(shapes).format(*parts)


def by_python(formula, x, y, a):
    names = {"x": {1: x}, "y": {2: y}, "a": a, "min": np.minimum, "max": np.maximum}
    names |= {"sqrt": np.sqrt, "log2": np.log2, "C": lambda snr: np.log2(1 + snr)}
    with np.errstate(all="ignore"):
        return eval(formula, names)


@pytest.mark.filterwarnings("ignore:a schedule of")
@settings(max_examples=60)
@given(SEEDS)
def test_random_formulas_have_the_optimum_of_a_grid(seed):
    random = np.random.default_rng(seed)
    first, second, loss = (random_formula(random, depth) for depth in (2, 2, 1))
    sides = [f"C(x[1]*({first}))", f"C(y[2]*({second})) - 0.1*({loss})", "C(x[1])", "C(y[2])"]
    phase = {"send": [1], "listen": [2], "choose": {"a": [0, 1]}}
    phase["constraints"] = [f"R[1] <= {side}" for side in sides]
    scheme = mwrc.define_scheme(relay="decodes", phases={"only": phase})
    up, down, circuits = 10 ** random.uniform(-1, 2, 3)
    network = mwrc.AsymmetricNetwork(
        uplink_gain=up, downlink_gain=down, p_user_max=5, p_relay_max=5, p_circuit=circuits / 10
    )

    def gee_at(p_user, p_relay, a):
        rate = np.inf
        for side in sides:
            rate = np.minimum(rate, by_python(side, up * p_user, down * p_relay, a))
        return np.where(rate >= 0, rate, 0) / (circuits / 10 + p_user + p_relay)

    powers = np.append(0, np.geomspace(1e-4, 5, 90))
    on_grid = gee_at(powers[:, None, None], powers[:, None], np.linspace(0, 1, 41)).max()
    best = mwrc.maximize_gee(network, scheme, max_iterations=100_000)
    assert on_grid <= best.upper_bound
    if best.gee > 0:  # no relative gap can close on 0
        assert best.converged
        a = best.chosen["only.a"][0] if best.chosen else 0.5
        assert gee_at(best.slots.p_user[0, 0], best.slots.p_relay[0], a) == pytest.approx(best.gee)


def test_xor_has_the_optimum_of_a_programme_over_sampled_powers():
    """In half duplex. The unknowns are times and routes, for one unit of energy."""
    up, down, floor = np.array(UNEQUAL["uplink_gain"]), np.array(UNEQUAL["downlink_gain"]), 0.1
    columns = []  # up ×3, down ×3, pair ×3, sums, R ×3; then the time, and the energy
    for k, power in product(range(3), np.geomspace(0.02, 10, 150)):
        gains = up[k], down[(k + 1) % 3], min(down[k], down[(k + 1) % 3])
        for kind, gain in enumerate(gains):
            columns.append(
                np.r_[np.log2(1 + gain * power) * np.eye(13)[3 * kind + k], 1, 1 + power]
            )
    unit = np.eye(15)
    for k in range(3):
        columns.append(unit[10 + k] - unit[k] - unit[3 + k])
        columns.append(unit[10:13].sum(0) - unit[9] - unit[6 + k] - unit[6 + (k + 1) % 3])
    rows = np.transpose([*columns, unit[9] - unit[:3].sum(0)])
    at_least_0 = np.vstack([rows[:10], rows[10:13] - floor * rows[13]])
    sampled = -linprog(-rows[10:13].sum(0), -at_least_0, np.zeros(13), rows[14:], [1]).fun
    best = mwrc.maximize_gee(NETWORK, "xor", half_duplex=True, rtol=1e-5)
    assert sampled <= best.upper_bound
    assert best.gee == pytest.approx(sampled, rel=2e-4)


@settings(max_examples=15)
@given(SEEDS, st.booleans())
def test_more_phases_never_hurt_and_the_bound_holds_for_all(seed, half_duplex):
    network, options = (
        mwrc.AsymmetricNetwork(**with_equal_decoders(seed)),
        {"half_duplex": half_duplex},
    )
    found = {name: mwrc.maximize_gee(network, name, **options) for name in ["tdma", *SHIPPED]}
    outer = mwrc.maximize_gee(network, "outer", bound_for=list(found), **options)
    assert all(best.converged and not best.beats_cut_set for best in [*found.values(), outer])
    assert found["tdma"].gee <= found["xor"].upper_bound
    assert found["xor"].gee <= min(found["df_xor"].upper_bound, found["lattice"].upper_bound)
    assert max(best.gee for best in found.values()) <= outer.upper_bound


@pytest.mark.parametrize(
    ("scheme", "below", "at_30_db"),
    [("xor", 9.239, 17.74), ("df_xor", 12.23, 16.86), ("lattice", 13.44, 22.11)],
)
def test_the_shipped_schemes_on_the_papers_board(scheme, below, at_30_db):
    """The values are from an independent search."""
    board = mwrc.load_config().scenarios["board_to_board"].setup
    limits = board.link.noise * np.array([10, 1000])
    network = mwrc.AsymmetricNetwork(
        uplink_gain=1,
        downlink_gain=1,
        noise_user=board.link.noise,
        noise_relay=board.link.noise,
        p_user_max=limits[:, None],
        p_relay_max=limits,
        **board.hardware.asymmetric_fields(mwrc.load_config().schemes[scheme]),
    )
    assert 25 * mwrc.maximize_gee(network, scheme).gee == pytest.approx([below, at_30_db], rel=2e-3)


def test_a_schedule_adds_up():
    best = mwrc.maximize_gee(NETWORK, "lattice", equal_rates=True)
    slots, routes = best.slots, best.routes
    assert slots.share.sum() == pytest.approx(1)
    assert best.p_drawn == pytest.approx(
        1 + slots.share @ (slots.p_user.sum(axis=1) + slots.p_relay)
    )
    coded = sum(routes[f"coded[{k}]"] for k in "123")
    for k in range(3):
        assert routes[f"plain[{k + 1}]"] + routes[f"unmasked[{k + 1}]"] + coded >= best.rates[k] * (
            1 - 1e-9
        )
    assert [bool(name) for name in slots.phase] == list(slots.share > 0)


@pytest.mark.parametrize(
    "share", ["x[k]/(x[k] + y[k+1])", "1/(1 + y[k+1]/x[k])", "2*x[k]*(2*y[k+1] + x[k]*2)**-1"]
)
def test_a_share_that_is_0_over_0_without_power_is_certified_in_every_spelling(share):
    def solved(share):
        scheme = mwrc.define_scheme(**turns(f"R[k] <= C(y[k+1]*{share})"))
        return mwrc.maximize_gee(NETWORK, scheme)

    best = solved(share)
    assert best.converged
    assert agree(best, solved("x[k]/(y[k+1] + x[k])"))


@pytest.mark.parametrize(
    "side", ["min(C(x[k]), C(y[k+1]))", "C(min(x[k], y[k+1]))", "-max(-C(x[k]), -C(y[k+1]))"]
)
def test_a_minimum_pays_for_the_decoders_of_its_parts(side):
    network = replace(NETWORK, p_per_decoded_rate=0.5)
    written = mwrc.maximize_gee(network, mwrc.define_scheme(**turns(f"R[k] <= {side}")))
    assert agree(written, mwrc.maximize_gee(network, "tdma"))


def test_a_rate_with_a_threshold_is_found():
    scheme = mwrc.define_scheme(**turns("R[k] <= log2(x[k]) - 4.5", "R[k] <= C(y[k+1])"))
    best = mwrc.maximize_gee(replace(NETWORK, min_rate=0), scheme)
    assert best.converged
    assert best.rates[0] > 0 == best.rates[1]


@pytest.mark.parametrize("budget", [1, 300, 3000])
def test_a_search_that_is_cut_short_gives_its_true_gap(budget):
    scheme = mwrc.define_scheme(extends="af_snd")
    short = mwrc.maximize_gee(NETWORK, scheme, rtol=1e-7, max_iterations=budget)
    assert not short.converged
    assert np.isfinite(short.upper_bound)
    assert agree(short, mwrc.maximize_gee(NETWORK, "af_snd", time_sharing=True, rtol=1e-6))


@pytest.mark.parametrize("scheme", SHIPPED)
@pytest.mark.parametrize("scale", [1e-7, 1e7])
def test_very_weak_and_very_strong_links_are_certified(scheme, scale):
    network = replace(
        NETWORK, noise_user=1 / scale, noise_relay=1 / scale, min_rate=0.01 * min(scale, 1)
    )
    best = mwrc.maximize_gee(network, scheme)
    assert best.converged
    assert 0 < mwrc.maximize_gee(network, "tdma").gee <= best.upper_bound


@pytest.mark.parametrize("scheme", SHIPPED)
def test_floors_that_are_too_high_and_dead_links(scheme):
    too_high = mwrc.maximize_gee(replace(NETWORK, min_rate=5), scheme)
    assert (too_high.feasible, too_high.converged, too_high.gee) == (False, True, 0)
    dead = replace(NETWORK, uplink_gain=[3, 0, 1], min_rate=[[0.1, 0, 0.1], [0.1, 0.1, 0.1]])
    best = mwrc.maximize_gee(dead, scheme)
    assert best.converged.all()
    assert best.feasible.tolist() == [True, False]


def test_a_row_does_not_depend_on_its_batch():
    batch = replace(NETWORK, uplink_distortion=[[0], [0.01]], self_interference_relay=[0.1, 0])
    alone = replace(NETWORK, uplink_distortion=0.01)
    assert mwrc.maximize_gee(batch, "xor").gee[1] == pytest.approx(
        mwrc.maximize_gee(alone, "xor").gee, rel=1e-12
    )


def test_formulas_that_beat_the_cut_set_bound_warn():
    scheme = mwrc.define_scheme(**turns("R[k] <= 2*C(x[k])", "R[k] <= 2*C(y[k+1])"))
    with pytest.warns(UserWarning, match="beats the cut-set bound"):
        assert mwrc.maximize_gee(NETWORK, scheme).beats_cut_set


def test_what_cannot_take_a_written_scheme_says_so():
    with pytest.raises(ValueError, match="evaluate cannot take a written scheme"):
        mwrc.evaluate(NETWORK, "xor", p_user=1, p_relay=1)
    with pytest.raises(ValueError, match="long_term cannot take a written scheme"):
        mwrc.maximize_gee(replace(NETWORK, p_circuit=[1, 2]), "xor", long_term=True)
    with pytest.raises(ValueError, match="'alternating' cannot honour xor"):
        mwrc.maximize_gee(replace(NETWORK, min_rate=0), "xor", "alternating")
    with pytest.raises(ValueError, match="needs an AsymmetricNetwork"):
        mwrc.maximize_gee(mwrc.Network(p_user_max=1, p_relay_max=1), "xor")


def test_the_kernel_has_room_for_the_largest_scheme_that_is_accepted():
    phases_of_a_piece, powers = 2, 4
    assert records.FLOWS >= checks.MAX_FLOWS
    assert records.ROUTES >= checks.MAX_ROUTES
    assert phases_of_a_piece * checks.MAX_LIMITS <= records.LIMITS
    assert powers + phases_of_a_piece * checks.MAX_CHOSEN <= records.VARIABLES
