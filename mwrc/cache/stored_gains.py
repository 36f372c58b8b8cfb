"""Gains that `mwrc.cache.gains` has parsed. Apart from it, so that no job loads a reader."""

import numpy as np

from mwrc.cache.files import PARSED
from mwrc.model.gains import gains_digest
from mwrc.settings.gains import as_log
from mwrc.table import Table


def stored_gains(gains_sha256: str) -> Table:
    path = PARSED / f"{gains_sha256}.npy"
    try:
        gains = np.load(path)
        if gains_digest(gains) == gains_sha256:
            return as_log(gains)
    except (ValueError, EOFError):
        pass
    path.unlink()
    raise OSError(f"{path} was damaged, and is removed. Run the workflow again.")
