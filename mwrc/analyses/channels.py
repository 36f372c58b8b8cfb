"""A study's channels as a table of power gains."""

from collections.abc import Iterator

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


def channel_summary(gains: Floats, source: str, warnings: list[str]) -> ChannelSummary:
    with np.errstate(divide="ignore"):
        median = f"{10 * np.log10(np.median(gains)):.1f}".replace("-", "−")
    return ChannelSummary(source=source, count=len(gains), median_gain_db=median, warnings=warnings)


def draw(fading: Fading, mean_gain: Numbers, k_factor_db: Numbers) -> Floats:
    """Gains by channel and link, of Rayleigh or Rician fading. More draws keep the earlier ones."""
    (gains,) = draw_in_runs(fading, mean_gain, k_factor_db, fading.draws)
    return gains[:, 0]


def draw_in_runs(
    fading: Fading, mean_gain: Numbers, k_factor_db: Numbers, run_length: int
) -> Iterator[Floats]:
    """The same gains by channel, point and link, for `run_length` channels at a time.

    `mean_gain` and `k_factor_db` broadcast with the axes of the points and the users.
    """
    k_factor = 0.0 if k_factor_db is None else from_db(k_factor_db)
    line_of_sight, scatter_divisor = np.sqrt(k_factor / (1 + k_factor)), np.sqrt(2 * (1 + k_factor))
    generator = np.random.default_rng(fading.seed)

    def hop(normal: Floats) -> Floats:
        real, imaginary = normal[..., 0] / scatter_divisor, normal[..., 1] / scatter_divisor
        power = (line_of_sight + real) ** 2 + imaginary**2
        return (power if fading.fades else np.ones_like(power)) * mean_gain

    for first in range(0, fading.draws, run_length):
        count = min(run_length, fading.draws - first)
        normal = generator.standard_normal((count, 1, 2, 3, 2))  # channel, point, hop, user, part
        uplink = hop(normal[:, :, 0])
        downlink = uplink if fading.reciprocal else hop(normal[:, :, 1])
        yield np.concatenate([uplink, downlink], axis=-1)
