"""A receipt says which job wrote a result, and what the bytes were.

A result is current if its receipt names the job that the config now asks for, and its bytes are
unchanged. Dates and Snakemake's own records play no part, so neither can make it stale.
"""

import json
from pathlib import Path
from typing import NamedTuple

from mwrc.cache.files import file_digest, write_text


class Receipt(NamedTuple):
    job: str  # the digest of its call, and of the jobs upstream
    sha256: str
    code_hash: str  # of its code, and of all code upstream


def receipts_of(result: Path | str) -> Path:
    """The twin of a file or folder under the .receipts/ of its results/."""
    parts = Path(result).parts
    depth = parts.index("results") + 1 if "results" in parts else len(parts) - 1
    return Path(*parts[:depth], ".receipts", *parts[depth:])


def write_receipt(result: str, receipt: Receipt) -> None:
    write_text(Path(f"{receipts_of(result)}.json"), json.dumps(receipt._asdict()))


def valid_receipt(result: str) -> Receipt | None:
    """The receipt of the file as it is now, if a job wrote it."""
    try:
        receipt = Receipt(**json.loads(Path(f"{receipts_of(result)}.json").read_bytes()))
        return receipt if receipt.sha256 == file_digest(result) else None
    except (OSError, ValueError, TypeError):
        return None
