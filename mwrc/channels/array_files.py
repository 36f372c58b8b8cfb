"""List the arrays of NumPy files and of MATLAB files before v7.3, from their headers alone."""

import io
import math
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from mwrc.channels.arrays import UNNAMED, Array
from mwrc.channels.file import ChannelFile
from mwrc.channels.gains import RealOrComplex

_COMPLEX_PARTS = re.compile(r"i(m|mag|maginary)? r(e|eal)?")
MATLAB_NUMBERS = re.compile(r"double|single|u?int\d+")
MAX_RECORD_BYTES = 1_000_000_000  # a field comes with the whole of its records, or its struct
_STRUCTS = "structs: join a field with vertcat, and save that"


def npz_arrays(archive: zipfile.ZipFile) -> Iterator[Array]:
    for member in archive.namelist():
        if member.endswith(".npy"):
            yield from npy_arrays(member.removesuffix(".npy"), partial(archive.open, member))


def npy_arrays(name: str, opened: Callable[[], IO[bytes]]) -> Iterator[Array]:
    def load() -> NDArray[Any]:
        with opened() as stream:
            numbers = np.lib.format.read_array(stream, allow_pickle=False)
            if stream.read(1):  # np.save into one open file, again and again
                raise ValueError("more follows its first array")
        return numbers

    with opened() as stream:
        shape, _, dtype = _npy_header(stream)
    return typed_arrays(name, shape, dtype, load)


def _npy_header(stream: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    version = np.lib.format.read_magic(stream)
    if version == (1, 0):
        return np.lib.format.read_array_header_1_0(stream)
    if version == (3, 0):  # it is 2.0 in UTF-8, and NumPy has no public reader for it
        [length] = struct.unpack("<I", stream.read(4))
        escaped = stream.read(length).decode().encode("ascii", "backslashreplace")
        stream = io.BytesIO(struct.pack("<I", len(escaped)) + escaped)
    return np.lib.format.read_array_header_2_0(stream)


def matlab_arrays(stream: IO[bytes], file: ChannelFile) -> Iterator[Array]:
    from scipy.io import loadmat

    def load(name: str) -> NDArray[Any]:
        return np.asarray(loadmat(stream, variable_names=[name])[name])

    variables = [found for found in _matlab_variables(stream) if not found[0].startswith("__")]
    needs_fields = file.count_in([name for name, *_ in variables]) < len(file.names)
    for name, shape, kind, size in variables:
        if MATLAB_NUMBERS.fullmatch(kind):
            yield Array(name, shape, partial(lambda name: widened(load(name)), name))
        elif kind == "struct" and size > MAX_RECORD_BYTES:
            maximum = (
                f"a struct past the maximum of {MAX_RECORD_BYTES / 1e9:g} GB: save with -struct"
            )
            yield Array(name, shape, partial(load, name), maximum)
        elif kind == "struct" and (needs_fields or file.count_in([name])):
            yield from _fields(name, load(name))  # scipy cannot list them without loading them
        else:
            yield Array(name, shape, partial(load, name), kind)


def _matlab_variables(stream: IO[bytes]) -> Iterator[tuple[str, tuple[int, ...], str, int]]:
    """The name, shape, class and unpacked bytes of each. whosmat fails on a string or a table."""
    from scipy.io import whosmat

    header = stream.read(128)
    if 0 in header[:4]:  # version 4 has only matrices
        yield from ((name, shape, kind, 0) for name, shape, kind in whosmat(stream))
        return
    order = {b"IM": "<", b"MI": ">"}[header[126:]]
    end, at = stream.seek(0, io.SEEK_END), stream.seek(128)
    while start := stream.read(4096):
        kind, stored = struct.unpack_from(order + "2I", start)
        if (at := stream.seek(at + 8 + stored)) > end:
            raise ValueError("it was cut short")
        if kind == 15:  # miCOMPRESSED
            start = zlib.decompressobj().decompress(start[8:], 4096)
        _, size, _, _, flags = struct.unpack_from(order + "5I", start)
        if flags & 0xFF == 17:  # mxOPAQUE_CLASS, which has a name but no shape
            tag, length = struct.unpack_from(order + "2I", start, 24)
            short_length = tag >> 16  # a short name is inside its tag
            name = start[28:][:short_length] if short_length else start[32:][:length]
            yield name.decode(), (), "an object: save its numbers instead", size
        else:
            [variable] = whosmat(io.BytesIO(header + start[: 8 + size]))
            yield *variable, size


def _fields(name: str, value: Any) -> Iterator[Array]:
    if type(value) is not np.ndarray or value.dtype.kind == "O":
        yield Array(name, np.shape(value), lambda: value, "a cell or an object")
    elif not value.dtype.names:
        yield from typed_arrays(name, value.shape, value.dtype, lambda: value)
    elif value.size != 1:
        yield Array(name, value.shape, lambda: value, _STRUCTS)
    else:
        for field in value.dtype.names:
            yield from _fields(f"{name}/{field}", value[field].item())


def typed_arrays(
    name: str, shape: tuple[int, ...], dtype: np.dtype[Any], load: Callable[[], NDArray[Any]]
) -> Iterator[Array]:
    """The array itself or, if it holds records that are no complex numbers, each field."""
    shape, dtype = shape + dtype.shape, dtype.base
    fields = sorted(dtype.names or (), key=str.lower)
    is_complex = bool(_COMPLEX_PARTS.fullmatch(" ".join(fields).lower()))
    if dtype.kind in "iufc" or (is_complex and all(dtype[f].kind in "iuf" for f in fields)):
        yield Array(name, shape, lambda: widened(load()))
    elif fields and not dtype.hasobject and math.prod(shape) * dtype.itemsize <= MAX_RECORD_BYTES:
        for field in fields:
            inner = field if name == UNNAMED else f"{name}/{field}"
            yield from typed_arrays(inner, shape, dtype[field], partial(lambda f: load()[f], field))
    else:
        kinds = {"O": "objects, which are never loaded", "S": "text", "U": "text", "V": "records"}
        yield Array(name, shape, load, kinds.get(dtype.kind, dtype.name))


def widened(numbers: NDArray[Any]) -> RealOrComplex:
    if numbers.dtype.names:
        imaginary, real = sorted(numbers.dtype.names, key=str.lower)
        joined = numbers[real].astype(np.complex128)
        joined.imag = numbers[imaginary]
        return joined
    return numbers.astype(np.complex128 if np.iscomplexobj(numbers) else np.float64, copy=False)
