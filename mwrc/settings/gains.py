"""A study's channels as a table of power gains."""

from collections.abc import Iterator

import numpy as np

from mwrc.model.arrays import Floats, from_db
from mwrc.model.correlation import correlation_length
from mwrc.model.gains import DIRECT_GAIN_COLUMNS, GAIN_COLUMNS
from mwrc.settings.typed import ChannelSummary, Fading, TypedGains
from mwrc.table import Table

_LINKS = GAIN_COLUMNS + DIRECT_GAIN_COLUMNS


def make_channels(origin: Fading | TypedGains) -> Table:
    if isinstance(origin, TypedGains):
        return as_log(np.array(origin.rows, dtype=np.float64))
    return as_table(draw(origin))


def as_table(gains: Floats) -> Table:
    names = _LINKS[: gains.shape[1]]
    return Table({"channel": np.arange(len(gains)), **dict(zip(names, gains.T, strict=True))})


def as_log(gains: Floats) -> Table:
    """Gains that we did not draw. If neighbouring rows are alike, a column says how much."""
    length = correlation_length(gains)
    return as_table(gains).with_columns(**{"correlation_length": length} if length > 1 else {})


def correlation_of(channels: Table) -> dict[str, float]:
    """That column, if they have it, to pass on to their results."""
    if "correlation_length" not in channels:
        return {}
    return {"correlation_length": float(channels.correlation_length[0])}


def as_gains(channels: Table) -> Floats:
    return np.stack([channels[name] for name in _LINKS if name in channels], axis=1)


def channel_summary(gains: Floats, origin: str, warnings: list[str]) -> ChannelSummary:
    with np.errstate(divide="ignore"):
        median = f"{10 * np.log10(np.median(gains)):.1f}".replace("-", "−")
    return ChannelSummary(
        origin=origin,
        count=len(gains),
        median_gain_db=median,
        highest_gains=gains.max(axis=0).tolist(),
        warnings=warnings,
    )


def draw(model: Fading) -> Floats:
    """Gains by channel and link. More draws keep the earlier ones."""
    (gains,) = draw_in_runs(model, model.draws)
    return gains[:, 0]


def draw_in_runs(model: Fading, run_length: int) -> Iterator[Floats]:
    """The same gains by channel, point and link, for `run_length` channels at a time."""
    k_factor = 0.0 if model.k_factor_db is None else from_db(model.k_factor_db)
    line_of_sight, scatter_divisor = np.sqrt(k_factor / (1 + k_factor)), np.sqrt(2 * (1 + k_factor))
    # Each has a stream of its own, so that adding one to a study leaves the others as they were.
    of_hops = np.random.default_rng(model.seed)
    of_shadows, of_direct_links = of_hops.spawn(2)

    def faded(normal: Floats) -> Floats:
        real, imaginary = normal[..., 0] / scatter_divisor, normal[..., 1] / scatter_divisor
        power = (line_of_sight + real) ** 2 + imaginary**2
        return power if model.fades else np.ones_like(power)

    for first in range(0, model.draws, run_length):
        count = min(run_length, model.draws - first)
        shadow = direct_shadow = np.ones(3)
        if model.shadowing_db is not None:
            normal = of_shadows.standard_normal((count, 1, 6))
            shadow, direct_shadow = np.split(from_db(normal * model.shadowing_db), 2, axis=-1)
        normal = of_hops.standard_normal((count, 1, 2, 3, 2))  # channel, point, hop, user, part
        uplink = downlink = faded(normal[:, :, 0]) * model.mean_gain * shadow
        if not model.reciprocal:
            downlink = faded(normal[:, :, 1]) * model.mean_gain * shadow
        links = [uplink, downlink]
        if model.direct_gain is not None:
            normal = of_direct_links.standard_normal((count, 1, 3, 2))
            links.append(faded(normal) * model.direct_gain * direct_shadow)
        yield np.concatenate(np.broadcast_arrays(*links), axis=-1)
