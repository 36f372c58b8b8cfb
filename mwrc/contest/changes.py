"""The larger changes that are tried on a study, beside the break-even values of its numbers."""

from enum import StrEnum

GAIN_STEP_DB, IDLE_SHARE, CANCELLATION_DB = 3, 0.1, 100.0
MOST_CANCELLATION_DB = 200.0  # with which full duplex is tried against half


class Change(StrEnum):
    """Each value is its name in a file."""

    NONE = "as given"
    LOWER_GAINS = f"every gain {GAIN_STEP_DB} dB lower"
    HIGHER_GAINS = f"every gain {GAIN_STEP_DB} dB higher"
    HIGHER_DIRECT_GAINS = f"the direct links {GAIN_STEP_DB} dB higher"
    DOUBLED_FLOORS = "the floors doubled"
    DOUBLED_TRAFFIC = "the traffic doubled"
    TURNS = "time sharing on"
    NO_TURNS = "time sharing off"
    RELEASED_RECEIVERS = "idle receivers released"
    WAITING = "floors on the long-term means (long_term)"
    SLEEP = f"idle chains at {100 * IDLE_SHARE:g} %"
    FULL_DUPLEX = f"full duplex at {CANCELLATION_DB:g} dB"
    HALF_DUPLEX = "half duplex"
    CANCELLATION = f"{CANCELLATION_DB:g} dB of cancellation"
