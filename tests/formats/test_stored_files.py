"""Files as users of each format version have them. Add a folder for a new version; edit none."""

import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from projects import Project

import mwrc
from mwrc.cache.parquet import read_provenance, read_table
from mwrc.settings.load import load_layers

V1 = Path(__file__).with_name("v1")


def test_v1_configs_give_the_same_targets(tmp_path):
    project = Project.new(tmp_path / "project")
    shutil.copy(V1 / "config.yaml", project.folder / "config")
    shutil.copy(V1 / "channels.csv", project.folder)
    printed = project.run("-n", "--configfile", V1 / "overlay.yaml")
    outputs = [
        line.split()[1:] for line in printed.replace(",", "").splitlines() if "output:" in line
    ]
    assert {path for line in outputs for path in line} >= set(
        (V1 / "targets.txt").read_text().split()
    )
    config = load_layers([V1 / "config.yaml", V1 / "overlay.yaml"])
    assert config.scenarios["mine"].setup.hardware.adc == 0.406


def test_v1_channels_open():
    assert mwrc.read_channels(V1 / "channels.csv").to_numpy().tolist() == [
        [0.5, 1, 0, 0.1, 1, 10],
        [2, 3, 4, 1, 1, 0],
    ]


def test_v1_results_open():
    assert read_table(V1 / "df.exact.parquet").snr_db.tolist() == list(range(-10, 31))
    provenance = read_provenance(V1 / "df.exact.parquet")
    assert provenance.units["gee_bit_per_joule"] == "bit/J"
    assert provenance.parameters["system"]["p_circuit"] == pytest.approx(10.764)


def test_a_later_format_is_refused(tmp_path):
    table = pq.read_table(V1 / "df.exact.parquet")
    later = table.replace_schema_metadata({"mwrc": '{"format_version": 99}'})
    pq.write_table(later, tmp_path / "later.parquet")
    with pytest.raises(ValueError, match="later version"):
        read_table(tmp_path / "later.parquet")
