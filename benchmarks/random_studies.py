"""Studies that an engineer could have written, drawn at random. The tests use them too."""

from typing import Any

import numpy as np

# A carrier, its bandwidths, the gain of both antennas, and the farthest user's distances in m.
_BANDS = (
    (868e6, (1e5, 1e6), 0, (100, 2000)),
    (2.4e9, (1e6, 4e7), 4, (5, 300)),
    (28e9, (1e8, 8e8), 18, (15, 200)),
    (60e9, (4e8, 2e9), 30, (5, 90)),
)
_RELAYING = ["df", "nnc", "af_snd", "af_ian", "af_best", "tdma"]


def random_study(seed: int, draws: int = 1) -> dict[str, Any]:
    """Its keys, as in a config. With more than one draw, its channels fade."""
    random = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.3g}")

    def sometimes(chance: float, **keys: Any) -> dict[str, Any]:
        return keys if random.random() < chance else {}

    frequency, bandwidths, antennas_db, distances = _BANDS[random.integers(len(_BANDS))]
    bandwidth, farthest = between(*bandwidths), between(*distances)
    radii = farthest * np.array([random.uniform(0.3, 0.7), random.uniform(0.5, 0.9), 1])
    angles = 2 * np.pi * (np.arange(3) + random.uniform(-0.3, 0.3, 3)) / 3
    schemes = [scheme for scheme in _RELAYING if random.random() < 0.75]
    if len(schemes) < 2:
        schemes = ["df", "tdma"]

    channels: dict[str, Any] = {"distances": radii.round(1).tolist()}
    if random.random() < 0.4:
        places = radii[:, None] * np.stack([np.cos(angles), np.sin(angles)], axis=1)
        channels = {"positions": places.round(1).tolist(), "direct_loss_db": between(3, 25)}
        schemes.append("direct")
    channels |= sometimes(0.5, path_loss_exponent=between(2, 2.8))
    if draws > 1:
        channels |= {"draws": draws, "seed": seed, "fading": "rayleigh"}
        channels |= sometimes(0.5, fading="rician", k_factor_db=between(3, 12))
        channels |= sometimes(0.4, shadowing_db=between(2, 6))

    hardware: dict[str, Any] = {"antennas": int(random.choice([1, 2, 4, 8]))}
    hardware |= {part: between(2e-3, 4e-2) for part in ("mixer", "lo_driver", "lna")}
    hardware |= {"decoder": between(5e-3, 0.15), "pa_efficiency": between(0.1, 0.4)}
    for converter in ("adc", "dac"):
        by_energy = {
            f"{converter}_bits": int(random.integers(4, 10)),
            f"{converter}_energy": between(1e-14, 1e-13),
        }
        hardware |= sometimes(0.5, **by_energy) or {converter: between(2e-3, 6e-2)}

    link = {"frequency": frequency, "bandwidth": bandwidth, "antenna_gain_db": antennas_db}
    study = {
        "link": link | {"noise_figure_db": between(4, 10), "temperature": 290},
        "channels": channels,
        "hardware": hardware,
        "p_user_max": between(0.02, 0.2),
        "p_relay_max": between(0.1, 1),
        "time_sharing": True,
        "schemes": schemes,
    }
    study |= sometimes(0.5, duplex="half") or sometimes(0.6, cancellation_db=between(95, 125))
    study |= sometimes(0.5, sleep_share=between(0.01, 0.3))
    study |= sometimes(0.5, evm=between(0.02, 0.12))
    study |= sometimes(0.5, snr_gap_db=between(1, 6))
    study |= sometimes(0.85, min_rate=between(0.05, 0.8))
    study |= sometimes(0.15, equal_rates=True)
    return study | sometimes(0.2 if draws > 1 else 0, long_term=True)
