"""Missing gains, the numbers that mark them, and gains that are too good to be true."""

import numpy as np
import pandas as pd
import pytest

from mwrc.channels import read_channels, read_gains, text_files
from mwrc.user_input import InputError

LOSSES = np.array([[80.0, 85, 90], [81, 87, 92], [83, 88, 94], [84, 89, 97]])
GAINS = np.tile(10 ** (-LOSSES / 10), 2)
DEAD = np.where(np.tile(LOSSES, 2) == 87, 0, GAINS)
AS_LOSS = {"values": "path_loss_db"}
NAMED = AS_LOSS | {"uplink": ["a", "b", "c"]}
SAVERS = {
    "csv": (lambda table, path: table.to_csv(path, index=False), NAMED),
    "txt": (lambda table, path: table.to_csv(path, sep=" ", na_rep="NA"), NAMED),
    "parquet": (pd.DataFrame.to_parquet, NAMED),
    "xlsx": (lambda table, path: table.to_excel(path, index=False), NAMED),
    "bare.xlsx": (lambda table, path: table.to_excel(path, index=False, header=False), AS_LOSS),
    "bare.csv": (lambda table, path: table.to_csv(path, index=False, header=False), AS_LOSS),
    "bare.txt": (lambda table, path: np.savetxt(path, table), AS_LOSS),
    "npy": (lambda table, path: np.save(path, table.to_numpy(np.float32).T), AS_LOSS),
}


@pytest.fixture(params=SAVERS)
def saved(request, tmp_path):
    def read(losses, **keys):
        save, own = SAVERS[request.param]
        save(pd.DataFrame(losses, columns=list("abc")), path := tmp_path / f"log.{request.param}")
        return read_gains(path, **own, **keys)

    return read


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (tmp_path / "log.csv").write_text(text, "utf-8")
        return read_gains(tmp_path / "log.csv", **NAMED | keys)

    return read


@pytest.mark.parametrize(("row", "user"), [(1, 1), (0, 0), (0, 2), (3, 2)])
@pytest.mark.parametrize("marker", [None, 0, -999.9])
def test_a_gap_is_refused_skipped_or_dead(saved, row, user, marker):
    losses, dead = LOSSES.copy(), GAINS.copy()
    losses[row, user], dead[row, user::3] = np.nan if marker is None else marker, 0
    with pytest.raises(InputError, match=r"missing\. Add `missing: skip` .* `missing: dead`"):
        saved(losses, missing_value=marker)
    found = saved(losses, missing="skip", missing_value=marker)
    np.testing.assert_allclose(found.gains, np.delete(GAINS, row, axis=0))
    assert found.source.endswith("; 1 of 4 rows skipped for a missing gain")
    found = saved(losses, missing="dead", missing_value=marker)
    np.testing.assert_allclose(found.gains, dead)
    assert found.source.endswith("; 1 of 4 rows with a dead link for a missing gain")
    assert found.warnings == ()


def test_a_channel_without_any_gain_counts_as_an_outage(saved):
    losses = np.insert(LOSSES, 2, np.nan, axis=0)
    np.testing.assert_allclose(saved(losses, missing="dead").gains, np.insert(GAINS, 2, 0, axis=0))
    assert "1 of 5 rows skipped" in saved(losses, missing="skip").source


def test_blank_rows_around_the_channels_are_no_outages(read):
    text = "site,a,b,c\n,,,\nA,80,85,90\n\nB,82,87,92\n,,,\nMean,81,86,91\n,,,"
    assert "0 of 2 rows" in read(text, missing="dead").source


@pytest.mark.parametrize("gap", ["", " ", "NaN", "-nan", "NA", "<NA>", "#N/A", "null", "-"])
@pytest.mark.parametrize("large_bytes", [0, 10**9])
def test_the_spellings_of_a_gap(read, monkeypatch, gap, large_bytes):
    monkeypatch.setattr(text_files, "LARGE_BYTES", large_bytes)
    found = read(f"a,b,c\n80,85,90\n81,{gap},92", missing="dead")
    np.testing.assert_allclose(found.gains, DEAD[:2])


def test_a_summary_of_a_log_with_gaps_is_left_out(read):
    found = read("site,a,b,c\nA,80,85,90\nB,81,,92\nMax,81,85,92", missing="dead")
    np.testing.assert_allclose(found.gains, DEAD[:2])


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("a,b,c\n80,,90\n81,8o,92", {"missing": "skip"}, "row 3, column b: '8o' is not a number"),
        ("80,85,90\n81,#REF!,92", {"missing": "dead", "uplink": None}, "'#REF!' is not a number"),
        ("a b c\n80 85 90\n81 92", {"missing": "dead"}, "row 3: .* which gain is missing"),
        ("a b c d\n80 85 90 1\n81 92 NA", {"missing": "dead"}, "row 3: .* may have shifted"),
        (",80,85,90\n,81,87,92\n,83,88,94", {"missing": "skip", "uplink": None}, "no header"),
        ("a,b,c\n80,,90", {"missing": "skip"}, "leaves none"),
        ("a,b,c\n80,-999,90", {}, "too large .* `missing_value: -999`"),
        ("a,b,c\n1,-1,2", {"values": "power_gain"}, "negative.* `missing_value: -1`"),
        ("", {"missing": "skipp"}, "Did you mean skip"),
        ("", {"missing_value": True}, "must be the number"),
    ],
)
def test_what_is_no_gap_stays_a_fault(read, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **keys)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("80,85,90 81,0,92", r"row 3, column b: '0' .* far above .* `missing_value: 0`"),
        ("38,45,41 0,0,0 0,0,0 0,0,40", "8 gains are that high"),
        ("80,85,0 81,87,0", "row 2, column c"),
        ("80,85,90 81,8.7,92 83,88,-1", r"row 3, column b: '8\.7' .*2 gains"),
    ],
)
def test_a_gain_far_above_the_rest_is_warned_of(read, tmp_path, rows, warning):
    read("\n".join(["a,b,c", *rows.split()]))
    with pytest.warns(UserWarning, match=warning):
        read_channels(tmp_path / "log.csv", **NAMED)


@pytest.mark.parametrize(
    "rows",
    ["40,95,100 41,97,99", "80,85,300 81,inf,92", "70,105,110 108,104,112", "0,3,-4 6,0,12"],
    ids=["near user", "deep fade", "line of sight", "normalised"],
)
def test_a_real_spread_is_not_warned_of(read, rows):
    assert read("\n".join(["a,b,c", *rows.split()])).warnings == ()


@pytest.mark.parametrize("count", [10, 1000])
def test_fading_and_shadowing_are_not_warned_of(tmp_path, count):
    for rng in map(np.random.default_rng, range(30)):
        shadowed = rng.normal([60, 90, 115], 8, (count, 3))
        np.save(tmp_path / "h.npy", shadowed - 10 * np.log10(rng.exponential(size=(count, 3))))
        assert read_gains(tmp_path / "h.npy", **AS_LOSS).warnings == ()
