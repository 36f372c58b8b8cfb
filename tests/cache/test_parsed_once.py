import os

import pytest

from mwrc.cache import gains
from mwrc.cache.files import PARSED
from mwrc.cache.stored_gains import stored_gains
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.settings.typed import GainsFile

FILE = GainsFile(path="gains.csv")


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / FILE.path).write_text(",".join(GAIN_COLUMNS) + "\n1,2,3,4,5,6\n")
    return tmp_path / FILE.path


def test_an_unchanged_file_is_not_parsed_again(path, monkeypatch):
    first = gains.parse_once(FILE)
    monkeypatch.delattr(gains, "read_gains")
    assert gains.parse_once(FILE) == first


def test_the_keys_count_and_the_warnings_are_kept(path, monkeypatch):
    path.write_text("80,85,90\n81,0,92\n")
    keys = {"values": "path_loss_db"}
    plain, summary = gains.parse_once(GainsFile(FILE.path, keys))
    assert "`missing_value: 0`" in summary.warnings[0]
    assert gains.parse_once(GainsFile(FILE.path, keys | {"missing": "skip"}))[0] == plain
    digest, skipped = gains.parse_once(
        GainsFile(FILE.path, keys | {"missing": "skip", "missing_value": 0})
    )
    assert (len(stored_gains(digest)), skipped.warnings) == (1, [])
    assert "1 of 2 rows skipped" in skipped.origin
    monkeypatch.delattr(gains, "read_gains")
    assert gains.parse_once(GainsFile(FILE.path, keys)) == (plain, summary)


def test_an_edit_that_keeps_the_size_and_the_date_is_seen(path):
    gains.parse_once(FILE)
    before = path.stat()
    path.write_text(path.read_text().replace("5,6", "5,7"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert stored_gains(gains.parse_once(FILE)[0]).downlink_gain_3 == [7]


def test_damaged_stored_gains_are_never_used(path):
    digest = gains.parse_once(FILE)[0]
    stored = PARSED / f"{digest}.npy"
    stored.write_bytes(stored.read_bytes()[:-1] + b"\0")
    with pytest.raises(OSError, match="damaged"):
        stored_gains(digest)
    assert stored_gains(gains.parse_once(FILE)[0]).downlink_gain_3 == [6]
