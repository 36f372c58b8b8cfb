"""Random systems, over many orders of magnitude, and the check of an answer for one."""

from dataclasses import replace

import numpy as np
import oracles
from hypothesis import strategies as st

PER_USER = ("uplink_gain", "downlink_gain", "p_user_max", "noise_user", "phi")


def decades(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


def symmetric_cases(reach=4):
    power = decades(-reach, reach)
    powers = ("p_user_max", "p_relay_max", "noise_user", "noise_relay", "p_circuit")
    return st.fixed_dictionaries(
        dict.fromkeys(powers, power) | {"phi": decades(0, 2), "psi": decades(0, 2) | st.just(0.0)}
    )


def asymmetric_case(seed, reach=1.0):
    """Odd seeds have a free relay. Every third seed has the gains and noises of a radio link."""
    random = np.random.default_rng(seed)
    case = {name: 10 ** random.uniform(-reach, reach, 3) for name in PER_USER}
    for name in ("p_relay_max", "noise_relay", "psi", "p_circuit"):
        case[name] = 10 ** random.uniform(-reach, reach)
    case["psi"] *= 1 - seed % 2
    for name in ("uplink_gain", "downlink_gain", "noise_user", "noise_relay"):
        case[name] = case[name] * (1e-11 if seed % 3 == 0 else 1)
    return case


def stacked(cases):
    return {name: np.array([case[name] for case in cases]) for name in cases[0]}


def full_case(seed, reach=1.0):
    """Most seeds charge for SND, sleep, and pay for decoding: up to most of the power drawn."""
    case, random = asymmetric_case(seed, reach), np.random.default_rng([seed, 1])
    return case | {
        "p_circuit_per_snd": case["p_circuit"] * (seed % 3) / 20,
        "p_saved_when_silent": case["p_circuit"] * random.uniform(0, 0.33, 3) * (seed % 4 > 0),
        "p_per_decoded_rate": case["p_circuit"] * 10 ** random.uniform(-2, 1.5) * (seed % 5 > 0),
    }


def impairments(case, seed, strength=1.0):
    """Each is missing from a quarter of the seeds. Self-interference can bury the noise."""
    random = np.random.default_rng([seed, 2])

    def decades_below(top, *size):
        return top * strength * 10 ** random.uniform(-2, 0, size) * (random.random() < 0.75)

    return {
        "uplink_distortion": decades_below(0.3, 3),
        "downlink_distortion": decades_below(0.3, 3),
        "self_interference_user": decades_below(30, 3) * case["noise_user"] / case["p_user_max"],
        "self_interference_relay": decades_below(30) * case["noise_relay"] / case["p_relay_max"],
        "snr_gap": 1 + decades_below(3),
    }


def real_case(seed, reach=1.0):
    """With impairments, and chains that sleep in the phases of half duplex."""
    case, random = full_case(seed, reach), np.random.default_rng([seed, 3])
    silent = case["p_saved_when_silent"]
    of_relay = (case["p_circuit"] - silent.sum()) * random.uniform(0, 0.9, 2) * (seed % 4 > 0)
    return (case | impairments(case, seed)) | {
        "p_saved_transmitter_user": silent * random.uniform(0, 1, 3),
        "p_saved_receiver_user": np.roll(silent, 1) * random.uniform(0, 1, 3),
        "p_saved_transmitter_relay": of_relay[0],
        "p_saved_receiver_relay": of_relay[1],
    }


def slots_of_state(slots, place):
    return replace(slots, **{k: v[place] for k, v in vars(slots).items() if v is not None})


def _means_of_achievable(slots, scheme, case, released):
    drawn = []
    assert np.all(slots.share >= 0)
    assert np.all((slots.p_user >= 0) & (slots.p_user <= case["p_user_max"]))
    assert np.all((slots.p_relay >= 0) & (slots.p_relay <= case["p_relay_max"]))
    assert np.all(slots.rates >= 0)
    for j, (p_user, p_relay) in enumerate(zip(slots.p_user, slots.p_relay, strict=True)):
        optional = slots.quantization_noise, slots.uses_snd, slots.uplink_share
        q, snd, alpha = (None if values is None else values[j] for values in optional)
        senders = np.flatnonzero(p_user) if released else range(3)
        constraints = [((0, 1, 2), 0)]
        if p_user.any():
            constraints = oracles.region(scheme, case, p_user, p_relay, q, snd, senders, alpha)
        for users, side in constraints:
            assert slots.rates[j, list(users)].sum() <= side + 1e-10 * abs(side) + 1e-14
        decoded = oracles.decoders(scheme, snd, senders) @ slots.rates[j]
        chosen_snd = snd.sum() if scheme == "af_best" else 0
        drawn.append(oracles.drawn(case, p_user, p_relay, chosen_snd, decoded, alpha))
    np.testing.assert_allclose(slots.share.sum(), 1, rtol=1e-14)
    on_air = dict.fromkeys(("p_user", "p_relay", "rates"), slots.share)
    if slots.uplink_share is not None:
        on_air["p_user"] = slots.share * slots.uplink_share
        on_air["p_relay"] = slots.share * (1 - slots.uplink_share)
    np.testing.assert_allclose(slots.p_drawn @ slots.share, slots.share @ drawn, rtol=1e-12)
    means = {name: share @ getattr(slots, name) for name, share in on_air.items()}
    return means | {"p_drawn": slots.share @ drawn}


def assert_achievable(best, scheme, case, equal_rates=False, released=True):
    """By the oracles' formulas, the slots carry their rates and average to the result."""
    assert best.feasible
    if best.influence is None:
        states = [case]
        means = [_means_of_achievable(best.slots, scheme, case, released)]
    else:  # `case` is a list of states
        states = case
        means = [
            _means_of_achievable(slots_of_state(best.slots, place), scheme, state, released)
            for place, state in enumerate(states)
        ]
    for name in means[0]:
        mean = np.mean([own[name] for own in means], axis=0)
        np.testing.assert_allclose(getattr(best, name), mean, rtol=4e-12)
    np.testing.assert_allclose(best.gee, best.rates.sum() / best.p_drawn, rtol=1e-12)
    assert np.all(best.rates >= states[0].get("min_rate", 0))
    assert not equal_rates or len(set(best.rates)) == 1
