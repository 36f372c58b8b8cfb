"""Logs as instruments write them: a row per link, received powers, counters and markers."""

import numpy as np
import pandas as pd
import pytest
from street import street

import mwrc
from mwrc.channels import read_channels, read_gains, text_files
from mwrc.user_input import InputError

LOSSES = np.array([[71.0, 88, 64], [75, 83, 69], [72, 86, 61]])
GAINS = np.tile(10 ** (-LOSSES / 10), 2)
AS_LOSS = {"values": "path_loss_db"}
NAMED = AS_LOSS | {"uplink": ["a", "b", "c"]}
BY_LINK = AS_LOSS | {"uplink": "up", "user_column": "ue"}
RECEIVED = {"values": "received_dbm", "sent": "10 dBm"}
SAVERS = {
    "csv": lambda table, path: table.to_csv(path, index=False),
    "de.csv": lambda table, path: table.to_csv(path, sep=";", decimal=",", encoding="utf-16"),
    "txt": lambda table, path: table.rename(columns=str.upper).to_csv(path, sep=" "),
    "parquet": pd.DataFrame.to_parquet,
    "xlsx": lambda table, path: table.to_excel(path, index=False),
}


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (tmp_path / "log.csv").write_text(text, "utf-8")
        return read_gains(tmp_path / "log.csv", **keys)

    return read


def as_text(rows, header="a,b,c"):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def links(users=(1, 2, 3)):
    rows = [
        (time / 2, users[at], LOSSES[time, at], LOSSES[time, at] + 10)
        for time in range(3)
        for at in np.roll([2, 0, 1], time)
    ]
    return pd.DataFrame(rows, columns=["time", "ue", "up", "down"])


@pytest.mark.parametrize("suffix", SAVERS)
@pytest.mark.parametrize("users", [(2, 9, 10), ("ann", "Bo", "Max")])
def test_a_row_per_link(tmp_path, monkeypatch, suffix, users):
    monkeypatch.setattr(text_files, "LARGE_BYTES", 0)
    SAVERS[suffix](links(users), path := tmp_path / f"log.{suffix}")
    np.testing.assert_allclose(read_channels(path, **BY_LINK), GAINS)
    found = read_gains(path, downlink="down", **BY_LINK)
    np.testing.assert_allclose(found.gains, GAINS * [1, 1, 1, 0.1, 0.1, 0.1])
    assert f"users {', '.join(map(str, users))} of" in found.source


@pytest.mark.parametrize("separator", ",; \t")
def test_two_columns_of_links_below_a_title(read, separator):
    table = links()[["ue", "up"]].to_csv(index=False, sep=separator)
    np.testing.assert_allclose(read(f"Way up per ue\n\n{table}\n", **BY_LINK).gains, GAINS)


def test_links_in_a_chosen_sheet(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "log.xlsx") as book:
        links().to_excel(book, sheet_name="near")
        links().assign(up=links().down).to_excel(book, sheet_name="far")
    with pytest.raises(InputError, match="`uplink: near/up`"):
        read_gains(path, **BY_LINK)
    found = read_gains(path, **BY_LINK | {"uplink": "far/up", "downlink": "near/up"})
    np.testing.assert_allclose(found.gains, GAINS * [0.1, 0.1, 0.1, 1, 1, 1])


def test_a_lost_link_costs_its_channel(read):
    text = links().replace(83, np.nan).to_csv(index=False)
    with pytest.raises(InputError, match=r"row 5, column up: '' is missing"):
        read(text, **BY_LINK)
    np.testing.assert_allclose(read(text, missing="skip", **BY_LINK).gains, GAINS[::2])


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("ue,up\n1,70\n2,71", {}, "three users apart, and names 2: 1, 2"),
        ("ue,up\n1,70\n2,71\n3,72\n1,73", {}, "2 for 1, 1 for 2, 1 for 3"),
        ("ue,up\n1,70\n,71\n3,72", {}, "row 3, column ue: the user is missing"),
        ("id,up\n1,70", {}, "no column ue"),
        ("ue,up\n1,70", {"user_column": "up"}, "both the users and their gains"),
        ("1,2,70\n2,3,71", {}, "no table with a header"),
        ("ue,up\n1,70", {"user_column": None}, "`user_column: NAME`"),
        ("", {"uplink": ["up"] * 3}, "needs one column for a hop"),
        ("", {"values": "received_dbm"}, "needs the power sent"),
        ("", {"sent": "1 W"}, "no effect without"),
        ("", RECEIVED | {"sent": 20}, "needs its unit"),
        ("", RECEIVED | {"sent": "20 dB"}, "cannot take the unit"),
    ],
)
def test_keys_that_do_not_fit_the_log(read, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **BY_LINK | keys)


def test_one_column_for_several_users_is_warned_of(read):
    [warning] = read(links().to_csv(), uplink=["up", "UP", "up"], **AS_LOSS).warnings
    assert "`user_column" in warning
    assert not read(as_text(LOSSES), downlink=NAMED["uplink"], **NAMED).warnings


@pytest.mark.parametrize("name", ["rx_dbm_{}", "P{} [dBm]", "RX{}DBM", "{}/dBm", "dBm{}"])
@pytest.mark.parametrize("sent", ["10 dBm", "10 mW", "-20 dBW"])
def test_received_powers(read, name, sent):
    names = [name.format(user) for user in (1, 2, 3)]
    text = as_text(10 - LOSSES, ",".join(names))
    with pytest.raises(InputError, match="`values: received_dbm`"):
        read(text, uplink=names, values="gain_db")
    found = read(text, uplink=names, **RECEIVED | {"sent": sent})
    np.testing.assert_allclose(found.gains, GAINS)
    assert not found.warnings


@pytest.mark.parametrize("rows", ["dBm,dBm,dBm\n-61,-78,-54", "-61 dBm,-78 dBm,-54dBm"])
def test_received_powers_by_their_unit(read, rows):
    with pytest.raises(InputError, match="`values: received_dbm`"):
        read(f"a,b,c\n{rows}", **NAMED)
    np.testing.assert_allclose(read(f"a,b,c\n{rows}", **NAMED | RECEIVED).gains, GAINS[:1])


@pytest.mark.parametrize("unit", ["dBW", "mW", "dB"])
def test_other_units_are_no_dbm(read, unit):
    with pytest.raises(InputError, match=r"Convert them to dBm|holds decibels"):
        read(f"a,b,c\n{unit},{unit},{unit}\n-61,-78,-54", **NAMED | RECEIVED)


def test_a_name_may_say_what_was_sent(read):
    names = [f"loss_20dBm_{user}" for user in "abc"]
    found = read(as_text(LOSSES, ",".join(names)), uplink=names, **AS_LOSS)
    np.testing.assert_allclose(found.gains, GAINS)


def test_likely_slips_with_received_powers(read):
    assert "Check `sent`" in read(as_text(LOSSES), **NAMED | RECEIVED).warnings[0]
    found = read(as_text(-LOSSES, "RSSI1,b,c"), uplink=["rssi1", "b", "c"], values="gain_db")
    assert "received_dbm" in found.warnings[0]


def test_a_study_takes_the_keys_of_a_log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    links().assign(up=10 - links().up).to_csv("log.csv")
    (tmp_path / "mine.yaml").write_text(
        "asymmetric: {log: {scenario: board_to_board, channels: "
        "{file: log.csv, user_column: ue, uplink: up, values: received_dbm, sent: 10 dBm}}}"
    )
    network = mwrc.load_config("mine.yaml").asymmetric["log"].network("df")
    np.testing.assert_allclose(network.uplink_gain[:, 0], GAINS[:, :3])


@pytest.mark.parametrize(
    ("column", "looks"),
    [
        (np.arange(12), "numbers the rows"),
        (np.tile([2, 1, 3], 4), "numbers the rows or the users"),
        (np.repeat([0, 1, 2, 3], 3), "numbers the rows or the users"),
        (np.arange(12) / 10, "like a time"),
        (50 - np.arange(12) ** 1.3, "like a time or a coordinate"),
    ],
)
def test_a_column_that_is_no_gain_is_warned_of(read, tmp_path, column, looks):
    rows = np.random.default_rng(0).normal(60, 3, (12, 3))
    assert not read(as_text(rows, ""), **AS_LOSS).warnings
    rows[:, 1] = column
    np.save(tmp_path / "log.npy", rows.T)
    assert looks in read(as_text(rows, ""), **AS_LOSS).warnings[0]
    assert looks in read_gains(tmp_path / "log.npy", **AS_LOSS).warnings[0]
    assert (looks in " ".join(read(as_text(rows), **NAMED).warnings)) == ("numbers" in looks)


def test_a_modelled_route_is_not_warned_of(read):
    losses = 40 + 30 * np.log10(np.arange(10, 40)[:, None] * [1, 2, 3])
    assert not read(as_text(losses, ""), **AS_LOSS).warnings


@pytest.mark.parametrize("share", [0.2, 0.5, 0.9])
@pytest.mark.parametrize(
    ("keys", "sign", "marker"),
    [
        (AS_LOSS, 1, 300),
        (AS_LOSS, 1, 1),
        ({"values": "gain_db"}, -1, -174),
        (RECEIVED, -1, -128),
    ],
)
def test_the_advice_names_the_marker_and_no_reading(read, share, keys, sign, marker):
    rng = np.random.default_rng(1)
    is_marked = rng.random((40, 3)) < share
    text = as_text(np.where(is_marked, marker, sign * rng.integers(70, 95, (40, 3))))
    [warning] = read(text, **NAMED | keys).warnings
    assert f"`missing_value: {marker}`" in warning
    found = read(text, missing_value=marker, missing="dead", **NAMED | keys)
    assert ((found.gains[:, :3] == 0) == is_marked).all()
    assert not found.warnings


def test_a_marker_of_nine_digits_is_compared_exactly(read):
    keys = NAMED | {"values": "coefficient", "missing_value": -2147483647, "missing": "dead"}
    found = read("a,b,c\n-2147483647,-2147483646,-2147483600", **keys)
    assert (found.gains[0, :3] > 0).tolist() == [False, True, True]


@pytest.mark.parametrize("end", ["END", "end\n\n! saved", "End,,"])
@pytest.mark.parametrize("separator", ",; ")
def test_end_closes_a_trace(read, end, separator):
    text = f"BEGIN\n{as_text(LOSSES)}\n{end}\n".replace(",", separator)
    np.testing.assert_allclose(read(text, missing="dead", **NAMED).gains, GAINS)
    with pytest.raises(InputError, match=r"row 6 ends the table|another table"):
        read(text + "1,2,3".replace(",", separator), **NAMED)


def test_a_place_called_end(read):
    text = "site,a,b,c,note\nStart,71,88,64,\nEnd,,,,rain"
    np.testing.assert_allclose(read(text, **NAMED).gains, GAINS[:1])
    found = read(text, missing="dead", **NAMED)
    np.testing.assert_allclose(found.gains, [GAINS[0], np.zeros(6)])
    assert "If it ends a trace" in found.warnings[0]


RECEIVER_LOG = """node,watts,snr,level
A,3e-11,900,26
B,4e-12,120,15
C,8e-13,25,9
A,2e-11,600,24
B,5e-12,150,17
C,6e-13,19,8
"""


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"uplink": "snr", "values": "power_gain"}, "user 1 a gain of up to +29.5 dB"),
        ({"uplink": "level", "values": "received_dbm", "sent": "20 dBm"}, "up to +6.0 dB"),
        ({"uplink": "level", "values": "gain_db"}, "up to +26.0 dB"),
        ({"uplink": "watts", "values": "received_dbm", "sent": "20 dBm"}, "within 3e-11 of 0"),
        ({"uplink": "watts", "values": "path_loss_db"}, "within 3e-11 of 0"),
    ],
)
def test_a_receivers_readings_are_no_gains_of_a_physical_link(tmp_path, keys, words):
    (path := tmp_path / "log.csv").write_text(RECEIVER_LOG)
    study = street(channels={"file": str(path), "user_column": "node", **keys})
    with pytest.warns(UserWarning, match="log.csv") as caught:
        study.network("df")
    assert any(words in str(warning.message) for warning in caught)


def test_the_advice_for_a_lost_packet_pairs_the_right_rows(tmp_path):
    log = links("ABC").query("not (ue == 'B' and time == 0.5)")
    log.to_csv(path := tmp_path / "log.csv", index=False)
    advice = r"(?s)values=\['up', 'down'\].*`uplink: \[up_A, up_B, up_C\]`, `downlink: \[down_A,"
    with pytest.raises(InputError, match=advice):
        read_gains(path, missing="skip", downlink="down", **BY_LINK)
    wide = log.pivot(index="time", columns="ue", values=["up", "down"])
    wide.columns = [f"{name}_{user}" for name, user in wide.columns]
    wide.to_csv(path)
    hops = {f"{name}link": [f"{name}_{user}" for user in "ABC"] for name in ("up", "down")}
    found = read_channels(path, missing="skip", **hops, **AS_LOSS)
    np.testing.assert_allclose(found, GAINS[[0, 2]] * [1, 1, 1, 0.1, 0.1, 0.1])


def test_users_who_each_lost_a_packet_get_a_warning(read):
    rounds = ["ABC", "AB", "ABC", "AC", "BC"]
    rows = [(user, 70 + time) for time, users in enumerate(rounds) for user in users]
    (warning,) = read(as_text(rows, "ue,up"), **BY_LINK).warnings
    assert "later channels mix different times" in warning


@pytest.mark.parametrize(("missing", "channels"), [("skip", 2), ("dead", 3)])
@pytest.mark.parametrize("end", ["END", "END,,,"])
def test_with_missing_a_row_after_end_is_read(read, end, missing, channels):
    text = f"site,a,b,c\nx,71,88,64\n{end}\ny,75,83,69\n"
    found = read(text, missing=missing, **NAMED)
    assert len(found.gains) == channels
    np.testing.assert_allclose(found.gains[[0, -1]], GAINS[:2])
    assert any("row 3 was read as a channel" in warning for warning in found.warnings)
    with pytest.raises(InputError, match="delete row 3"):
        read(text, **NAMED)
