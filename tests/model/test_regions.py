"""Regions that no scheme has: the search may assume nothing of them that they do not declare."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import oracles
import pytest
from cases import asymmetric_case, impairments
from hypothesis import given, settings
from hypothesis import strategies as st

import mwrc
from mwrc.model import regions
from mwrc.model.catalog import CATALOG, STUDY_SCHEMES
from mwrc.model.regions import AMPLIFIES, DECODES, QUANTIZES, Constraint, Mode, Region, Shortcut
from mwrc.model.schemes import Scheme

GROUPS = [group for size in (1, 2, 3) for group in combinations(range(3), size)]


def solve(region, case, **options):
    scheme = Scheme("own", "Own", region=region)
    return mwrc.maximize_gee(mwrc.AsymmetricNetwork(**case), scheme, **options)


def random_region(seed):
    """One or two modes, each with what every region needs and up to 12 constraints more."""
    random = np.random.default_rng([seed, 4])
    relay = (DECODES, AMPLIFIES, QUANTIZES)[random.integers(3)]

    def constraint(users, receivers):
        others = [None, *(k for k in range(3) if k not in users and relay == AMPLIFIES)]
        return Constraint(users, receivers, others[random.integers(len(others))])

    def mode():
        found = [constraint((k,), ((k + 1) % 3,)) for k in range(3)]
        if relay != AMPLIFIES:
            found += regions.UPLINK_ALONE
        for _ in range(random.integers(13)):
            is_uplink = relay != AMPLIFIES and random.random() < 0.4
            receivers = () if is_uplink else (int(random.integers(3)),)
            found.append(constraint(GROUPS[random.integers(7)], receivers))
        # These two hold for any such mode with ideal radios.
        shortcuts = [Shortcut.NONE, Shortcut.FULL_POWER_RELAY][random.integers(2)]
        if relay == AMPLIFIES and random.random() < 0.5:
            shortcuts |= Shortcut.POWER_SPLIT
        return Mode(tuple(found), shortcuts=shortcuts)

    return Region(relay, tuple(mode() for _ in range(random.integers(1, 3))))


def capacities(relay, mode, case, p_user, p_relay, q, alpha):
    """Each constraint's users and right side, at many points. `alpha` is None in full duplex."""
    x, y = oracles.sinrs(case, p_user, p_relay, alpha is not None)
    up_time, down_time = (1, 1) if alpha is None else (alpha, 1 - alpha)
    for constraint in mode.constraints:
        sinr, time, loss = x[..., constraint.users].sum(axis=-1), up_time, 0
        if relay == AMPLIFIES:
            noise = 1 + (1 + x.sum(axis=-1)) / y[..., constraint.receivers[0]]
            if constraint.interferer is not None:
                noise = noise + x[..., constraint.interferer]
            sinr = sinr / noise
        elif constraint.receivers:
            sinr, time = y[..., constraint.receivers[0]], down_time
            loss = up_time * np.log2(1 + 1 / q) if relay == QUANTIZES else 0
        elif relay == QUANTIZES:
            sinr = sinr / (1 + q)
        yield constraint.users, time * np.log2(1 + sinr / case.get("snr_gap", 1)) - loss


def sum_rates(sides, floor, equal_rates):
    """The cheapest cover of the users by constraints, at each point; 0 where the floors fail."""
    if equal_rates:
        common = np.min([side / len(users) for users, side in sides], axis=0)
        return np.where(common >= floor, 3 * common, 0)
    least = {}
    for users, side in sides:
        least[users] = np.minimum(side - floor * len(users), least.get(users, np.inf))
    covers = [
        sum(least[users] for users in chosen)
        for size in (1, 2, 3)
        for chosen in combinations(least, size)
        if len(set().union(*chosen)) == 3
    ]
    pairs = [side for users, side in least.items() if len(users) == 2]
    if len(pairs) == 3:
        covers.append(sum(pairs) / 2)
    return np.where(
        np.min(list(least.values()), axis=0) >= 0, np.min(covers, axis=0) + 3 * floor, 0
    )


def searched_gee(region, case, half_duplex=False, equal_rates=False):
    """Random points, drawn ever closer to the best so far. Each run starts from its own."""
    random, best = np.random.default_rng(0), 0.0
    for mode in region.modes:
        levels, runs = random.uniform(0, 1.1, (400, 6, 6)), np.arange(6)
        for radius in np.geomspace(0.5, 1e-3, 30):
            levels = levels.clip([0, 0, 0, 1e-4, 0, 1e-3], [1, 1, 1, 1, 1, 0.999])
            p_user = oracles.share(levels[..., :3]) * case["p_user_max"]
            p_relay = oracles.share(levels[..., 3]) * case["p_relay_max"]
            alpha = None
            if half_duplex:
                alpha = 0.5 if region.relay == AMPLIFIES else levels[..., 5]
            q = np.exp(24 * levels[..., 4] - 12)
            sides = capacities(region.relay, mode, case, p_user, p_relay, q, alpha)
            up_time, down_time = (1, 1) if alpha is None else (alpha, 1 - alpha)
            amplifiers = up_time * (p_user @ case["phi"]) + down_time * case["psi"] * p_relay
            rate = sum_rates(sides, case.get("min_rate", 0), equal_rates)
            gee = rate / (amplifiers + case["p_circuit"])
            steps = random.normal(size=levels.shape) * random.uniform(size=levels.shape) ** 2
            steps[0] = 0
            levels = levels[gee.argmax(axis=0), runs] + radius * steps
        best = max(best, gee.max())
    return best


def assert_certified(region, case, half_duplex=False, equal_rates=False):
    best = solve(region, case, rtol=1e-4, half_duplex=half_duplex, equal_rates=equal_rates)
    assert best.converged
    assert searched_gee(region, case, half_duplex, equal_rates) <= best.upper_bound * (1 + 1e-9)
    if best.gee > 0:  # so the bound is no higher than it has to be
        slots = best.slots
        alpha = slots.uplink_share[0] if half_duplex else None
        point = slots.p_user[0], slots.p_relay[0], best.quantization_noise, alpha
        assert any(
            all(
                best.rates[list(users)].sum() <= side + 1e-9 * abs(side) + 1e-14
                for users, side in capacities(region.relay, mode, case, *point)
            )
            for mode in region.modes
        )
        drawn = oracles.drawn(case, slots.p_user[0], slots.p_relay[0], alpha=alpha)
        assert best.gee == pytest.approx(best.rates.sum() / drawn)
    return best


@pytest.mark.slow
@pytest.mark.parametrize("equal_rates", [False, True])
@given(st.integers(0, 10**6), st.booleans(), st.booleans(), st.sampled_from([0, 0, 0.003, 0.03]))
def test_no_point_of_a_random_region_passes_its_bound(
    equal_rates, seed, is_real, half_duplex, floor
):
    case = asymmetric_case(seed) | {"min_rate": floor}
    if is_real:
        case |= impairments(case, seed)
    assert_certified(random_region(seed), case, half_duplex, equal_rates)


def rayleigh(seed, **changes):
    gains = np.random.default_rng(seed).exponential(size=3)
    limits = {"p_user_max": np.full(3, 100), "p_relay_max": 100, "phi": np.full(3, 4), "psi": 4}
    ones = dict.fromkeys(("noise_user", "noise_relay", "p_circuit"), 1)
    return {"uplink_gain": gains, "downlink_gain": gains} | limits | ones | changes


@pytest.mark.parametrize("seed", range(4))
def test_amplifying_without_interference_gets_no_cut_that_needs_it(seed):
    region, case = Region(AMPLIFIES, (Mode(regions.ONWARD),)), rayleigh(seed, p_circuit=100)
    best = assert_certified(region, case)
    assert best.gee <= searched_gee(region, case) * 1.001


def test_a_false_shortcut_is_what_this_search_would_notice():
    wrong = Region(AMPLIFIES, (Mode(regions.ONWARD, shortcuts=Shortcut.BROADCAST),))
    cases = (rayleigh(seed, p_circuit=100) for seed in range(20))
    assert any(solve(wrong, c).upper_bound < 0.99 * searched_gee(wrong, c) for c in cases)


@pytest.mark.parametrize("seed", range(4))
def test_a_free_relay_that_disturbs_itself_holds_back(seed):
    case = rayleigh(seed, psi=0, self_interference_relay=0.1)
    assert assert_certified(regions.DECODE_AND_FORWARD, case).p_relay < 50


def test_a_mode_may_have_every_constraint_that_there_is():
    every = [
        Constraint(users, receivers, other)
        for users, receivers, other in product(GROUPS, GROUPS, (None, 0, 1, 2))
    ]
    weakest = [constraint for constraint in every if len(constraint.receivers) == 1]
    best = solve(Region(AMPLIFIES, (Mode(tuple(every)),)), rayleigh(0))
    same = assert_certified(Region(AMPLIFIES, (Mode(tuple(weakest)),)), rayleigh(0))
    assert best.converged
    assert best.gee == pytest.approx(same.gee, rel=1e-3)


@pytest.mark.parametrize("scheme", STUDY_SCHEMES.with_relay.names)
@settings(max_examples=10)
@given(st.integers(0, 10**6), st.booleans(), st.booleans())
def test_the_shortcuts_of_each_scheme_change_no_optimum(scheme, seed, is_real, time_sharing):
    region, case = CATALOG[scheme].region, asymmetric_case(seed)
    if is_real:
        case |= impairments(case, seed)
    bare = tuple(replace(mode, implied=(), shortcuts=Shortcut.NONE) for mode in region.modes)
    options = {"time_sharing": time_sharing, "equal_rates": time_sharing}
    quick, plain = (solve(r, case, **options) for r in (region, replace(region, modes=bare)))
    assert plain.gee <= quick.upper_bound <= plain.upper_bound * (1 + 1e-3)


@pytest.mark.parametrize(
    ("relay", "constraints", "message"),
    [
        (DECODES, regions.ONWARD, "user 0 needs a constraint on its rate alone"),
        (QUANTIZES, regions.UPLINK_ALONE, "user 0 needs a constraint with the downlink"),
        (AMPLIFIES, regions.UPLINK_ALONE, "needs a receiver"),
        (DECODES, (Constraint((0,), (1,), 2),), "an interferer only if the relay amplifies"),
    ],
)
def test_a_region_that_no_relay_has_is_refused(relay, constraints, message):
    with pytest.raises(ValueError, match=message):
        Region(relay, (Mode(constraints),))


def test_releasing_a_receiver_frees_it_of_the_quantization_loss():
    region = Region(QUANTIZES, (Mode(regions.UPLINK_ALONE + regions.ONWARD),))
    case = rayleigh(0, downlink_gain=np.array([1, 1, 0]))
    assert solve(region, case).gee == 0
    assert solve(region, case, release_idle_receivers=True).gee > 0
