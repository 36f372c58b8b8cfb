"""Tell the kind of a file by its first bytes, and hand it to its reader."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mwrc.channels import array_files
from mwrc.channels.arrays import UNNAMED, from_arrays
from mwrc.channels.gains import Found
from mwrc.channels.plain_tables import from_parquet
from mwrc.channels.request import Request
from mwrc.channels.text_files import from_text
from mwrc.channels.workbooks import from_workbook
from mwrc.user_input import InputError, read_bytes

_HDF5 = b"\x89HDF\r\n\x1a\n"
_BINARY_SUFFIXES = (".parquet", ".xlsx", ".mat", ".h5", ".hdf5", ".npy", ".npz")
_SAVE_AS = "Save the channels as CSV, parquet, .xlsx, .mat, .h5, .npy or .npz."
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old or locked workbook",
    b"\x1f\x8b": "compressed",
    **{bytes([0x80, protocol]): "a pickle, which could run code" for protocol in (2, 3, 4, 5)},
}


def find_columns(request: Request) -> Found:
    path = request.path
    if path.exists() and not path.is_file():  # a pipe could be read only once
        raise InputError(f"{path} is a folder or a device, not a file.")
    start = read_bytes(path, 4096)
    for mark, kind in _NOT_READ.items():
        if start.startswith(mark):
            raise InputError(f"{path} is {kind}. {_SAVE_AS}")
    if start.startswith(b"PAR1"):
        with _damage_named(path, "parquet"):
            return from_parquet(request)
    if start.startswith(b"\x93NUMPY"):
        with _damage_named(path, ".npy"):
            return from_arrays(array_files.npy_arrays(UNNAMED, lambda: path.open("rb")), request)
    if start.startswith(b"PK\x03\x04"):
        with _damage_named(path, ".xlsx or .npz"), zipfile.ZipFile(path) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return from_workbook(archive, request)
            if arrays := list(array_files.npz_arrays(archive)):
                return from_arrays(arrays, request)
        raise InputError(f"{path} is an archive, but no .xlsx or .npz file. {_SAVE_AS}")
    if any(start.startswith(_HDF5, offset) for offset in (0, 512, 1024, 2048)):
        import h5py

        with _damage_named(path, "HDF5"), h5py.File(path, locking="best-effort") as file:
            return from_arrays(array_files.hdf5_arrays(file, start.startswith(b"MATLAB")), request)
    is_text = b"\0" not in start
    if not is_text and (start.startswith(b"MATLAB") or path.suffix.lower() == ".mat"):
        with _damage_named(path, "MATLAB"), path.open("rb") as file:
            return from_arrays(array_files.matlab_arrays(file, request), request)
    try:
        return from_text(request)
    except InputError as error:
        if path.suffix.lower() not in _BINARY_SUFFIXES:
            raise
        as_text = f" Read as text: {error}" if is_text and start else ""
        raise InputError(f"{path} is damaged, or is no {path.suffix} file.{as_text}") from None


@contextmanager
def _damage_named(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, ImportError):
        raise
    except Exception as error:  # on damaged bytes, the libraries raise nearly every kind
        cause = " ".join(str(error).split())[:150] or type(error).__name__
        raise InputError(f"{path} is a damaged {kind} file, or cannot be read: {cause}") from error
