"""What the user asks of a file: which names to read, and what their numbers mean."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from mwrc.model.gains import GAIN_COLUMNS
from mwrc.user_input import InputError, likely_fix

VALUES = ("power_gain", "gain_db", "path_loss_db", "coefficient")
MAX_CHANNELS = 10_000_000
ADD_VALUES = f"`values: …` with one of {', '.join(VALUES)}"
ADD_COLUMNS = (
    "Add `uplink: [A, B, C]` with three of these names, `downlink: [D, E, F]` unless it is the "
    f"same, and for real numbers {ADD_VALUES}. Or use the names uplink_gain_1 to downlink_gain_3."
)
_MOST_LISTED = 30


def plain_name(name: str) -> str:
    """`Uplink gain 1 (dB)` is uplink_gain_1_db."""
    return re.sub(r"[\s_()\[\]#.-]+", "_", _folded(name)).strip("_")


@lru_cache
def standard_name(name: str) -> str | None:
    stem = plain_name(name).removesuffix("_db")
    return stem if stem in GAIN_COLUMNS else None


def listing(names: Sequence[str]) -> str:
    names = [name for name in names if name]
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(name[:120] for name in names[:_MOST_LISTED]) + more


@dataclass(frozen=True)
class Request:
    path: Path
    uplink: str | Sequence[str] | None
    downlink: str | Sequence[str] | None
    values: str | None

    def __post_init__(self) -> None:
        if self.values not in (None, *VALUES):
            fix = likely_fix(str(self.values), VALUES)
            raise InputError(f"values = {self.values!r} is not known. {fix}")
        if self.uplink is None and self.downlink is not None:
            raise InputError(f"downlink = {self.downlink!r} needs uplink beside it.")
        for key, names in (("uplink", self.uplink), ("downlink", self.downlink)):
            if not isinstance(names, str | None) and len(names) != 3:
                raise InputError(f"{key} = {names!r} must be one array's name, or three columns'.")

    @cached_property
    def hops(self) -> list[list[str]]:
        """The names for the uplink and, unless it is the same, for the downlink."""
        if self.uplink is None:
            return [GAIN_COLUMNS[:3], GAIN_COLUMNS[3:]]
        given = (names for names in (self.uplink, self.downlink) if names is not None)
        return [[names] if isinstance(names, str) else list(map(str, names)) for names in given]

    @property
    def names(self) -> list[str]:
        return [name for hop in self.hops for name in hop]

    def places(self, name: str, held: Sequence[str]) -> list[int]:
        """Where `name` is among those held: as it is, or else in another case or spacing."""
        if self.uplink is None:
            return [at for at, other in enumerate(held) if standard_name(other) == name]
        exact = [at for at, other in enumerate(held) if other.strip() == name.removeprefix("/")]
        return exact or [
            at for at, other in enumerate(held) if _loosely(other) == _loosely(name) != ""
        ]

    def count_in(self, held: Sequence[str]) -> int:
        return sum(bool(self.places(name, held)) for name in self.names)

    def place(self, name: str, held: Sequence[str], noun: str, advice: str) -> int:
        found = self.places(name, held)
        if len(found) != 1:
            problem = f"more than one {noun} for" if found else f"no {noun}"
            raise InputError(f"{self.path} has {problem} {name}. {advice}")
        return found[0]

    def check_count(self, channels: int, subject: str = "it") -> None:
        if channels > MAX_CHANNELS:
            raise InputError(
                f"{self.path}: {subject} has more than the limit of {MAX_CHANNELS:,} channels. "
                "Save a part of them."
            )


def _loosely(name: str) -> str:
    """MATLAB writes the field s/h as s.h."""
    return "".join(_folded(name).split()).replace(".", "/")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).lower()
