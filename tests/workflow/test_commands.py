"""Snakemake's options, and what bad input does to a run."""

import re

import pytest
from projects import ROOT, Project

pytestmark = pytest.mark.slow
CURVE = "gee/unit_noise/df.exact"
TARGET = f"results/data/{CURVE}.parquet"
OVERLAY = "scenarios: {unit_noise: {noise: 100 µW, snr_db: {start: -10, stop: 50, step: 2}}}\n"
LIKE_OVERLAY = "gee/low_noise/df.exact"


def test_a_dry_run_computes_nothing(fresh):
    assert "maximize_gee" in fresh.run("-n")
    assert fresh.files() == {}


def test_configfile_and_directory_with_spaces(fresh, paper, tmp_path):
    (fresh.folder / "my overlay.yaml").write_text(OVERLAY, "utf-8")
    (fresh.folder / "empty.yaml").write_text("{}")
    elsewhere = Project(tmp_path / "some place")
    options = ["--directory", elsewhere.folder, "--configfile", "my overlay.yaml", "empty.yaml"]
    fresh.run(TARGET, *options)
    assert list(elsewhere.files()) == [f"data/{CURVE}.parquet"]
    assert elsewhere.read(CURVE).equals(paper.read(LIKE_OVERLAY))
    printed = fresh.run(TARGET.replace("df", "nnc"), "--directory", elsewhere.folder)
    assert "out of date in 1 of its files" in printed


def test_config_on_the_command_line(fresh, paper):
    fresh.run(TARGET, "--config", OVERLAY.strip().replace(": ", "=", 1))
    assert fresh.read(CURVE).equals(paper.read(LIKE_OVERLAY))


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_reproduce_takes_overlays_that_snakemake_cannot_read(tmp_path, paper, encoding):
    (tmp_path / "mine.yaml").write_text(OVERLAY, encoding, newline="\r\n")
    (tmp_path / "comments.yaml").write_text("# nothing yet\n")
    project = Project(tmp_path)
    options = ["--configfile", "mine.yaml", "--configfile", "comments.yaml"]
    project.run(TARGET, *options, command=("mwrc", "reproduce"))
    assert project.read(CURVE).equals(paper.read(LIKE_OVERLAY))


def test_reproduce_runs_a_target_that_follows_a_config(fresh):
    options = *fresh.overlay("game: null"), "compute_rates", "--cores", "1"
    fresh.run(*options, command=("mwrc", "reproduce"))
    assert list(fresh.files()) == ["data/rates.parquet"]


def test_a_bad_config_stops_the_run_with_one_message(built):
    before = built.digests()
    built.edit("adc: 406 mW", "adc: 406 GHz")
    printed = built.run(succeeds=False)
    assert "scenarios.board_to_board.hardware.adc = '406 GHz'" in printed
    assert "Traceback" not in printed
    assert built.digests() == before


def test_a_target_that_the_config_lacks_is_named(fresh):
    printed = fresh.run("results/data/gee/unit_noise/nnc.dinkelbach.parquet", succeeds=False)
    assert "The config asks for no" in printed


def test_a_new_scheme_takes_one_line(fresh):
    scheme = 'Scheme("mine", "Mine & <b>", Cascade(alpha=1, a=1, b=1, c=1)),\n'
    fresh.edit("# The dashed line", f"{scheme}# The dashed line", "mwrc/model/catalog.py")
    fresh.run(
        "results/figures/fig7_board_to_board.png", "results/tables/table1_scheme_parameters.tex"
    )
    mine, af_ian = (fresh.read(f"gee/board_to_board/{s}.monotonic") for s in ("mine", "af_ian"))
    assert ((mine.gee > 0) & (mine.gee < af_ian.gee)).all()
    assert r"Mine \&" in (fresh.results / "tables/table1_scheme_parameters.tex").read_text()


def test_all_examples_fit_beside_the_paper(built):
    planned = built.run("-n", "--configfile", *sorted(ROOT.glob("config/examples/*.yaml")))
    outputs = "".join(re.findall(r"output: .*", planned))
    assert "figures/study_rayleigh_gee.pdf" in outputs
    assert "figures/fig" not in outputs


def test_examples_add_to_the_paper(built):
    examples = (ROOT / f"config/examples/{name}.yaml" for name in ("other_hardware", "adc_map"))
    written = built.rebuild("--configfile", *examples)
    added = ["gee_sixty_ghz", "power_budget_sixty_ghz", "ranking_sixty_ghz"]
    for figure in [*added, "sweep_sixty_ghz_decoder", "sweep_adc_and_path_loss"]:
        assert f"figures/{figure}.pdf" in written
        assert f'id="{figure}"' in built.page()
    assert not any(name.startswith("figures/fig") for name in written)

    # What docs/tutorial.md says of the map.
    points = built.read("sweeps/adc_and_path_loss")
    gain_db, adc = points["link.gain_db"], points["hardware.adc"]
    assert set(points.winner[gain_db < -79]) == {"df"}
    assert set(points.winner[gain_db > -77]) == {"af_snd"}
    assert 0 < adc[points.winner == "nnc"].max() < 0.1
    assert "af_ian" not in set(points.winner)


def test_the_tutorial_says_what_its_map_shows(fresh):
    blocks = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.S)
    (fresh.folder / "mine.yaml").write_text("".join(blocks), "utf-8")
    fresh.run("my_map", "--configfile", "mine.yaml")
    points = fresh.read("sweeps/my_map")
    assert set(points.winner[points["link.gain_db"] < -87]) == {"df"}
    assert set(points.winner[points["hardware.decoder"] > 1.1]) == {"df", "af_ian"}
    assert points.margin[points.winner.isin(["nnc", "af_snd"])].max() < 0.08
