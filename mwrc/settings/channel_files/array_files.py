"""List the arrays of NumPy, MATLAB and HDF5 files, from their headers alone."""

import math
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from mwrc.settings.channel_files.arrays import UNNAMED, Array
from mwrc.settings.channel_files.gains import RealOrComplex
from mwrc.settings.text import InputError

_COMPLEX_PARTS = re.compile(r"i(m|mag|maginary)? r(e|eal)?")
_MATLAB_NUMBERS = re.compile(r"double|single|u?int\d+")
_LARGEST_RECORDS = 2_000_000_000  # bytes; a field comes with the whole of its records


def npy_arrays(path: Path) -> Iterator[Array]:
    return _npy(UNNAMED, lambda: path.open("rb"))


def npz_arrays(archive: zipfile.ZipFile) -> Iterator[Array]:
    for member in archive.namelist():
        if member.endswith(".npy"):
            yield from _npy(member.removesuffix(".npy"), partial(archive.open, member))


def _npy(name: str, opened: Callable[[], IO[bytes]]) -> Iterator[Array]:
    def load() -> NDArray[Any]:
        with opened() as file:
            numbers = np.lib.format.read_array(file, allow_pickle=False)
            if file.read(1):  # np.save into one open file, again and again
                raise ValueError("more follows its first array")
        return numbers

    with opened() as file:
        is_first_version = np.lib.format.read_magic(file) == (1, 0)
        npy = np.lib.format
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
    return _typed(name, shape, dtype, load)


def matlab_arrays(path: Path) -> Iterator[Array]:
    from scipy.io import loadmat, whosmat

    def load(name: str) -> RealOrComplex:
        return _widened(loadmat(path, appendmat=False, variable_names=[name])[name])

    for name, shape, kind in whosmat(path, appendmat=False):
        instead = "" if _MATLAB_NUMBERS.fullmatch(kind) else kind
        instead += ": save it with -struct or -v7.3" * (kind == "struct")
        if not name.startswith("__"):
            yield Array(name, shape, partial(load, name), instead)


def hdf5_arrays(file: Any, from_matlab: bool) -> Iterator[Array]:
    """`file` is an open h5py.File. MATLAB stores its axes in the reverse order."""
    import h5py

    def load(dataset: h5py.Dataset) -> NDArray[Any]:
        if dataset.chunks:
            sides = zip(dataset.shape, dataset.chunks, strict=True)
            is_whole = dataset.id.get_num_chunks() >= math.prod(-(-a // b) for a, b in sides)
        else:
            is_whole = dataset.id.get_storage_size() > 0
        if not is_whole or dataset.is_virtual or dataset.external:  # HDF5 would fill in zeros
            raise InputError(f"{file.filename}: {dataset.name} is not stored in full in this file.")
        return dataset[()].T if from_matlab else dataset[()]

    links: dict[str, object] = {}
    file.visititems_links(links.__setitem__)
    for name, link in links.items():
        is_ours = not name.startswith("#") and not isinstance(link, h5py.ExternalLink)
        if is_ours and isinstance(dataset := file.get(name), h5py.Dataset):
            shape = (0,) if dataset.shape is None else dataset.shape[:: -1 if from_matlab else 1]
            kind = np.array(dataset.attrs.get("MATLAB_class", "double")).astype(str).item()
            if _MATLAB_NUMBERS.fullmatch(kind):
                yield from _typed(name, shape, dataset.dtype, partial(load, dataset))
            else:
                yield Array(name, shape, partial(load, dataset), kind)


def _typed(
    name: str, shape: tuple[int, ...], dtype: np.dtype[Any], load: Callable[[], NDArray[Any]]
) -> Iterator[Array]:
    """The array itself or, if it holds records that are no complex numbers, each field."""
    shape, dtype = shape + dtype.shape, dtype.base
    fields = sorted(dtype.names or (), key=str.lower)
    is_complex = bool(_COMPLEX_PARTS.fullmatch(" ".join(fields).lower()))
    if dtype.kind in "iufc" or (is_complex and all(dtype[f].kind in "iuf" for f in fields)):
        yield Array(name, shape, lambda: _widened(load()))
    elif fields and not dtype.hasobject and math.prod(shape) * dtype.itemsize <= _LARGEST_RECORDS:
        for field in fields:
            inner = field if name == UNNAMED else f"{name}/{field}"
            yield from _typed(inner, shape, dtype[field], partial(lambda f: load()[f], field))
    else:
        kinds = {"O": "objects, which are never loaded", "S": "text", "U": "text", "V": "records"}
        yield Array(name, shape, load, kinds.get(dtype.kind, dtype.name))


def _widened(numbers: NDArray[Any]) -> RealOrComplex:
    if numbers.dtype.names:
        imaginary, real = sorted(numbers.dtype.names, key=str.lower)
        joined = numbers[real].astype(np.complex128)
        joined.imag = numbers[imaginary]
        return joined
    return numbers.astype(np.complex128 if np.iscomplexobj(numbers) else np.float64, copy=False)
