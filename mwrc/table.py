"""The table that analyses return and that plots, claims and the report take.

It is not a pandas frame, because loading pandas takes longer than most jobs of the workflow.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Column: TypeAlias = NDArray[Any]


class Table:
    """Named columns of one length. `table.gee` and `table["gee"]` are the same array.

    >>> table = Table({"scheme": ["df", "nnc", "df"], "gee": [3, 2, 1], "converged": True})
    >>> table.where(scheme="df").gee, len(table)
    (array([3, 1]), 3)
    """

    def __init__(self, columns: Mapping[str, ArrayLike]) -> None:
        arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
        self.columns: dict[str, Column] = dict(zip(columns, arrays, strict=True))

    @classmethod
    def from_rows(cls, names: Iterable[str], rows: Iterable[Iterable[object]]) -> "Table":
        return cls(dict(zip(names, zip(*rows, strict=True), strict=True)))

    @classmethod
    def stack(cls, tables: Iterable["Table"]) -> "Table":
        """One below the other. A column that some lack is NaN there."""
        parts = list(tables)
        names = dict.fromkeys(name for part in parts for name in part.columns)
        return cls(
            {
                name: np.concatenate(
                    [part[name] if name in part else np.full(len(part), np.nan) for part in parts]
                )
                for name in names
            }
        )

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> Column:
        return self.columns[name]

    def __getattr__(self, name: str) -> Column:
        if name == "columns" or name not in self.columns:
            raise AttributeError(f"the table has no column {name!r}")
        return self.columns[name]

    def take(self, rows: Column | slice) -> "Table":
        return Table({name: column[rows] for name, column in self.columns.items()})

    def select(self, *names: str) -> "Table":
        return Table({name: self[name] for name in names})

    def sorted_by(self, name: str) -> "Table":
        """Rows with the same value keep their order."""
        return self.take(np.argsort(self[name], kind="stable"))

    def where(self, **wanted: object) -> "Table":
        return self.take(np.all([self[name] == value for name, value in wanted.items()], axis=0))

    def groups(self, name: str) -> dict[Any, "Table"]:
        """The rows for each value of a column, in the order in which the values first appear."""
        return {key: self.where(**{name: key}) for key in dict.fromkeys(self[name].tolist())}

    def with_columns(self, **columns: ArrayLike) -> "Table":
        return Table({**self.columns, **columns})


# A table too large to hold, as runs of its rows. It can be gone through more than once.
Batches: TypeAlias = Iterable[Table]


def rows_at(batches: Batches, rows: Column) -> Table:
    """These rows, which ascend, without holding the others."""
    found, first = [], 0
    for batch in batches:
        found.append(batch.take(rows[(rows >= first) & (rows < first + len(batch))] - first))
        first += len(batch)
        if first > rows[-1]:
            break
    return Table.stack(found)
