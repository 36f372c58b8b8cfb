"""A study's channels as a table of power gains."""

import numpy as np

from mwrc.model.arrays import Floats, from_db
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.settings.typed import ChannelSummary, Fading, TypedGains
from mwrc.table import Table


def make_channels(source: Fading | TypedGains) -> Table:
    if isinstance(source, TypedGains):
        return as_table(np.array(source.rows, dtype=np.float64))
    return as_table(_draw(source))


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


def _draw(fading: Fading) -> Floats:
    """Rayleigh or Rician fading of unit mean power. More draws keep the earlier ones."""
    k_factor = 0.0 if fading.k_factor_db is None else from_db(fading.k_factor_db)
    normal = np.random.default_rng(fading.seed).standard_normal((fading.draws, 2, 3, 2))
    scattered = normal / np.sqrt(2 * (1 + k_factor))
    direct = np.sqrt(k_factor / (1 + k_factor))
    gains = ((direct + scattered[..., 0]) ** 2 + scattered[..., 1] ** 2) * fading.mean_gain
    if fading.reciprocal:
        gains[:, 1] = gains[:, 0]
    return gains.reshape(-1, 6)
