"""Keep compiled code between processes. Nothing that goes wrong here stops a solve.

numba's own cache stops at a full disk or a damaged file. It does not notice edits in the other
files of the kernel, and its index can point to another machine's code when two write at once. So
here each build is one file, named by all that it depends on, checksummed, and renamed into place.
"""

import logging
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from hashlib import sha256
from inspect import getfile
from pathlib import Path

from mwrc.model import regions, sinrs

_HERE = Path(__file__).parent
_DIGEST_SIZE = sha256().digest_size
_log = logging.getLogger("mwrc")


def sources_of(function: Callable[..., None]) -> bytes:
    with_constants = [Path(regions.__file__), Path(sinrs.__file__)]
    own = Path(getfile(function))
    beside = sorted(own.parent.glob("*.py")) if own.parent.name == "kernel" else [own]
    sources = [*sorted(_HERE.glob("*.py")), *with_constants, *beside]
    return b"".join(map(Path.read_bytes, sources))


def load(name: str) -> bytes | None:
    for folder in _folders():
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            digest, build = stored[:_DIGEST_SIZE], stored[_DIGEST_SIZE:]
            if digest == sha256(build).digest():
                return build
    _log.warning("mwrc: compiling a search. That takes about half a minute.")
    return None


def store(name: str, build: bytes) -> None:
    for folder in _folders():
        draft = folder / f"{name}.{os.urandom(8).hex()}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            try:
                draft.write_bytes(sha256(build).digest() + build)
                draft.replace(folder / name)
                return
            finally:
                draft.unlink(missing_ok=True)
    _log.warning(
        "mwrc: cannot store the compiled search, so each process will compile it again. "
        "Set NUMBA_CACHE_DIR to a folder with room."
    )


def _folders() -> Iterator[Path]:
    """Where a build may be, in order of preference."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "mwrc")
    else:
        yield _HERE / "__pycache__"
    with suppress(RuntimeError):  # no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "mwrc")
    # A build is code, so the shared temporary folder will do only where no one else can write.
    with suppress(OSError, AttributeError):  # Windows has no getuid
        private = Path(tempfile.gettempdir(), f"mwrc-{os.getuid()}")
        private.mkdir(mode=0o700, exist_ok=True)
        if private.lstat().st_uid == os.getuid() and not private.lstat().st_mode & 0o022:
            yield private
