"""A study's channels as a table of power gains."""

import numpy as np

from mwrc.model.arrays import Floats, Numbers, from_db
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.settings.typed import ChannelSummary, Fading, TypedGains
from mwrc.table import Table


def make_channels(source: Fading | TypedGains) -> Table:
    if isinstance(source, TypedGains):
        return as_table(np.array(source.rows, dtype=np.float64))
    return as_table(draw(source, source.mean_gain, source.k_factor_db))


def as_table(gains: Floats) -> Table:
    return Table(
        {"channel": np.arange(len(gains)), **dict(zip(GAIN_COLUMNS, gains.T, strict=True))}
    )


def as_gains(channels: Table) -> Floats:
    return np.stack([channels[name] for name in GAIN_COLUMNS], axis=1)


def summarize(gains: Floats, source: str, warnings: list[str]) -> ChannelSummary:
    with np.errstate(divide="ignore"):
        median = f"{10 * np.log10(np.median(gains)):.1f}".replace("-", "−")
    return ChannelSummary(source=source, count=len(gains), median_gain_db=median, warnings=warnings)


def draw(fading: Fading, mean_gain: Numbers, k_factor_db: Numbers) -> Floats:
    """Gains by channel and link, of Rayleigh or Rician fading. More draws keep the earlier ones.

    `mean_gain` and `k_factor_db` broadcast with the axes of the channels and the users.
    """
    k_factor = 0.0 if k_factor_db is None else from_db(k_factor_db)
    normal = np.random.default_rng(fading.seed).standard_normal((fading.draws, 2, 3, 2))

    def hop(index: int) -> Floats:
        real, imaginary = (
            normal[:, index, :, part] / np.sqrt(2 * (1 + k_factor)) for part in (0, 1)
        )
        power = (np.sqrt(k_factor / (1 + k_factor)) + real) ** 2 + imaginary**2
        return (power if fading.fades else np.ones_like(power)) * mean_gain

    return np.concatenate([hop(0), hop(0 if fading.reciprocal else 1)], axis=-1)
