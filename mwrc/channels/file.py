"""The file that is being read: which of its names are wanted, and the warnings about it."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from mwrc.channels.keys import VALUES, FileKeys
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.user_input import InputError

MAX_CHANNELS = 10_000_000
ADD_VALUES = f"`values: …` with one of {', '.join(VALUES)}"
ADD_RECEIVED = (
    "For received powers in dBm, set `values: received_dbm` and the power sent, such as "
    "`sent: 20 dBm`."
)
ADD_USER_COLUMN = (
    "If a row is one user's link, add `user_column: NAME`, and name one column as `uplink`."
)
ADD_COLUMNS = (
    "Add `uplink: [A, B, C]` with three of these names, `downlink: [D, E, F]` unless it is the "
    f"same, and for real numbers {ADD_VALUES}. Or use the names uplink_gain_1 to downlink_gain_3. "
    f"{ADD_USER_COLUMN}"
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


class ChannelFile(FileKeys):
    path: Path
    warnings: list[str] = []  # noqa: RUF012 (pydantic copies it)

    @property
    def hops(self) -> list[list[str]]:
        """The names for the uplink and, unless it is the same, for the downlink."""
        if self.uplink is None:
            return [GAIN_COLUMNS[:3], GAIN_COLUMNS[3:]]
        given = (names for names in (self.uplink, self.downlink) if names is not None)
        return [[names] if isinstance(names, str) else names for names in given]

    @property
    def names(self) -> list[str]:
        return [name for hop in self.hops for name in hop]

    @property
    def wanted(self) -> list[str]:
        """All names that the file must have."""
        return [*self.names, self.user_column] if self.user_column else self.names

    def matches(self, name: str, names: Sequence[str]) -> list[int]:
        """Where `name` is among the file's names: as it is, or else in another case or spacing."""
        if self.uplink is None:
            return [at for at, other in enumerate(names) if standard_name(other) == name]
        exact = [at for at, other in enumerate(names) if other.strip() == name.removeprefix("/")]
        return exact or [
            at for at, other in enumerate(names) if _loosely(other) == _loosely(name) != ""
        ]

    def count_in(self, names: Sequence[str]) -> int:
        return sum(bool(self.matches(name, names)) for name in self.wanted)

    def index(self, name: str, names: Sequence[str], noun: str, advice: str) -> int:
        found = self.matches(name, names)
        if len(found) != 1:
            problem = f"more than one {noun} for" if found else f"no {noun}"
            raise self.error(f"has {problem} {name}. {advice}")
        return found[0]

    def error(self, sequel: str) -> InputError:
        return InputError(self._sentence(sequel))

    def warn(self, sequel: str) -> None:
        self.warnings.append(self._sentence(sequel))

    def _sentence(self, sequel: str) -> str:
        """Each message starts with the path, and goes on with a verb or a punctuation mark."""
        gap = " " if sequel[0].isalpha() else ""
        return f"{self.path}{gap}{sequel}"

    def check_count(self, channels: int, subject: str = "it") -> None:
        if channels > MAX_CHANNELS:
            maximum = f"the maximum of {MAX_CHANNELS:,} channels"
            raise self.error(f": {subject} has more than {maximum}. Save a part of them.")


def _loosely(name: str) -> str:
    """MATLAB writes the field s/h as s.h."""
    return "".join(_folded(name).split()).replace(".", "/")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).lower()
