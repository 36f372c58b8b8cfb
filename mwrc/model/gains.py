"""The six power gains of a channel, as the readers, the cache and the tables all hold them."""

import hashlib

from mwrc.model.arrays import Floats

GAIN_COLUMNS = [f"{hop}_gain_{user}" for hop in ("uplink", "downlink") for user in (1, 2, 3)]
# A study with positions has these three too, after the six: from each user to the next.
DIRECT_GAIN_COLUMNS = [f"direct_gain_{user}" for user in (1, 2, 3)]


def gains_digest(gains: Floats) -> str:
    return hashlib.sha256(gains.astype("<f8").tobytes()).hexdigest()
