"""A scheme's name, for people."""

import re
from collections.abc import Iterable

from mwrc.model.schemes import SCHEMES
from mwrc.wording.numbers import listed


def label(scheme: str) -> str:
    """In a legend or a table. A name that we do not know comes from a user's own table."""
    return SCHEMES[scheme].label if scheme in SCHEMES else scheme


def spelt_out(scheme: str) -> str:
    """For a reader who has not met its abbreviation."""
    meaning = SCHEMES[scheme].meaning if scheme in SCHEMES else ""
    return f"{label(scheme)}: {meaning}" if meaning else label(scheme)


def named(scheme: str) -> str:
    """In a sentence, where the comma of its label would start a list."""
    return re.sub(r", (.*)", r" (\1)", label(scheme))


def all_named(schemes: Iterable[str], conjunction: str = "and") -> str:
    return listed(map(named, schemes), conjunction)
