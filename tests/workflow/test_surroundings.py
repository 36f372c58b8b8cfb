"""The workflow as a module, in an old folder, and on other people's machines."""

import hashlib
import json
import os
import re
import shutil
import sys
import tempfile
import time
from pathlib import Path

import pytest
from projects import ROOT, TINY, Project

from mwrc.runner.internals import TESTED

pytestmark = pytest.mark.slow
CURVE = "data/gee/unit_noise/df.exact.parquet"
FIG3 = "results/figures/fig3_sum_rates.pdf"
ONE_JOB = "--jobs", "1", "--seconds-between-status-checks", "1"
HOST = """
configfile: "config/config.yaml"

module relay:
    snakefile: {snakefile!r}
    config: config["relay"]
    {prefix}

use rule * from relay as relay_*

rule mine:
    default_target: True
    input: {wanted!r}
    output: "mine.parquet"
    shell: "cp {{input}} {{output}}"
"""
LAYER = "relay: {scenarios: {unit_noise: {noise: %s, snr_db: {start: -10, stop: 50, step: 2}}}}"
HEADER = "uplink_gain_1,uplink_gain_2,uplink_gain_3,downlink_gain_1,downlink_gain_2,downlink_gain_3"
STUDIES = """
asymmetric:
  a: {channels: a.csv, noise: 1, p_circuit: 1, snr_db: 0, schemes: df}
  b: {channels: b.csv, noise: 1, p_circuit: 1, snr_db: 0, schemes: df}
"""


@pytest.mark.parametrize("prefix", ["", "relay/"])
def test_as_a_module_it_takes_its_config_as_a_layer(tmp_path, paper, prefix):
    host = Project(tmp_path)
    host.results = tmp_path / prefix / "results"
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(LAYER % "1e-4")
    text = HOST.format(
        snakefile=str(ROOT / "Snakefile"),
        prefix=f"prefix: {prefix!r}" if prefix else "",
        wanted=f"{prefix}results/{CURVE}",
    )
    (tmp_path / "Snakefile").write_text(text)
    assert host.rebuild() == {CURVE}
    assert host.read("gee/unit_noise/df.exact").equals(paper.read("gee/low_noise/df.exact"))
    assert host.rebuild() == set()
    host.edit("1e-4", "1e-3")
    assert host.rebuild() == {CURVE}
    assert (tmp_path / "mine.parquet").read_bytes() == (host.results / CURVE).read_bytes()
    outputs = "".join(re.findall(r"output: .*\n", host.run("relay_all", "-n")))
    planned = set(re.findall(rf" {prefix}results/([^.,\s][^,\s]*)", outputs))
    assert planned | {CURVE} == paper.files().keys()
    if prefix:
        (tmp_path / "config/config.yaml").write_text(json.dumps({"relay": TINY}))
        assert str(host.results / "index.html") in host.run("relay_all")


def test_a_folder_of_release_1_is_taken_over(fresh, paper):
    old = (ROOT / "tests/formats/v1/df.exact.parquet").read_bytes()
    receipt = json.dumps({"job": "0" * 64, "sha256": hashlib.sha256(old).hexdigest()})
    files = {"my notes.txt": b"mine", "data/gee/mine.parquet": b"mine too", ".partial/a/b": b""}
    for name in (CURVE, "data/gee/gone/df.exact.parquet"):
        files |= {name: old, f".receipts/{name}.json": receipt.encode()}
    fresh.take_results(paper)
    for name, content in files.items():
        (fresh.results / name).parent.mkdir(parents=True, exist_ok=True)
        (fresh.results / name).write_bytes(content)
    fresh.run()
    own = {name: hashlib.sha256(files[name]).hexdigest() for name in list(files)[:2]}
    assert fresh.digests() == paper.digests() | own
    assert (fresh.folder / "results.retired/data/gee/gone/df.exact.parquet").read_bytes() == old


def test_from_a_notebook_with_data_on_another_file_system(fresh, paper):
    backend = "module://matplotlib_inline.backend_inline"
    fresh.environment = fresh.environment | {"MPLBACKEND": backend}
    with tempfile.TemporaryDirectory(dir="/dev/shm") as elsewhere:
        assert Path(elsewhere).stat().st_dev != fresh.folder.stat().st_dev
        fresh.results.mkdir()
        (fresh.results / "data").symlink_to(elsewhere)
        fresh.run(FIG3)
        assert os.listdir(elsewhere) == ["rates.parquet"]  # noqa: PTH208
    assert (fresh.folder / FIG3).read_bytes() == (paper.folder / FIG3).read_bytes()


def test_a_result_from_the_future_stops_nothing(built):
    ahead = time.time() + 7200
    for name in ("data/rates.parquet", "data/asymmetric/three_boards/channels.parquet"):
        os.utime(built.results / name, (ahead, ahead))
    assert "Nothing to be done" in built.run()
    os.utime(built.results / "data/rates.parquet", (ahead, ahead))
    built.edit("dpi: 200", "dpi: 50")
    built.edit("methods: [global, alternating]", "methods: [global]\n    schemes: [df]")
    before = built.digests()
    built.run(FIG3, "results/data/asymmetric/three_boards/means.parquet")
    changed = {name for name, _ in built.digests().items() - before.items()}
    assert changed >= {"figures/fig3_sum_rates.png", "data/asymmetric/three_boards/means.parquet"}


def test_a_hand_edit_does_not_hide_a_stale_figure_below_it(built):
    (built.results / "data/asymmetric/three_boards/optima.global.parquet").write_bytes(b"mine")
    built.edit("dpi: 200", "dpi: 50")
    figure = "figures/study_three_boards_gee.png"
    assert figure in built.rebuild(f"results/{figure}")


def test_a_job_on_a_node_reads_no_channel_file(fresh):
    for name in "ab":
        (fresh.folder / f"{name}.csv").write_text(f"{HEADER}\n1,2,3,4,5,6\n")
    options = fresh.overlay(STUDIES)
    fresh.run("results/data/asymmetric/a/channels.parquet", *options)
    for name in "ab":
        (fresh.folder / f"{name}.csv").unlink()
    shutil.rmtree(fresh.folder / ".snakemake/mwrc/channels")
    job = ["--mode", "remote", "--allowed-rules", "solve_study_chunk", "--force", "--notemp"]
    job += ["--target-jobs", "solve_study_chunk:study=a,method=global,chunk=0", *options]
    fresh.run(*job)
    assert (fresh.results / ".chunks/asymmetric/a/global/0.parquet").exists()


def test_a_job_on_a_node_refuses_an_edited_config(fresh):
    edit_then_run = "sed -i 's/noise: 1 W/noise: 2 W/' config/config.yaml; sh"
    options = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", edit_then_run]
    printed = fresh.run(f"results/{CURVE}", *options, *ONE_JOB, succeeds=False)
    assert "edited during the run" in printed
    assert fresh.files() == {}


def test_a_dry_run_beside_a_run_does_not_disturb_it(fresh):
    run_then_look = 'look() {{ sh "$1"; sleep 1; snakemake -n >&2; echo 1; }}; true / ; look'
    options = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", run_then_look]
    fresh.run(f"results/{CURVE}", *options, *ONE_JOB)
    assert list(fresh.files()) == [CURVE]


def test_slips_and_caveats_reach_the_start_the_end_and_the_page(built):
    header = HEADER.replace(",", "_db,") + "_db"
    (built.folder / "a<b>.csv").write_text(f"{header}\n61,70,66,61,70,66\n62,66,70,62,66,70\n")
    text = "asymmetric: {a: {channels: a<b>.csv, noise: 1, p_circuit: 1, snr_db: 0, schemes: df}}"
    options = built.overlay(text)
    assert "path loss" in built.run("-n", *options).partition("Building DAG")[0]
    ending = built.run(*options).partition("(100%) done")[2]
    assert "path loss" in ending
    assert "release_idle_receivers" in ending
    assert "release_idle_receivers" in (built.results / "captions/study_a_gee.txt").read_text()
    page = " ".join(built.page().split())
    assert "path loss" in page
    assert "Read from a&lt;b&gt;.csv" in page
    assert "2 channels, with a median gain of 66.0 dB" in page


@pytest.mark.parametrize(
    ("change", "works"),
    [
        ("pass", True),
        ("del snakemake.io.get_flag_value", False),
        ("snakemake.io.get_flag_value = lambda *_: None", False),
    ],
)
def test_an_untested_snakemake_works_or_stops_and_names_the_tested_one(fresh, change, works):
    newer = f"import snakemake.cli, snakemake.workflow; snakemake.__version__ = '9.99.0'; {change}"
    command = sys.executable, "-c", f"{newer}; snakemake.cli.main()"
    printed = fresh.run(f"results/{CURVE}", command=command, succeeds=works)
    assert printed.count(f"mwrc is tested with Snakemake {TESTED}") == 1
    assert "Traceback" not in printed
    assert list(fresh.files()) == ([CURVE] if works else [])


def test_an_error_shows_its_cause(fresh):
    fresh.edit(
        "    axis = grid_values", "    1 / 0\n    axis = grid_values", "mwrc/analyses/rates.py"
    )
    printed = fresh.run(FIG3, succeeds=False)
    assert "ZeroDivisionError" in printed
    assert "Error in rule compute_rates" in printed
