"""`plot_scenario`, `plot_sweep` and `plot_study`, on the frames that users have."""

import matplotlib
import numpy as np
import pandas as pd
import pytest
from gallery import FIGURES, drawn, scenario, study_optima
from matplotlib import pyplot
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from mwrc import plot_scenario, plot_study, plot_sweep, solve_scenario
from mwrc.table import Table

pytestmark = pytest.mark.xdist_group("plots")
SCENARIO = solve_scenario(scenario())
MAP = pd.DataFrame(Table.stack(FIGURES["sweep_map"].keywords["points"]).columns)
STUDY = pd.DataFrame(study_optima().columns)


@pytest.fixture
def ax():
    return Figure().subplots()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def curve(ax, label):
    return next(line for line in ax.lines if line.get_label() == label).get_xydata().T


@pytest.mark.parametrize(
    ("plot", "frame"), [(plot_scenario, SCENARIO), (plot_sweep, MAP), (plot_study, STUDY)]
)
def test_a_plot_makes_labelled_axes_and_touches_nothing_else(plot, frame, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    settings, given = matplotlib.rcParams.copy(), frame.copy()
    ax = plot(frame)
    assert ax is pyplot.gca()
    pyplot.close()
    assert all((ax.get_xlabel(), ax.get_ylabel(), "NNC" in legend(ax)))
    assert matplotlib.rcParams.copy() == settings
    assert frame.equals(given)
    assert list(tmp_path.iterdir()) == []


def test_a_filtered_and_shuffled_scenario(ax):
    rows = SCENARIO.query("scheme == 'df' and snr_db > 0")
    assert plot_scenario(rows.sample(frac=1, random_state=0), ax) is ax
    assert legend(ax) == ["DF"]
    assert_allclose(curve(ax, "DF"), [rows.snr_db, rows.gee_bit_per_joule / 1e9])


def test_a_file_of_one_scheme_has_no_column_of_its_name(ax, tmp_path):
    rows = SCENARIO.query("scheme == 'df'").drop(columns=["scheme", "method", "feasible"])
    rows.to_parquet(tmp_path / "df.parquet")
    plot_scenario(pd.read_parquet(tmp_path / "df.parquet"), ax)
    assert_allclose(curve(ax, "optimum")[1], rows.gee_bit_per_joule / 1e9)


def test_a_second_plot_on_the_same_axes_is_in_view(ax):
    plot_scenario(SCENARIO.query("scheme == 'df'"), ax)
    plot_scenario(SCENARIO.query("scheme == 'outer'"), ax)
    assert legend(ax) == ["DF", "Outer bound"]
    assert ax.get_ylim()[1] > curve(ax, "Outer bound")[1].max()


def test_a_users_names_stay_text(ax):
    plot_scenario(SCENARIO.replace({"df": "$5 or $6^", "nnc": "_mine"}), ax)
    ax.figure.draw_without_rendering()  # as maths, the first would be a syntax error
    assert {r"\$5 or \$6^", " _mine"} <= set(legend(ax))


def test_one_row_of_a_map_gives_curves(ax):
    rows = MAP[MAP["hardware.adc"] == 1]
    plot_sweep(rows, ax)
    assert ax.get_xlabel() == "Rate guaranteed to each user (bit/s/Hz)"
    assert_allclose(curve(ax, "DF")[1], (25 * rows.gee_df).where(rows.feasible_df))


def test_a_map_with_rows_left_out_leaves_their_cells_empty(ax):
    plot_sweep(MAP[MAP.feasible & (MAP.min_rate + MAP["hardware.adc"] > 0.2)], ax)
    areas = [area.get_paths()[0] for area in ax.collections if area.filled]
    covered = [any(area.contains_point((x, 2e-3)) for area in areas) for x in (0.1, 1.0)]
    assert covered == [False, True]
    assert "infeasible" not in legend(ax)


@pytest.mark.parametrize("given", ["optima", "means"])
def test_a_study_gives_the_curves_and_ranges_of_its_figure(ax, given):
    both = pd.concat([STUDY.assign(method="alternating", gee=0), STUDY.assign(method="global")])
    means = pd.DataFrame(FIGURES["study_gee"].keywords["means"].columns)
    plot_study(both if given == "optima" else means, ax)
    data = drawn("study_gee").data()
    assert_allclose(curve(ax, "NNC"), [data.snr_db, data.nnc])
    band = ax.collections[2].get_paths()[0].vertices[:, 1]
    assert_allclose(np.unique(band), np.unique(data[["nnc_low", "nnc_high"]].dropna()))


@pytest.mark.parametrize(
    ("plot", "frame", "message"),
    [
        (plot_scenario, SCENARIO.head(0), "no rows"),
        (plot_scenario, SCENARIO.drop(columns="scheme"), "several rows with the same"),
        (plot_scenario, STUDY, "plot_study"),
        (plot_sweep, SCENARIO, "lacks winner"),
        (plot_study, SCENARIO, "lacks channel"),
        (plot_study, pd.concat([STUDY, STUDY]), "several rows with the same"),
    ],
)
def test_a_frame_that_would_mislead_is_refused(plot, frame, message):
    with pytest.raises(ValueError, match=message):
        plot(frame)


OURS = STUDY.assign(method="global", gee_bit_per_joule=STUDY.gee * 1e9, decoder_1="ian")
BASIC = STUDY.query("scheme == 'df'")[["channel", "snr_db"]].assign(gee=1.5)


@pytest.mark.parametrize(
    ("names", "label"),
    [
        ({"scheme": "mine"}, "mine"),
        ({"scheme": "mine", "method": "greedy"}, "mine"),
        ({"scheme": "df", "method": "greedy"}, "DF, greedy"),
        ({"scheme": "df"}, "DF, own"),
    ],
)
def test_a_users_own_rows_are_drawn_beside_ours(ax, names, label):
    plot_study(pd.concat([OURS, BASIC.assign(**names)]), ax)
    assert ax.get_ylabel() == "Mean GEE (Gbit/J)"
    assert_allclose(curve(ax, label), [[0, 10, 20], [1.5] * 3])
    assert_allclose(curve(ax, "DF")[1], [np.nan, 2, 4])


@pytest.mark.parametrize("column", ["channel", "snr_db", "gee"])
def test_a_column_that_a_users_rows_lack_is_named(column):
    own = BASIC.assign(scheme="mine").drop(columns=column)
    with pytest.raises(ValueError, match=f"lacks {column} in 12 rows of mine"):
        plot_study(pd.concat([OURS, own]))
