"""A claim and its verdict."""

import math
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from mwrc.model.arrays import Numbers
from mwrc.table import Table

ROUNDING = 1e-9
_COLUMNS = ("id", "statement", "paper", "computed", "tolerance", "verdict", "basis", "repeats")


@dataclass(frozen=True)
class Claim:
    """`paper` is a number, a relation such as "< 5" or ">= 0", or a range such as "0.5 to 1".

    It is "yes" where the paper says only that something happens, and we compute where.

    basis
        `stated`: the paper gives the number or the relation, and the tolerance is half its last
        digit, or our numerical error. `our threshold`: we put a number on its words.
        `calibrated`: we chose an input so that the claim holds.
    repeats
        The id of the claim under which the same fact is counted.
    """

    id: str
    statement: str
    paper: str
    compute: Callable[[], Numbers]
    tolerance: float = 0.0
    applies: bool = True
    _: KW_ONLY
    basis: Literal["stated", "our threshold", "calibrated"] = "stated"
    repeats: str = ""

    def holds_for(self, value: float) -> bool:
        match self.paper.split():
            case ["yes"]:
                return math.isfinite(value)
            case [">", limit]:
                return value > float(limit) + self.tolerance
            case ["<", limit]:
                return value < float(limit) - self.tolerance
            case [">=", limit]:
                return value >= float(limit) - self.tolerance
            case [low, "to", high]:
                return float(low) < value < float(high)
            case _:
                return abs(value - float(self.paper)) <= self.tolerance

    def finding(self) -> tuple[object, ...]:
        value, verdict = math.nan, "not applicable"
        if self.applies:
            value = float(self.compute())
            verdict = "reproduced" if self.holds_for(value) else "differs"
        row = vars(self) | {"computed": value, "verdict": verdict}
        return tuple(row[name] for name in _COLUMNS)


def judge(claims: Iterable[Claim]) -> Table:
    return Table.from_rows(_COLUMNS, [claim.finding() for claim in claims])
