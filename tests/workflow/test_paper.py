"""The default run."""

import json
import re

import numpy as np
import oracles
import pandas as pd
import pyarrow.parquet as pq
import pytest
from PIL import Image
from projects import ROOT
from scipy.optimize import brentq

import mwrc

pytestmark = pytest.mark.slow


def test_all_figures_and_tables_exist(paper):
    for number in range(1, 8):
        (pdf,) = paper.results.glob(f"figures/fig{number}_*.pdf")
        assert b"/Subtype /Image" not in pdf.read_bytes()
        assert b"/Type3" not in pdf.read_bytes()
        with Image.open(pdf.with_suffix(".png")) as image:
            assert np.asarray(image.convert("L")).std() > 10
    for number in range(1, 4):
        (table,) = paper.results.glob(f"tables/table{number}_*.csv")
        assert table.with_suffix(".tex").read_text().count(r"\\") == len(pd.read_csv(table)) + 1


def test_only_remark6_differs(paper):
    claims = paper.claims()
    assert claims.columns.tolist()[:6] == [
        "statement",
        "paper",
        "computed",
        "tolerance",
        "verdict",
        "basis",
    ]
    others = claims[claims.verdict != "reproduced"]
    assert others.verdict.to_dict() == {"remark6_df_nnc_crossing": "differs"}

    def lead(snr):
        return oracles.sum_rate("df", snr, snr, 1, 1) - oracles.sum_rate("nnc", snr, snr, 1, 1)

    assert others.computed.item() == pytest.approx(10 * np.log10(brentq(lead, 10, 100)))


@pytest.mark.parametrize(
    ("scheme", "p_circuit"), [("df", 10.764), ("nnc", 9.894), ("af_snd", 8.252), ("af_ian", 7.352)]
)
def test_fig7_is_a_search_over_the_link_budget(paper, scheme, p_circuit):
    noise = 1.380649e-23 * 323 * 25e9 / 10**-6.58
    case = {"noise_user": noise, "noise_relay": noise, "p_circuit": p_circuit}
    case |= {"phi": 3 / 0.062, "psi": 1 / 0.062}
    for point in paper.read(f"gee/board_to_board/{scheme}.exact")[::10].itertuples():
        limits = dict.fromkeys(("p_user_max", "p_relay_max"), noise * 10 ** (point.snr_db / 10))
        assert point.gee_bit_per_joule == pytest.approx(
            25e9 * oracles.best_gee(scheme, case | limits)
        )


def test_every_method_agrees_with_exact(paper):
    others = [p for p in paper.results.glob("data/gee/*/*.parquet") if ".exact" not in p.name]
    assert {path.suffixes[0] for path in others} == {".dinkelbach", ".alternating", ".monotonic"}
    for path in others:
        found = pd.read_parquet(path)
        exact = pd.read_parquet(path.with_name(f"{path.name.split('.')[0]}.exact.parquet"))
        np.testing.assert_allclose(found.gee, exact.gee, rtol=1e-4)
        assert (found.converged & (found.upper_bound >= exact.gee)).all()


def test_each_parquet_file_records_its_provenance(paper):
    records = {
        name: json.loads(pq.read_metadata(path).metadata[b"mwrc"])
        for name, path in paper.files().items()
        if name.endswith(".parquet")
    }
    assert all(r["format_version"] == 1 and len(r["code_hash"]) == 64 for r in records.values())
    record = records["data/gee/low_noise/df.exact.parquet"]
    assert record["parameters"]["system"]["noise_user"] == 1e-4
    assert record["units"].items() >= {"gee": "bit/Hz/J", "p_user": "W", "snr_db": "dB"}.items()


def test_the_readme_of_the_results_explains_every_column(paper):
    named = re.findall(r"`([^`]+)`", (ROOT / "results/README.md").read_text("utf-8"))
    known = {name.replace("{k}", k) for name in named for k in "123"}
    known = {name.replace("{scheme}", s) for name in known for s in oracles.ASYMMETRIC_SCHEMES}
    for path in paper.results.glob("data/**/*.parquet"):
        assert set(pq.read_schema(path).names) <= known, path


def test_the_page_is_complete_and_offline(paper):
    page = paper.page()
    captions = [path.read_text("utf-8") for path in paper.results.glob("captions/*.txt")]
    shown = [caption for caption in captions if "nothing to see" not in caption]
    assert page.count('src="data:image/png') == len(shown) == len(captions) - 1  # no outage
    answers = page[: page.index("<nav>")]
    assert 'href="pages/three_boards.html"' in answers
    assert "DF wins from −10 to 9 dB; AF-SND wins from 10 to 30 dB" in answers
    links = re.findall(r'(?:href|src)="(?!#|data:)([^"]*)"', page)
    assert links
    assert set(links) <= set(paper.files())
    assert f"numpy {np.__version__}" in page


def test_the_run_ends_with_the_page_and_the_claims(paper):
    ending = paper.printed[-900:]
    assert str(paper.results / "index.html") in ending
    assert "1 differs (remark6_df_nnc_crossing)" in ending
    assert "WARNING" not in ending


def test_a_cold_run_prints_progress_and_no_wall_of_paths(paper):
    assert len(paper.printed.encode()) < 25_000
    assert "steps (100%) done" in paper.printed
    assert "input:" not in paper.printed


def test_the_notebook_functions_give_the_numbers_of_the_rules(paper):
    config = mwrc.load_config()
    table = mwrc.solve_scenario(config.scenarios["board_to_board"])
    for (scheme, method), rows in table.groupby(["scheme", "method"]):
        rows = rows.drop(columns=["scheme", "method"]).reset_index(drop=True)
        stored = paper.read(f"gee/board_to_board/{scheme}.{method}")
        pd.testing.assert_frame_equal(rows, stored, check_exact=True)
    for method, rows in mwrc.solve_study(config.asymmetric["three_boards"]).groupby("method"):
        stored = paper.read(f"asymmetric/three_boards/optima.{method}")
        rows = rows.drop(columns="method").reset_index(drop=True)
        pd.testing.assert_frame_equal(rows, stored, check_exact=True)


def test_the_readme_says_what_the_run_finds(paper):
    paragraphs = (ROOT / "README.md").read_text("utf-8").split("\n\n")
    claims = paper.claims().query("repeats.isna()")
    counts = claims[claims.verdict == "reproduced"].basis.value_counts()
    numbers = {str(count) for count in (len(claims), counts["stated"], counts["our threshold"])}
    assert any(numbers <= set(re.findall(r"\d+", paragraph)) for paragraph in paragraphs)
    assert counts["calibrated"] == 1


def test_af_best_is_never_below_one_of_its_choices(paper):
    optima = paper.read("asymmetric/three_boards/optima.global")
    gee = optima.pivot(index=["channel", "snr_db"], columns="scheme", values="gee")
    assert (gee.af_best * 1.001 >= gee[["af_ian", "af_snd"]].max(axis=1)).all()


def test_an_edit_shows_in_the_params_and_in_a_dry_run(built):
    built.edit("noise: 0.1 mW", "noise: 0.7 mW")
    edited = "results/data/gee/low_noise/df.exact.parquet"
    assert edited in built.run("--list-params-changes")
    printed = built.run("-n")
    assert f"output: {edited}" in printed
    assert "output: results/data/gee/unit_noise" not in printed
    built.edit("noise: 0.7 mW", "noise: 0.1 mW")
    assert built.rebuild() == set()


def test_snakemakes_report_has_the_captions_of_the_data(built):
    built.edit("noise: 0.1 mW", "noise: 0.7 mW")
    printed = built.run("--report", "report.html")
    report = (built.folder / "report.html").read_text()
    assert "Scenario low_noise: noise 100" in report
    assert "out of date" in printed
