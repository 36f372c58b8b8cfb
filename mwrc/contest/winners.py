"""The one rule that names winners. Every array has the schemes on its last axis.

The *leader* is the competing scheme with the highest GEE. A scheme's *reach* is the highest GEE
that it could have, given all that is uncertain about it. It is *among the best* if it reaches the
leader's GEE, and *clearly behind* if not. The leader *wins* if no other is among the best.
Otherwise the race is *too close to call*.
"""

from collections.abc import Iterable

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.schemes import Lineup
from mwrc.table import Table

NO_WINNER = "none"  # in a column of names
AMONG_BEST, AMONG_BEST_OVERALL = "among_best_", "among_best_overall_"  # before a scheme's name


def as_cell(names: Iterable[str]) -> str:
    """Some schemes, for one cell of a file."""
    return " ".join(names) or NO_WINNER


def among_best_columns(
    names: list[str], flags: Flags, prefix: str = AMONG_BEST
) -> dict[str, Flags]:
    """Some schemes, as a column for each scheme. Code reads these, and never a cell."""
    return {prefix + name: flags[..., at] for at, name in enumerate(names)}


def among_best_in(row: Table, schemes: Lineup) -> Lineup:
    """From the first row of a table with such columns."""
    return schemes.where(lambda scheme: row.columns.get(AMONG_BEST + scheme.name, [False])[0])


def competing(schemes: Lineup) -> Flags:
    return np.array([scheme.competes for scheme in schemes])


def leader(schemes: Lineup, gee: Floats) -> Integers:
    """Its place among the schemes, on a last axis of length 1."""
    return np.where(competing(schemes), gee, -np.inf).argmax(axis=-1, keepdims=True)


def among_best(schemes: Lineup, gee: Floats, reach: Floats) -> Flags:
    """Where no competing scheme carries data, none is among the best."""
    competitors = competing(schemes)
    highest = np.where(competitors, gee, 0).max(axis=-1, keepdims=True)
    return competitors & (reach >= highest) & (highest > 0)


def solver_reach(gee: Floats, upper_bound: Floats, rtol: float) -> Floats:
    """The reach by the solver's error alone. Without a proven bound, its tolerance stands in."""
    return np.where(np.isnan(upper_bound), gee * (1 + rtol), upper_bound)


def lead_columns(schemes: Lineup, gee: Floats) -> dict[str, Floats]:
    """For each row of `gee`: the leader's name, its GEE over the second's minus 1, and its GEE.

    The leader's column is `winner`, as in the released files, even where it is too close to call.
    """
    rivals = np.pad(gee[:, competing(schemes)], ((0, 0), (1, 0)))  # a lone rival's second is 0
    second, highest = np.sort(rivals, axis=1)[:, -2:].T
    names = np.array(schemes.names)[leader(schemes, gee)[:, 0]]
    return {
        "winner": np.where(highest > 0, names, NO_WINNER),
        "margin": np.divide(highest, second, out=np.full(len(gee), np.nan), where=second > 0) - 1,
        "gee": highest,
    }
