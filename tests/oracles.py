"""Answers computed without mwrc: the paper's formulas as printed, and general solvers."""

from itertools import combinations, product
from math import exp, expm1, log, log1p

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import brentq, linprog, minimize

SCHEMES = ("outer", "df", "nnc", "af_snd", "af_ian")
ASYMMETRIC_SCHEMES = (*SCHEMES, "af_best")
IMPAIRMENTS = (
    "uplink_distortion",
    "downlink_distortion",
    "self_interference_user",
    "self_interference_relay",
    "snr_gap",
)
ROLES = [(k, (k + 1) % 3, (k + 2) % 3) for k in range(3)]  # sender, receiver, interferer


def capacity(snr):
    return log1p(snr) / log(2)


def sum_rate(scheme, ps, pr, ns, nr):
    """(1), (8), (10), (7) and (2)."""
    if scheme == "outer":
        return min(1.5 * capacity(pr / ns), 3 * capacity(ps / nr))
    if scheme == "df":
        return min(1.5 * capacity(pr / ns), capacity(3 * ps / nr))
    if scheme == "nnc":
        return 1.5 * capacity(2 * ps * pr / (nr * pr + 2 * ps * ns + ns * nr))
    if scheme == "af_snd":
        return 1.5 * capacity(2 * ps * pr / (nr * pr + 3 * ps * ns + ns * nr))
    assert scheme == "af_ian"
    return capacity(3 * ps * pr / (nr * pr + 3 * ps * ns + ns * nr))


def gee(scheme, case, ps, pr):
    rate = sum_rate(scheme, ps, pr, case["noise_user"], case["noise_relay"])
    return rate / (case["phi"] * ps + case["psi"] * pr + case["p_circuit"])


def peak(function, limit, lowest=None):
    """The highest value up to `limit` and its place, by golden sections of the logarithm."""
    low, high, golden = log(lowest / limit) if lowest else -60.0, 0.0, (5**0.5 - 1) / 2
    left, right = high - golden * (high - low), low + golden * (high - low)
    at_left, at_right = function(limit * exp(left)), function(limit * exp(right))
    while high - low > 1e-12:
        if at_left < at_right:
            low, left, at_left = left, right, at_right
            right = low + golden * (high - low)
            at_right = function(limit * exp(right))
        else:
            high, right, at_right = right, left, at_left
            left = high - golden * (high - low)
            at_left = function(limit * exp(left))
    return at_left, limit * exp(left)


def best_gee(scheme, case):
    def best_over_relay(ps):
        return peak(lambda pr: gee(scheme, case, ps, pr), case["p_relay_max"])[0]

    return peak(best_over_relay, case["p_user_max"])[0]


def best_gee_above(scheme, case, floor):
    """The same with a floor on the sum rate. Both searches start at the least power that fits."""

    def rate(ps, pr):
        return sum_rate(scheme, ps, pr, case["noise_user"], case["noise_relay"])

    def least(rate_at, limit):
        if rate_at(limit) <= floor:
            return limit
        return brentq(lambda power: rate_at(power) - floor, 0, limit, xtol=1e-300, maxiter=500)

    def best_over_relay(ps):
        lowest = least(lambda pr: rate(ps, pr), case["p_relay_max"])
        return peak(lambda pr: gee(scheme, case, ps, pr), case["p_relay_max"], lowest)[0]

    lowest = least(lambda ps: rate(ps, case["p_relay_max"]), case["p_user_max"])
    return peak(best_over_relay, case["p_user_max"], lowest)[0]


def sinrs(case, p_user, p_relay, half_duplex=False):
    """At the relay and at the users, with distortion and self-interference. Users are last."""
    up, down = case.get("uplink_distortion", 0), case.get("downlink_distortion", 0)
    hears_itself = 0 if half_duplex else 1
    p_relay = np.asarray(p_relay)[..., None]
    at_relay = np.multiply(case["uplink_gain"], p_user)
    at_users = np.multiply(case["downlink_gain"], p_relay)
    noise = case["noise_relay"] + hears_itself * case.get("self_interference_relay", 0) * p_relay
    x = (1 - up) * at_relay / (noise + (up * at_relay).sum(axis=-1, keepdims=True))
    noise = case["noise_user"] + hears_itself * case.get("self_interference_user", 0) * p_user
    return x, (1 - down) * at_users / (noise + down * at_users)


def region(scheme, case, p_user, p_relay, q=None, snd=None, senders=(0, 1, 2), alpha=None):
    """Each constraint of Section V as the users whose rates add up, and its right side.

    Users other than `senders` have no rate, and their receivers constrain nothing. In half duplex,
    the users send for the share `alpha` of the time.
    """
    if scheme == "outer":
        case = {name: value for name, value in case.items() if name not in IMPAIRMENTS}
    x, y = sinrs(case, p_user, p_relay, alpha is not None)
    up_time, down_time = (1, 1) if alpha is None else (alpha, 1 - alpha)

    x, y = x.tolist(), y.tolist()  # plain numbers are several times faster

    def up(sinr):
        return up_time * capacity(sinr / case.get("snr_gap", 1))

    def down(sinr):
        return down_time * capacity(sinr / case.get("snr_gap", 1))

    constraints = []
    if scheme == "df":
        groups = [group for size in (1, 2, 3) for group in combinations(range(3), size)]
        constraints += [(group, up(sum(x[k] for k in group))) for group in groups]
    for k, to, other in ROLES:
        if k not in senders:
            constraints += [((k,), 0.0)]
        elif scheme == "outer":
            constraints += [((k,), up(x[k])), ((k,), down(y[to]))]
            constraints += [((k, to), down(max(y[to], y[other])))]
        elif scheme == "df":
            constraints += [((k, other), down(y[to]))]
        elif scheme == "tdma":
            constraints += [((k,), min(up(x[k]), down(y[to])) if len(senders) == 1 else 0.0)]
        elif scheme == "nnc":
            constraints += [
                ((k,), up(x[k] / (1 + q))),
                ((k, other), up((x[k] + x[other]) / (1 + q))),
                ((k, other), down(y[to]) - up_time * capacity(1 / q)),
            ]
        else:
            assert alpha in (None, 0.5)
            noise = 1 + (1 + sum(x)) / y[to] if y[to] else np.inf
            if snd[to]:
                constraints += [((k,), up(x[k] / noise))]
                constraints += [((k, other), up((x[k] + x[other]) / noise))]
            else:
                constraints += [((k,), up(x[k] / (noise + x[other])))]
    return constraints


def decoder_choices(scheme):
    fixed = {"af_snd": [(True,) * 3], "af_best": list(product((False, True), repeat=3))}
    return fixed.get(scheme, [(False,) * 3])


def linear_programme(constraints):
    """The highest sum rate within `constraints`, or 0 if no rates fit."""
    rows = [[k in users for k in range(3)] for users, _ in constraints]
    sides = np.array([side for _, side in constraints])
    scale = np.abs(sides).max()
    solved = linprog(-np.ones(3), A_ub=np.array(rows, dtype=float), b_ub=sides / scale)
    return -solved.fun * scale if solved.success else 0.0


def sum_by_duality(constraints):
    """The same, quickly: the cheapest cover of the three users by constraints."""
    least = {}
    for users, side in constraints:
        least[frozenset(users)] = min(side, least.get(frozenset(users), np.inf))
    covers = [
        sum(least[users] for users in chosen)
        for size in (1, 2, 3)
        for chosen in combinations(least, size)
        if len(frozenset().union(*chosen)) == 3
    ]
    pairs = [side for users, side in least.items() if len(users) == 2]
    if len(pairs) == 3:
        covers.append(sum(pairs) / 2)
    return min(covers) if min(least.values()) >= 0 else 0.0


def drawn(case, p_user, p_relay, chosen_snd=0, decoded=0, alpha=None):
    circuits = case["p_circuit"] + case.get("p_circuit_per_snd", 0) * chosen_snd
    circuits -= (case.get("p_saved_when_silent", 0) * (p_user == 0)).sum()
    circuits += case.get("p_per_decoded_rate", 0) * decoded
    if alpha is None:
        return np.dot(case["phi"], p_user) + case["psi"] * p_relay + circuits
    sends = p_user > 0
    uplink = np.dot(case["phi"], p_user) - case.get("p_saved_transmitter_relay", 0)
    uplink -= np.sum(case.get("p_saved_receiver_user", 0) * sends[[2, 0, 1]])
    downlink = case["psi"] * p_relay - case.get("p_saved_receiver_relay", 0)
    downlink -= np.sum(case.get("p_saved_transmitter_user", 0) * sends)
    return alpha * uplink + (1 - alpha) * downlink + circuits


def decoders(scheme, snd, senders):
    """How many nodes decode each message."""
    counts = np.full(3, 2 if scheme in ("df", "tdma") else 1)
    for k, to, other in ROLES:
        counts[other] += k in senders and (scheme in ("df", "nnc") or (snd is not None and snd[to]))
    return counts


def local_search(
    scheme, case, objective, equal_rates=False, release_idle_receivers=False, half_duplex=False
):
    """The best value at any feasible point that SLSQP visits, on each part of the region."""
    floors = np.broadcast_to(case.get("min_rate", 0), 3)
    sizes = (1, 2, 3) if release_idle_receivers and not equal_rates else (3,)
    groups = [group for size in sizes for group in combinations(range(3), size)]
    groups = [group for group in groups if not np.delete(floors, group).any()]
    return max(
        _climb(scheme, case, objective, equal_rates, half_duplex, snd, senders, start)
        for snd, senders, start in product(decoder_choices(scheme), groups, (0.4, 0.7, 0.95))
    )


def share(level):
    """From 0 to 1: linear at first, so that a silent user can come back, and then logarithmic."""
    return np.expm1(5 * level) / expm1(5)


def _climb(scheme, case, objective, equal_rates, half_duplex, snd, senders, start):
    """The variables are the levels of the relay's power, of Q and of the senders', and the rates.
    Where the split is free, it comes last.

    Whether a run of SLSQP ends well depends on rounding. So silent users have no variables, which
    would make it degenerate, and it starts afresh from its best point until that gains nothing.
    """
    sends, size, counts = np.eye(3)[:, senders], len(senders), decoders(scheme, snd, senders)
    floors = np.broadcast_to(case.get("min_rate", 0), 3)
    floors = [floors.max()] if equal_rates else list(floors @ sends)
    splits = [0.5] if half_duplex and not scheme.startswith("af") else []
    best = [0.0, [start, 0.55, *[start] * size, *floors, *splits]]
    own_rates = slice(2 + size, 2 + size + len(floors))
    to_users = sends.sum(axis=1, keepdims=True) if equal_rates else sends

    def alpha(x):
        if not half_duplex:
            return None
        return x[-1] if splits else 0.5

    def powers(x):
        shares = share(x[: 2 + size])
        return sends @ shares[2:] * case["p_user_max"], shares[0] * case["p_relay_max"]

    def rates(x):
        return to_users @ x[own_rates]

    def value(x):
        chosen_snd = sum(snd) * (scheme == "af_best")
        cost = drawn(case, *powers(x), chosen_snd, counts @ rates(x), alpha(x))
        return rates(x).sum() / (cost if objective == "gee" else 1)

    def slack(x):
        constraints = region(scheme, case, *powers(x), exp(24 * x[1] - 12), snd, senders, alpha(x))
        rate = rates(x).tolist()
        left = [
            side - sum(rate[k] for k in ks) for ks, side in constraints if set(ks) & set(senders)
        ]
        if min(left) > -1e-10 and all(x[own_rates] >= floors) and value(x) > best[0]:
            best[:] = value(x), x.copy()
        return left

    x, before = best[1], -1
    bounds = [(0.01, 1)] + [(0, 1)] * (1 + size) + [(floor, None) for floor in floors]
    bounds += [(0.001, 0.999)] * len(splits)
    for run in range(6):
        scale = best[0] or (1 / case["p_circuit"] if objective == "gee" else 1)
        end = minimize(
            lambda x, scale=scale: -value(x) / scale,
            x,
            method="SLSQP",
            bounds=bounds,
            constraints={"type": "ineq", "fun": slack},
            options={"ftol": 1e-11, "maxiter": 40},
        )
        if best[0] <= before * (1 + 1e-4) and (best[0] or run):
            break
        x, before = best[1] if best[0] else end.x, best[0]
    return best[0]


def schedule_search(scheme, case, objective, equal_rates=False, seed=0, half_duplex=False):
    """The best mix of random points, drawn ever closer to those that the last mix used.

    A list of cases is the equally likely states of one link, in which all may be silent.
    """
    random, states = np.random.default_rng(seed), case if isinstance(case, list) else [case]
    groups = [group for size in (1, 2, 3) for group in combinations(range(3), size)]
    parts = list(product(decoder_choices(scheme), groups[:3] if scheme == "tdma" else groups))
    used, size, silent = [], 6 if half_duplex else 5, []
    if len(states) > 1:
        splits = [[0], [1]] if half_duplex else [[]]
        silent = [
            (state, (parts[0][0], ()), np.array([0.0] * 5 + split))
            for state, split in product(range(len(states)), splits)
        ]
    for radius in np.geomspace(1, 0.02, 40):
        points = [
            (state, parts[i], random.uniform(0, 1.2, size))
            for state in range(len(states))
            for i in random.choice(len(parts), 12)
        ]
        for state, part, levels in used:
            steps = random.normal(size=(16, size)) * radius * random.uniform(0, 1, (16, size)) ** 2
            points += [(state, part, levels + step) for step in steps]
            points += [(state, parts[i], levels) for i in random.choice(len(parts), 4)]
        points = used + [(state, part, levels.clip(1e-3, 1)) for state, part, levels in points]
        value, times = _best_mix(scheme, states, objective, equal_rates, points + silent)
        used = [point for point, time in zip(points, times, strict=False) if time > 0]
    return value


def _best_mix(scheme, states, objective, equal_rates, points):
    """The variables are each point's bits and time in one joule, and the bits that floors miss."""
    blocks, energy = [], []
    for state, (snd, senders), levels in points:
        case = states[state]
        p_user = share(levels[:3]) * case["p_user_max"] * [k in senders for k in range(3)]
        p_relay = share(levels[3]) * case["p_relay_max"]
        alpha = None
        if not senders:
            alpha = levels[5] if len(levels) == 6 else None
            blocks.append([[1, 1, 1, 0]])
            energy += [0, 0, 0, drawn(case, p_user, 0, alpha=alpha) if objective == "gee" else 1]
            continue
        if len(levels) == 6:
            alpha = 0.5 if scheme.startswith("af") else min(levels[5], 0.99)
        downlinks = sinrs(case, p_user, p_relay, alpha is not None)[1].tolist()
        weakest = min(downlinks[(k + 1) % 3] for k in senders) / case.get("snr_gap", 1)
        if alpha is not None:
            weakest = np.expm1(min(log1p(weakest) * (1 - alpha) / alpha, 30))
        q = 1e4 ** levels[4] / weakest  # a lower Q lets nothing through
        constraints = region(scheme, case, p_user, p_relay, q, snd, senders, alpha)
        blocks.append([[*(k in users for k in range(3)), -side] for users, side in constraints])
        decoding = case.get("p_per_decoded_rate", 0) * decoders(scheme, snd, senders)
        fixed = drawn(case, p_user, p_relay, sum(snd) * (scheme == "af_best"), alpha=alpha)
        energy += [*decoding, fixed] if objective == "gee" else [0, 0, 0, 1]
    bits, time = np.split(np.tile(np.eye(4), len(points)), [3])
    floors = np.broadcast_to(case.get("min_rate", 0), 3)[:, None] * time - bits
    rows = np.vstack([floors, block_diag(*blocks)])
    state_of_variable = np.repeat([state for state, _, _ in points], 4)
    time_in_state = time * (state_of_variable == np.arange(len(states))[:, None])
    equalities = np.vstack(
        [energy, *np.diff(time_in_state, axis=0), *(np.diff(bits, axis=0) if equal_rates else [])]
    )
    solved = linprog(
        np.append(-bits.sum(axis=0), 1e4),
        A_ub=np.column_stack([rows, -1.0 * (np.arange(len(rows)) < 3)]),
        b_ub=np.zeros(len(rows)),
        A_eq=np.column_stack([equalities, np.zeros(len(equalities))]),
        b_eq=np.arange(len(equalities)) == 0,
        options={"primal_feasibility_tolerance": 1e-10},
    )
    return -solved.fun, solved.x[3:-1:4]
