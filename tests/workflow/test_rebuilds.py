"""An edit reruns what depends on it, and nothing else."""

import os
import shutil

import pytest
import yaml
from projects import DEFAULT_CONFIG, TINY, Project

pytestmark = pytest.mark.slow
CURVE = "data/gee/unit_noise/df.exact.parquet"
TARGET = f"results/{CURVE}"


def starting(names, *starts):
    return {name for name in names if name.startswith(starts)}


def figures(names):
    return {name.removeprefix("figures/").removesuffix(".png") for name in names if ".png" in name}


def test_comments_order_and_spelling_rerun_nothing(built):
    built.edit("noise: 0.1 mW", "noise: 1e-4")
    built.edit("adc: 406 mW", "adc: 0.406")
    built.edit("phi: 3 ", "phi: 3.0 ")
    built.edit("[1, 0.5, 0.1, 0.01]", "[1 %, 10 %, 50 %, 100 %]")
    config = built.folder / "config/config.yaml"
    config.write_text("# sorted\n" + yaml.safe_dump(yaml.safe_load(config.read_text("utf-8"))))
    os.utime(built.folder / TARGET)
    assert built.rebuild() == set()


def test_the_adc_leaves_figs_3_to_6_alone(built):
    built.edit("adc: 406 mW", "adc: 100 mW")
    written = built.planned()
    assert starting(figures(written), "fig") == {"fig7_board_to_board"}
    assert starting(written, "data/gee/") == starting(built.files(), "data/gee/board_to_board")
    assert not starting(written, "data/game", "data/rates", "data/convergence")
    assert {"data/claims/board_to_board.parquet", "claims.csv"} <= written


def test_a_game_parameter_leaves_the_optima_alone(built):
    built.edit("p_circuit_users: 0.75 W", "p_circuit_users: 0.25 W")
    written = built.planned()
    assert not starting(written, "data/gee", "data/asymmetric")
    assert starting(written, "data/game") == starting(built.files(), "data/game")
    assert figures(written) == {
        "fig5_competitive_gee",
        "fig6_game_starts",
        "best_responses",
        "equilibria",
    }


def test_a_new_start_adds_only_its_own_jobs_as_a_dry_run_foretells(built):
    built.edit("[1, 0.5, 0.1, 0.01]", "[1, 0.5, 0.25, 0.1, 0.01]")
    planned, written = built.planned(), built.rebuild()
    assert written == planned
    assert starting(written, "data/") == {
        "data/game/df.start_0.25.parquet",
        "data/game/nnc.start_0.25.parquet",
        "data/responses/path_from_0.25.parquet",
        "data/claims/competition.parquet",
    }


def test_a_style_solves_nothing_again(built):
    built.edit("dpi: 200", "dpi: 50")
    assert built.planned() == starting(
        built.files(), "figures/", "figure_data/", "captions/", "pages/", "index.html"
    )


def test_a_module_reruns_the_jobs_that_use_it(built):
    built.edit("block_size=128", "block_size=64", "mwrc/solvers/symmetric/monotonic.py")
    solved = starting(built.planned(), "data/gee", "data/game", "data/convergence", "data/asym")
    assert solved == {name for name in built.files() if name.endswith(".monotonic.parquet")}


def test_a_module_imported_indirectly_changes_the_result(built):
    before = built.read("gee/unit_noise/df.exact").gee
    built.edit("a2=1, alpha2=3", "a2=1, alpha2=1", "mwrc/model/catalog.py")
    assert built.rebuild(TARGET) == {CURVE}
    assert (built.read("gee/unit_noise/df.exact").gee < before).all()


def test_swapped_values_and_an_undone_edit_are_noticed(built):
    original = built.digests()[CURVE]
    built.edit("phi: 3 ", "phi: 1 ")
    built.edit("psi: 1 ", "psi: 3 ")
    assert "out of date" in built.run(TARGET)
    assert built.digests()[CURVE] != original
    shutil.copy(DEFAULT_CONFIG, built.folder / "config")
    built.run(TARGET)
    assert built.digests()[CURVE] == original


def test_snakemakes_own_records_are_not_needed(built):
    shutil.rmtree(built.folder / ".snakemake")
    assert built.rebuild() == set()
    shutil.rmtree(built.folder / ".snakemake")
    built.edit("noise: 1 W", "noise: 2 W")
    assert built.rebuild(TARGET) == {CURVE}


def test_results_copied_in_are_replaced(built, fresh):
    original = built.digests()
    fresh.edit("noise: 1 W", "noise: 2 W")
    fresh.run(TARGET)
    shutil.copytree(fresh.results, built.results, dirs_exist_ok=True)
    future = (built.folder / TARGET).stat().st_mtime + 1e6
    os.utime(built.folder / TARGET, (future, future))
    shutil.copy(built.folder / TARGET, built.results / "data/gee/low_noise")
    cut_short, lost = "figures/fig3_sum_rates.pdf", "data/asymmetric/three_boards/channels.parquet"
    (built.results / cut_short).write_bytes(b"%PDF cut short")
    (built.results / lost).unlink()
    damaged = {CURVE, CURVE.replace("unit_noise", "low_noise"), cut_short, lost}
    assert damaged <= built.planned()
    built.run(*(f"results/{name}" for name in damaged))
    assert built.digests() == original


def test_a_series_of_edits_equals_a_clean_run_on_one_core(fresh, tmp_path):
    def run(project, scenarios, *options):
        layer = TINY | {"scenarios": TINY["scenarios"] | scenarios}
        project.run(*options, *project.overlay(yaml.safe_dump(layer)))

    run(fresh, {"gone": {"extends": "unit_noise"}})
    (fresh.results / "my notes.txt").write_text("mine")
    assert "Scenario gone" in fresh.page()
    edited = {"unit_noise": TINY["scenarios"]["unit_noise"] | {"noise": "1 mW"}}
    run(fresh, edited)
    assert "Scenario gone" not in fresh.page()
    assert (fresh.folder / "results.retired/figures/gee_gone.pdf").exists()
    (fresh.results / "my notes.txt").unlink()
    clean = Project.new(tmp_path / "clean")
    run(clean, edited, "--cores", "1")
    assert fresh.digests() == clean.digests()


def test_new_channels_reach_the_studys_figures(built):
    built.edit("seed: 1", "seed: 2")
    written = built.planned()
    assert written == starting(
        built.files(),
        "data/asymmetric",
        *(f"{folder}/study_" for folder in ("figures", "figure_data", "captions", "answers")),
        "tables/study_",
        "pages/three_boards",
        "index.html",
    )


def test_shuffled_dates_rerun_nothing_and_a_forced_job_hides_nothing(built):
    shutil.rmtree(built.folder / ".snakemake")
    for age, path in enumerate(sorted(built.files().values())):
        os.utime(path, (1e9 - age, 1e9 - age))
    assert built.rebuild() == set()
    built.edit("methods: [global, alternating]", "schemes: [df]")
    printed = built.run("--forcerun", "make_channels")
    assert "out of date" not in printed
    assert set(built.read("asymmetric/three_boards/means").scheme) == {"df"}
