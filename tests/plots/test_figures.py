"""A figure shows its table, marks what is infeasible or unconverged, and says so in words."""

import json
from functools import partial

import numpy as np
import pytest
from gallery import (
    BOARD,
    FIGURES,
    FLOOR,
    comparison,
    draw,
    drawn,
    gee_figure,
    scenario,
    study_figure,
    study_optima,
    sweep_figure,
)
from numpy.testing import assert_allclose

from mwrc import maximize_rate
from mwrc.contest.summary import STARVED_BELOW
from mwrc.model.catalog import CATALOG
from mwrc.plots.study import means as studies
from mwrc.settings.typed import Handicap
from mwrc.table import Table
from mwrc.wording.conditions import describe_handicap

pytestmark = pytest.mark.xdist_group("plots")
GBIT_PER_JOULE = BOARD.setup.link.bandwidth / 1e9
assert_equal_to_print = partial(assert_allclose, rtol=1e-9)


def table_of(name, argument):
    given = FIGURES[name].keywords[argument]
    return given if isinstance(given, Table) else Table.stack(given)


def lines_of(figure):
    return {line.get_label(): line for line in figure.figure.axes[0].lines}


@pytest.mark.parametrize(
    ("name", "argument", "x", "y", "factor", "suffix"),
    [
        ("fig3", "rates", "snr_db", "rate", 1, ""),
        ("fig5", "cooperative", "snr_db", "gee", 1, ""),
        ("fig5", "competitive", "snr_db", "gee", 1, "_competitive"),
        ("trade_off", "floors", "min_rate", "gee", GBIT_PER_JOULE, ""),
    ],
)
def test_the_data_are_the_table_in_the_figures_units(name, argument, x, y, factor, suffix):
    data = drawn(name).data()
    assert data.columns[0] == x
    for scheme, rows in table_of(name, argument).groups("scheme").items():
        curve = data[[x, scheme + suffix]].dropna()
        assert_equal_to_print(curve.T, [rows[x], rows[y] * factor])


def test_panels_with_their_own_axis_have_their_own_file():
    for panel, rows in enumerate(table_of("fig4", "optima").groups("scenario").values()):
        nnc = rows.where(scheme="nnc")
        assert_equal_to_print(drawn("fig4").data(panel)[["snr_db", "nnc"]].T, [nnc.snr_db, nnc.gee])


def test_a_curve_is_absent_where_its_scheme_is_infeasible():
    figure, nnc = drawn("floored"), table_of("floored", "optima").where(scheme="nnc")
    expected = np.where(nnc.feasible, nnc.gee * GBIT_PER_JOULE, np.nan)
    assert 0 < nnc.feasible.sum() < len(nnc)
    assert_equal_to_print(lines_of(figure)["NNC"].get_ydata(), expected)
    assert_equal_to_print(figure.data().nnc, expected)
    assert {"DF (infeasible)", "last feasible point", "GEE (Gbit/J)"} <= set(figure.words)


def test_only_where_no_scheme_is_feasible_is_shaded():
    optima, (shade,) = table_of("floored", "optima"), drawn("floored").figure.axes[0].patches
    hopeless = np.setdiff1d(optima.snr_db, optima.snr_db[optima.feasible])
    assert (shade.get_x(), shade.get_x() + shade.get_width()) == (hopeless[0], hopeless[-1])


def test_a_search_that_gave_up_is_not_called_infeasible():
    figure = draw(gee_figure(scenario(snr_db=[0.0], min_rate=FLOOR), converged=False))
    assert "not converged" in figure.words
    assert not [text for text in figure.words if "infeasible" in text]
    assert "WARNING: 6 solves did not converge" in figure.caption


def test_each_trade_off_is_marked_at_the_highest_floor():
    marks = [line for line in drawn("trade_off").figure.axes[0].lines if line.get_marker() == "|"]
    ends = np.concatenate([line.get_xdata() for line in marks])
    network = BOARD.systems["df"].network_at(30.0)
    rates = [s.removesuffix("_pessimistic") for s in BOARD.schemes]
    assert_allclose(ends, [maximize_rate(network, scheme).sum_rate / 3 for scheme in rates])


def test_a_budget_adds_up_and_has_no_bar_for_an_infeasible_scheme():
    figure, best = drawn("budget"), table_of("budget", "optima").where(snr_db=30, scheme="nnc")
    assert_allclose(figure.data().nnc.sum(), 3 * FLOOR / best.gee)  # the floor binds
    assert figure.data().df.isna().all()
    assert figure.words.count("infeasible") == 2
    rows = {round(bar.get_center()[1]) for bar in figure.figure.axes[0].patches}
    assert {BOARD.schemes[row] for row in rows} == set(BOARD.schemes) - {"df", "af_ian"}


def test_a_ranking_has_no_gain_for_an_infeasible_scheme():
    data, nnc = drawn("ranking").data(), table_of("ranking", "gains").where(scheme="nnc")
    assert_equal_to_print(data.set_index("part").nnc[nnc.part], 100 * nnc.relative_gain)
    assert np.isnan(lines_of(drawn("ranking"))["DF (infeasible)"].get_xdata()).all()


def test_a_sweeps_curves_end_where_they_become_infeasible():
    points = table_of("sweep_curves", "points")
    expected = np.where(points.feasible_df, points.gee_df * GBIT_PER_JOULE, np.nan)
    assert np.isnan(expected[-1])
    assert_equal_to_print(drawn("sweep_curves").data().df, expected)


def test_a_map_names_no_winner_where_nothing_is_feasible():
    points, data = table_of("sweep_map", "points"), drawn("sweep_map").data()
    assert list(data) == ["min_rate", "hardware.adc", "winner", "margin"]
    assert list(data.winner) == list(np.where(points.feasible, points.winner, "infeasible"))
    assert_equal_to_print(data.margin, 100 * points.margin)
    assert {"infeasible", "no rival"} <= set(drawn("sweep_map").words)


def test_each_cell_of_a_map_has_the_look_of_its_outcome():
    ax, looks = drawn("sweep_tie").figure.axes[0], []
    keys = {(key.get_facecolor(), key.get_hatch()): key.get_label() for key in ax.patches}
    for point in [(0.1, 1), (0.1, 9), (0.9, 1), (0.9, 9)]:
        areas = (area for area in ax.collections if area.filled)
        (area,) = [area for area in areas if area.get_paths()[0].contains_point(point)]
        looks.append(keys[tuple(area.get_facecolor()[0]), area.hatches[0]].split(" /")[0])
    assert looks == ["DF", "too close to call: DF", "infeasible", "undecided"]
    assert "not converged" in drawn("sweep_tie").words


def test_a_large_map_is_thinned_for_pgfplots():
    side = {"start": 0.0, "stop": 3.0, "num": 120, "spacing": "linear"}
    data = draw(sweep_figure({"min_rate": side, "snr_db": [20.0, 30.0]}, schemes=["nnc"])).data()
    assert (len(data), data.min_rate.min(), data.min_rate.max()) == (100, 0, 3)
    assert list(data)[2:] == ["winner", "gee"]


def test_shares_of_a_sweep_count_infeasible_points_apart():
    shares = {"points": 4, "df": 25, "af_snd": 25, "infeasible": 50}
    assert drawn("sweep_wins").data().iloc[0].to_dict() == shares


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "column", "expected"),
    [
        ("study_gee", "df", [np.nan, 2, 4]),
        ("study_gee", "af_ian", [np.nan, 0.125, 0.25]),
        ("study_overall", "af_ian", [np.nan, 1.5 / 16, 3 / 16]),
        ("study_bars", "nnc", [1.75]),
        ("study_share_bars", "df_user_2", [50]),
        ("outage_curves", "df_outage", [0, 100]),
        ("outage_map", "outage", [0, 100, 0, 100]),
        ("outage_means", "tdma_outage", [50]),
        ("study_wins", "df", [np.nan, 62.5, 62.5]),
        ("study_outage", "af_ian", [100, 75, 75]),
        ("study_shares", "df_user_2", [np.nan, 50, 50]),
        ("study_alternating", "df_mean", [np.nan, 50, 50]),
        ("study_alternating", "df_worst", [np.nan, 50, 50]),
    ],
)
def test_a_studys_figures(name, column, expected):
    assert_equal_to_print(drawn(name).data()[column], expected)


def test_the_bound_does_not_compete():
    assert list(drawn("study_wins").data()) == ["snr_db", "df", "nnc", "af_ian"]


def test_a_study_that_nothing_can_serve_has_no_bars():
    figure = draw(study_figure(studies.gee, study_optima([0.0])))
    assert (figure.words.count("infeasible"), len(figure.figure.axes[0].patches)) == (4, 0)
    assert "under 1 %" not in figure.caption


def test_without_a_floor_the_outage_figure_says_why_it_is_flat():
    served = study_optima([10.0, 20.0]).where(scheme="df")
    figure = draw(study_figure(studies.outage, served, min_rate=0, release_idle_receivers=True))
    assert "No rate floor is set, so there is no outage" in figure.words
    assert "sets no min_rate" in figure.caption
    assert "is released" in figure.caption
    assert "AF-IAN" not in figure.caption
    assert json.loads(figure.files[-1])["is_empty"]
    assert not json.loads(drawn("study_outage").files[-1])["is_empty"]


@pytest.mark.parametrize("figure", ["gee", "overall", "wins", "outage", "shares", "alternating"])
def test_every_caption_of_a_study_has_its_conditions(figure):
    caption = drawn(f"study_{figure}").caption
    assert "at least 0.5 bit/s/Hz (min_rate)" in caption
    assert f"under {100 * STARVED_BELOW:g} % of the sum rate is 100 % for AF-IAN." in caption
    assert "time_sharing: false" not in caption  # the caveat is the one note
    assert "released" not in caption
    assert caption.endswith(describe_handicap(Handicap.NO_TURNS, CATALOG.pick(["af_ian"])))


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("floored", "at least 4 bit/s/Hz (min_rate)"),
        ("budget", "at least 4 bit/s/Hz (min_rate)"),
        ("ranking", "at least 4 bit/s/Hz (min_rate)"),
        ("sweep_tie", "highest mean GEE"),
        ("sweep_tie", "equal rates"),
        ("sweep_tie", "wins clearly at 1 of the 4 points"),
        ("sweep_tie", describe_handicap(Handicap.NO_TURNS, CATALOG.pick(["af_ian"]))),
        ("sweep_tie", "WARNING"),
        ("sweep_curves", "The SNR limit is 30 dB"),
    ],
)
def test_a_caption_names_what_applies(name, phrase):
    assert phrase in drawn(name).caption


def test_fig5_calls_its_equilibrium_nearly_the_best_only_if_it_is():
    assert "from 100 % of the relay's limit" in drawn("fig5").caption
    assert "nearly the best" in drawn("fig5").caption
    caption = draw(comparison(0.01)).caption
    assert "whole curve" in caption
    assert "nearly the best" not in caption


def test_a_study_that_chose_not_to_share_time_says_so():
    caption = draw(study_figure(studies.gee)).caption
    assert "do not take turns (time_sharing: false). That caps a common floor of AF-IAN" in caption
    assert "may take turns" in draw(study_figure(studies.gee, time_sharing=True)).caption


def test_bars_have_their_values_and_neither_a_legend_nor_an_snr():
    figure = drawn("study_bars")
    assert {"4.00", "2.00", "1.75", "0.125"} <= set(figure.words)
    assert (figure.words.count("DF"), figure.figure.legends) == (1, [])
    assert not [text for text in figure.words if "dB" in text]


def test_axes_have_words_and_the_typed_units_while_the_data_stay_in_si():
    figure = drawn("sweep_typed_units")
    assert {"Power of one ADC (dBm)", "Rate guaranteed to each user (Gbit/s)"} <= {
        " ".join(text.split()) for text in figure.words
    }
    ax = figure.figure.axes[1]
    ticks = {label.get_text(): label.get_position()[0] for label in ax.get_xticklabels()}
    assert (ticks["0"], ticks["20"]) == pytest.approx((1e-3, 0.1))
    ticks = {t.get_text(): t.get_position()[1] for t in figure.figure.axes[0].get_yticklabels()}
    assert ticks["50"] == pytest.approx(2)
    assert figure.data()["hardware.adc"].max() == 0.1


@pytest.mark.parametrize(
    ("name", "units"),
    [
        ("fig3", {"snr_db": "dB", "df": "bit/s/Hz"}),
        ("fig6", {"nnc_start_1": "bit/Hz/J"}),
        ("responses", {"p_user": "W", "df_users": "W"}),
        ("trade_off", {"min_rate": "bit/s/Hz", "df": "Gbit/J"}),
        ("budget", {"part": "", "nnc": "W"}),
        ("ranking", {"nnc": "%"}),
        ("sweep_typed_units", {"hardware.adc": "W", "min_rate": "bit/s/Hz", "margin": "%"}),
        ("study_gee", {"df": "bit/Hz/J", "df_low": "bit/Hz/J"}),
        ("study_shares", {"df_user_1": "%"}),
        ("street_schedule", {"df_share": "%", "df_p_relay": "dBm"}),
    ],
)
def test_each_column_has_its_unit_in_the_file_beside_it(name, units):
    found = json.loads(drawn(name).files[4])
    assert found.keys() == set(drawn(name).data())
    assert units.items() <= found.items()


def test_a_schedule_shows_each_sender_for_its_share():
    data, ax = drawn("street_schedule").data(), drawn("street_schedule").figure.axes[-1]
    turns = data.dropna(subset="tdma_share")
    assert turns.tdma_share.sum() == pytest.approx(100)
    for lane in range(3):
        drawn_time = sum(b.get_width() for b in ax.patches if round(b.get_center()[1]) == lane)
        sends = turns[f"tdma_p_user_{lane + 1}"].notna()
        assert drawn_time == pytest.approx(turns.tdma_share[sends].sum())
        assert 0 < drawn_time < 100


def test_a_sweeps_curves_and_caption_show_where_it_is_too_close_to_call():
    figure = drawn("sweep_close")
    points, (band,) = table_of("sweep_close", "points"), figure.figure.axes[0].patches
    assert points.winners.tolist() == ["df", "df af_snd", "af_snd"]
    assert (band.get_x(), band.get_x() + band.get_width()) == (-7.5, 22.5)
    assert "too close to call" in figure.words
    assert "too close to call at 1 of the 3 points" in figure.caption
    assert "solved on 6 channels" in figure.caption


def test_the_throughput_of_a_binding_floor_is_at_least_three_times_it():
    figure = drawn("sweep_throughput")
    data = figure.data().set_index("min_rate")
    assert "Sum rate (Gbit/s)" in figure.words
    assert data.df_sum_rate[0.6] >= 3 * 0.6 * 0.4 * (1 - 1e-6)
    assert data.df_gee[0.6] < data.df_gee[0]
    assert data.loc[30].isna().all()
    line = figure.figure.axes[0].lines[0]
    assert line.get_xydata()[:3] == pytest.approx(data[["df_sum_rate", "df_gee"]].to_numpy()[:3])


def test_a_sweep_of_traffic_calls_no_user_starved():
    assert any("starved" in word for word in drawn("outage_curves").words)
    figure = drawn("outage_traffic")
    assert "cannot carry the traffic" in figure.caption
    assert "starved" not in " ".join([figure.caption, *figure.words, *figure.data().columns])
