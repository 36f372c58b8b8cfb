"""From a job's input files to its function's arguments, and from what it returns to files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from mwrc.cache.parquet import Provenance, StoredBatches, read_provenance, read_table, write_table
from mwrc.runner.calls import Call, as_list, decode
from mwrc.table import Batches, Table

# The annotation of a parameter says how its input is read.
_READERS: dict[object, Callable[[list[str]], object]] = {
    Table: lambda paths: read_table(*paths),
    Table | None: lambda paths: read_table(*paths) if paths else None,
    Batches: StoredBatches,
    list[Batches]: lambda paths: [StoredBatches([path]) for path in paths],
    dict[str, bytes]: lambda paths: {Path(path).stem: Path(path).read_bytes() for path in paths},
    dict[str, int]: lambda paths: {path: read_provenance(path).not_converged for path in paths},
}


def read_input(function: Callable[..., Any], name: str, paths: str | list[str]) -> object:
    return _READERS[function.__annotations__[name]](as_list(paths))


def write_output(path: Path, value: Table | Batches | str | bytes, call: Call, code: str) -> None:
    if isinstance(value, str | bytes):
        path.write_bytes(value.encode() if isinstance(value, str) else value)
        return
    parameters = decode(call.arguments, typed=False)
    # Format version 1 has the fields of these arguments at the top level.
    for bundle in ("question", "variation", "solver", "players", "origin"):
        parameters |= parameters.pop(bundle, None) or {}
    if "switches" in parameters:  # released files have them under this name
        parameters["fairness"] = parameters.pop("switches")
    units = parameters.get("units", {})
    provenance = Provenance(
        parameters=parameters, wildcards=call.wildcards, units=units, code_hash=code
    )
    write_table(path, [value] if isinstance(value, Table) else value, provenance)
