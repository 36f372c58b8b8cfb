"""Users' channel files, each parsed once. The gains count, not how a file was saved."""

import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import numpy as np

from mwrc.cache.files import PARSED, digest_of, drafted, file_digest, write_text
from mwrc.cache.sources import code_of
from mwrc.channels import read_gains
from mwrc.model.gains import gains_digest
from mwrc.settings.gains import channel_summary
from mwrc.settings.typed import ChannelSummary, GainsFile
from mwrc.user_input import InputError


def parse_once(file: GainsFile) -> tuple[str, ChannelSummary]:
    """The digest under which `PARSED` holds the file's gains, and what was read."""
    path = Path(file.path)
    try:
        key = digest_of([asdict(file), content := file_digest(path), code_of((__name__,))])
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    with suppress(OSError, ValueError, TypeError):
        digest, summary = json.loads((PARSED / f"{key}.json").read_bytes())
        if (PARSED / f"{digest}.npy").exists():
            return digest, ChannelSummary(**summary)
    found = read_gains(path, **file.keys)
    if file_digest(path) != content:
        raise InputError(f"{path} changed while it was read. Run again.")
    digest = gains_digest(found.gains)
    summary = channel_summary(found.gains, f"{path} ({found.source})", list(found.warnings))
    with drafted(PARSED / f"{digest}.npy") as draft, draft.open("wb") as stream:
        np.save(stream, found.gains)
    write_text(PARSED / f"{key}.json", json.dumps([digest, asdict(summary)]))
    return digest, summary
