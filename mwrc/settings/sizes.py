"""The most that a run may hold. A study's is known only once its channel file is read."""

from collections.abc import Mapping

from mwrc.model.grids import grid_size, product_size
from mwrc.model.horizons import MAX_STATES
from mwrc.settings.config import Config, Study
from mwrc.user_input import InputError

MAX_INSTANCES = 10_000_000  # channels times SNRs
MAX_CHUNKS = 10_000


def check_sizes(config: Config, channels: Mapping[str, int]) -> None:
    """`channels` has their number for each study."""
    for name, study in config.asymmetric.items():
        if (size := channels[name] * grid_size(study.snr_db)) > MAX_INSTANCES:
            raise InputError(
                f"asymmetric.{name}.channels: times the SNRs are {size:,} instances; "
                f"the maximum is {MAX_INSTANCES:,}."
            )
        if study.switches.horizon.together(channels[name]) > MAX_STATES:
            raise InputError(
                f"asymmetric.{name}.channels: are {channels[name]:,}; "
                f"the maximum with long_term is {MAX_STATES:,}."
            )
        if not study.switches.horizon.lets_traffic_wait:
            _check_chunks(f"asymmetric.{name}", size, study.chunk_size)
        elif study.pieces(channels[name]) > MAX_CHUNKS:
            raise InputError(
                f"asymmetric.{name}.snr_db: times the schemes makes over {MAX_CHUNKS:,} jobs "
                "with long_term. Use fewer SNRs."
            )
    for name, sweep in config.sweeps.items():
        count = channels[sweep.base.name] if isinstance(sweep.base, Study) else 1
        size = product_size(sweep.variation.vary)
        _check_chunks(f"sweeps.{name}", size, sweep.points_per_chunk(count))


def _check_chunks(key: str, size: int, chunk_size: int) -> None:
    if size > MAX_CHUNKS * chunk_size:
        raise InputError(
            f"{key}.chunk_size = {chunk_size}: makes over {MAX_CHUNKS:,} jobs. "
            f"Use at least {-(-size // MAX_CHUNKS):,}."
        )
