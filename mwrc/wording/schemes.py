"""Some schemes, in a sentence."""

from collections.abc import Iterable

from mwrc.model.schemes import Scheme
from mwrc.wording.numbers import listed


def all_named(schemes: Iterable[Scheme], conjunction: str = "and") -> str:
    return listed((scheme.named for scheme in schemes), conjunction)
