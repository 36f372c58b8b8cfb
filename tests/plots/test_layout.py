"""Figures and tables fit a paper, and a figure's job is light and repeatable."""

import pickle
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import combinations

import matplotlib
import pytest
from gallery import BOARD, COLUMN, FIGURES, INCH, draw, drawn, gee_figure, scenario
from street import answered

from mwrc.analyses import power_model, rates
from mwrc.report import tables
from mwrc.settings.typed import Style

pytestmark = pytest.mark.xdist_group("plots")  # one worker draws each figure once


def width_in_points(figure):
    return float(re.search(rb"/MediaBox \[ 0 0 (\S+)", figure.files[0])[1])


def misplaced_texts(figure):
    page = figure.figure.bbox
    outside = [t for t, box in figure.texts if not all(page.contains(*c) for c in box.corners())]
    pairs = combinations(figure.texts, 2)
    return outside + [(a, b) for (a, one), (b, other) in pairs if one.padded(-1).overlaps(other)]


def rows_of_panels(figure):
    return figure.figure.axes[0].get_gridspec().nrows


@pytest.mark.parametrize("name", FIGURES)
def test_a_figure_fits_a_column(name):
    assert width_in_points(drawn(name)) == pytest.approx(252, abs=1e-6)
    assert misplaced_texts(drawn(name)) == []


def test_panels_are_stacked_only_where_they_must_be():
    wide = draw(FIGURES["fig4"], replace(COLUMN, total_width=7.16 * INCH))
    assert width_in_points(wide) == pytest.approx(7.16 * 72, abs=1e-6)
    assert misplaced_texts(wide) == []
    assert (rows_of_panels(wide), rows_of_panels(drawn("fig4"))) == (1, 2)


@pytest.mark.parametrize(("name", "centimetres"), [("fig3", 12), ("fig6", 18)])
def test_by_default_several_panels_are_half_as_wide_again(name, centimetres):
    figure = draw(FIGURES[name], Style(dpi=50))
    assert width_in_points(figure) == pytest.approx(centimetres / 2.54 * 72)


def test_a_large_font_wraps_the_labels_and_the_warning():
    unconverged = gee_figure(scenario(snr_db=[0.0, 10.0]), converged=False)
    for function in (FIGURES["study_alternating"], unconverged):
        figure = draw(function, replace(COLUMN, font_size=12))
        assert any("\n" in text for text in figure.words)
        assert misplaced_texts(figure) == []


def test_the_users_settings_neither_reach_a_figure_nor_change():
    with matplotlib.rc_context({"lines.linewidth": 9, "font.family": "serif", "savefig.dpi": 7}):
        before = matplotlib.rcParams.copy()
        assert FIGURES["fig3"](style=COLUMN) == drawn("fig3").files
        assert matplotlib.rcParams.copy() == before


def test_a_fresh_process_loads_little_and_gives_the_same_bytes():
    job = """
import importlib, pickle, pkgutil, sys, mwrc.plots
for module in pkgutil.walk_packages(mwrc.plots.__path__, "mwrc.plots."):
    importlib.import_module(module.name)
assert "matplotlib" not in sys.modules
function, style = pickle.load(sys.stdin.buffer)
pickle.dump(function(style=style), sys.stdout.buffer)
assert not {"pandas", "matplotlib.pyplot", "scipy", "pydantic"} & sys.modules.keys()
"""
    given = pickle.dumps((FIGURES["sweep_map"], COLUMN))
    done = subprocess.run([sys.executable, "-c", job], input=given, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    assert pickle.loads(done.stdout) == drawn("sweep_map").files


def has_latex(*files):
    return shutil.which("pdflatex") and not subprocess.call(["kpsewhich", *files])


def compiled(folder, preamble, body):
    source = rf"\documentclass{{IEEEtran}}{preamble}\begin{{document}}{body}\end{{document}}"
    (folder / "paper.tex").write_text(source)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.mark.skipif(not has_latex("IEEEtran.cls"), reason="needs LaTeX with IEEEtran")
def test_each_table_fits_a_column(tmp_path):
    values = power_model.components(BOARD.setup.hardware, None, None)
    written = [
        tables.scheme_parameters(rates.scheme_parameters()),
        tables.components(values),
        tables.power_model(values),
    ]
    drawn_channels = {"fading": "rayleigh", "draws": 3}
    for changes in ({}, {"channels": drawn_channels, "p_user_max": "-5 dBm", "min_rate": None}):
        answer = answered(schemes=["outer", "af_snd", "af_best"], **changes)
        # It has one table above another, which a single box would set side by side.
        for tabular in re.findall(r"\\begin\{tabular\}.*?\\end\{tabular\}", answer.latex, re.S):
            written.append((answer.csv, rf"\scriptsize{tabular}"))
        assert answer.latex.startswith(r"{\scriptsize")
    body = "".join(rf"\sbox0{{{latex}}}\typeout{{width \the\wd0}}" for _, latex in written)
    widths = re.findall(r"width ([\d.]+)pt", compiled(tmp_path, "", body))
    assert [float(width) <= 252 for width in widths] == [True] * 7


@pytest.mark.skipif(not has_latex("IEEEtran.cls", "pgfplots.sty"), reason="needs pgfplots")
def test_pgfplots_draws_a_curve_that_ends(tmp_path):
    (tmp_path / "data.csv").write_text(drawn("floored").files[3])
    plot = r"\addplot table[col sep=comma, x=snr_db, y=af_snd] {data.csv};"
    body = rf"\tikz{{\begin{{axis}}{plot}\end{{axis}}}}"
    printed = compiled(tmp_path, r"\usepackage{pgfplots}", body)
    dropped = drawn("floored").data().af_snd.isna().sum()
    assert 0 < dropped == printed.count("NOTE: coordinate")
