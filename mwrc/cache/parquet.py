"""Tables as parquet files with their provenance. results/README.md describes the format."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from mwrc.cache.files import canonical_json
from mwrc.model.switches import Switches
from mwrc.table import Batches, Column, Table

FORMAT_VERSION = 1
ROW_GROUP = 131_072
_KEY = b"mwrc"
_EFFICIENCY, _RATE = "bit/Hz/J", "bit/s/Hz"


@dataclass(frozen=True, kw_only=True)
class Provenance:
    format_version: int = FORMAT_VERSION
    parameters: Mapping[str, object]
    wildcards: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str]
    code_hash: str
    not_converged: int = 0


def read_provenance(path: Path | str) -> Provenance:
    record = json.loads(pq.read_metadata(path).metadata[_KEY])
    if record["format_version"] > FORMAT_VERSION:
        raise ValueError(f"{path} was written by a later version of mwrc. Upgrade to read it.")
    return Provenance(**record)


@dataclass(frozen=True)
class StoredBatches:
    """The rows of some files in turn, in memory that does not grow with them."""

    paths: Sequence[Path | str]

    def __iter__(self) -> Iterator[Table]:
        for path in self.paths:
            texts = [column.name for column in pq.read_schema(path) if column.type == pa.string()]
            file = pq.ParquetFile(path, pre_buffer=False, read_dictionary=texts)
            for batch in file.iter_batches(ROW_GROUP, use_threads=False):
                yield Table(dict(zip(batch.column_names, map(_to_numpy, batch), strict=True)))


def read_table(*paths: Path | str) -> Table:
    """The files one below the other. Their wildcards, such as `scheme`, become columns."""
    return Table.stack(
        Table({**read_provenance(path).wildcards, **batch.columns})
        for path in paths
        for batch in StoredBatches([path])
    )


def join(chunks: Batches, **described: object) -> Batches:
    """Chunks as one table. Like any call's arguments, `described` goes into its provenance."""
    return chunks


def join_with_slots(
    optima: Batches, slots: Batches, switches: Switches, **described: object
) -> tuple[Batches, Batches]:
    """The rows of a study's chunks, in their order."""
    return switches.horizon.in_order(optima), switches.horizon.in_order(slots)


def write_table(path: Path, batches: Batches, provenance: Provenance) -> None:
    """The bytes do not depend on how the rows were split into batches."""
    writer, missed = None, 0
    for group in _row_groups(batches):
        table = pa.table({name: _to_arrow(column) for name, column in group.columns.items()})
        if writer is None:
            texts = [column.name for column in table.schema if column.type == pa.string()]
            writer = pq.ParquetWriter(path, table.schema, use_dictionary=texts, store_schema=False)
        writer.write_table(table)
        missed += int(np.count_nonzero(~group.converged)) if "converged" in group else 0
    assert writer is not None
    units = {name: _unit_of(name) for name in group.columns} | dict(provenance.units)
    record = replace(provenance, units=units, not_converged=missed)
    writer.add_key_value_metadata({_KEY: canonical_json(vars(record))})
    writer.close()


def _unit_of(column: str) -> str:
    """A column's name says its unit."""
    for ending, unit in (("_db", "dB"), ("_bit_per_joule", "bit/J"), ("_rate", _RATE)):
        if column.endswith(ending):
            return unit
    starts = {"p_": "W", "gee": _EFFICIENCY, "upper_bound": _EFFICIENCY, "rate": _RATE}
    starts |= {"influence": _EFFICIENCY}
    starts |= {"behind": _EFFICIENCY, "distance": "m", "position": "m", "sum_rate": _RATE}
    return next((unit for start, unit in starts.items() if column.startswith(start)), "")


def _row_groups(batches: Batches) -> Iterator[Table]:
    waiting: list[Table] = []
    for batch in batches:
        waiting.append(batch)
        if sum(map(len, waiting)) >= ROW_GROUP:
            rows = Table.stack(waiting)
            whole = len(rows) // ROW_GROUP * ROW_GROUP
            yield from (rows.take(slice(at, at + ROW_GROUP)) for at in range(0, whole, ROW_GROUP))
            waiting = [rows.take(slice(whole, None))]
    if sum(map(len, waiting)):
        yield Table.stack(waiting)


# pyarrow's own conversions load pandas, which takes longer than most jobs.
def _to_arrow(values: Column) -> Any:
    buffers: list[Any]
    if values.dtype.kind == "U":
        texts = _as_utf8(values)
        letters = np.frombuffer(texts.tobytes(), np.uint8)
        offsets = np.append(0, np.strings.str_len(texts).cumsum()).astype(np.int32)
        kind, buffers = pa.string(), [offsets, letters[letters != 0]]
    elif values.dtype.kind == "b":
        kind, buffers = pa.bool_(), [np.packbits(values, bitorder="little")]
    else:
        kind, buffers = pa.from_numpy_dtype(values.dtype), [np.ascontiguousarray(values)]
    return pa.Array.from_buffers(kind, len(values), [None, *map(pa.py_buffer, buffers)])


def _as_utf8(texts: Column) -> Column:
    code_points = np.ascontiguousarray(texts).view(np.uint32)
    if code_points.max() >= 128:
        return np.strings.encode(texts)
    # Each letter of ASCII is its own byte. Encoding would take half the time of writing a sweep.
    return code_points.astype(np.uint8).view(f"S{texts.itemsize // 4}")


def _to_numpy(array: Any) -> Column:
    if pa.types.is_dictionary(array.type):
        return np.array(array.dictionary.to_pylist()).take(_to_numpy(array.indices))
    if pa.types.is_boolean(array.type):
        bits = np.unpackbits(np.frombuffer(array.buffers()[1], np.uint8), bitorder="little")
        return bits[array.offset : array.offset + len(array)].view(bool)
    return np.from_dlpack(array)
