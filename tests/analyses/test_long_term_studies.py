"""Studies, answers and sweeps with `long_term`."""

import re

import numpy as np
import pandas as pd
import pytest
from street import answered, configured, in_one_line, looked_at, solved, street

import mwrc
from mwrc.analyses import sweeps
from mwrc.analyses.case import Case, solve
from mwrc.analyses.studies import solve_instances
from mwrc.analyses.what_if import summary_of
from mwrc.cache.parquet import join_with_slots
from mwrc.settings.gains import make_channels
from mwrc.settings.sizes import check_sizes
from mwrc.user_input import InputError

DISTANCES = ["20 m", "50 m", "120 m"]
FADING = {
    "channels": {"distances": DISTANCES, "fading": "rayleigh", "draws": 12, "seed": 1},
    "schemes": ["df", "af_ian", "tdma"],
    "min_rate": "300 Mbit/s",
}
WAITING = FADING | {"long_term": True}
PLAIN = {
    "channels": {"fading": "rayleigh", "draws": 8, "seed": 1},
    "noise": "1 W",
    "phi": 4,
    "psi": 2,
    "p_circuit": "1 W",
    "snr_db": [10, 20],
    "min_rate": 0.3,
    "long_term": True,
    "schemes": ["df", "tdma"],
}


def plain(sweep=None, **changes):
    mine = {"mine": {"study": "plain", "vary": sweep}} if sweep else {}
    return configured(asymmetric={"plain": PLAIN | changes}, sweeps=mine)


def test_a_studys_means_are_the_long_term_optimum_of_its_network():
    study = plain().asymmetric["plain"]
    optima, _, means = solved(study)
    for scheme in study.schemes:
        best = mwrc.maximize_gee(study.network(scheme), scheme, **study.options)
        own = means.where(scheme=scheme)
        np.testing.assert_allclose(own.gee, best.gee, rtol=1e-13)
        np.testing.assert_allclose(own.rate_2, best.rates[:, 1], rtol=1e-10)
        np.testing.assert_allclose(own.sum_rate / own.p_drawn, best.gee, rtol=1e-10)
    assert np.isnan(means.win_share).all()
    assert not means.outage.any() and not means.starved.any()
    assert (optima.rate_1 == 0).any()  # it waits on some channels, and still does not starve
    assert mwrc.solve_study(study).influence.tolist() == optima.influence.tolist()


def test_chunks_change_no_byte():
    study = plain().asymmetric["plain"]
    channels = [make_channels(study.channels)]
    problem = study.systems, study.snr_db, study.solvers[0], study.switches
    assert (study.pieces(8), study.pieces_per_chunk) == (4, 1)
    joined = []
    for cuts in ([[0, 1250]], [[0, 1], [1, 2], [2, 3], [3, 4]], [[0, 3], [3, 6]]):
        chunks = zip(*(solve_instances(channels, *problem, rows) for rows in cuts), strict=True)
        tables = join_with_slots(*chunks, study.switches)
        joined.append([own.tobytes() for (table,) in tables for own in table.columns.values()])
    assert joined[0] == joined[1] == joined[2]


def test_a_point_of_a_sweep_is_the_study_with_that_value(monkeypatch):
    sweep = plain({"min_rate": [0.1, 0.3, 9]}).sweeps["mine"]
    points = mwrc.solve_sweep(sweep)
    top = solved(plain().asymmetric["plain"])[2].where(snr_db=20)
    np.testing.assert_allclose(points.loc[1, ["gee_df", "gee_tdma"]].tolist(), top.gee, rtol=1e-12)
    assert points.winner[2] == "none" and points.converged.all()
    monkeypatch.setattr(sweeps, "INSTANCES_AT_ONCE", 3)  # fewer than a point has channels
    pd.testing.assert_frame_equal(mwrc.solve_sweep(sweep), points, check_exact=True)


@pytest.mark.slow
def test_the_interval_of_a_lead_covers_the_true_lead():
    study, random = plain().asymmetric["plain"], np.random.default_rng(0)

    def summarised(*shape):
        gains = np.tile(random.exponential(size=(*shape, 3)), 2)
        rows = summary_of(solve(Case(study.systems, gains, 10.0, study.solvers[0], study.switches)))
        return rows.where(scheme="df"), rows.where(scheme="tdma")

    (true_df, true_tdma), (df, tdma) = summarised(4000), summarised(50, 80)
    error = (df.gee - tdma.gee) - (true_df.gee - true_tdma.gee)
    assert np.mean(np.abs(error) <= df.behind_half_width_95 + tdma.behind_half_width_95) >= 0.85
    assert np.mean(df.gee_half_width_95) == pytest.approx(2 * np.std(df.gee), rel=0.3)


def test_the_answer_leaves_out_what_no_longer_applies():
    answer = answered(**WAITING)
    assert "in the long term, over 12 channels" in answer.text
    shown = answer.text + str(answer.detail("what_if")) + answer.csv
    assert "outage" not in shown.lower() and "overall" not in shown
    assert "time_sharing" not in shown


def test_floors_out_of_reach_name_a_share_that_the_long_term_serves():
    answer = answered(**WAITING | {"min_rate": "20 Gbit/s"})
    floor = re.fullmatch(r"\S+ can serve \S+ % of each floor: (.*)\.", answer.sentences[1])[1]
    assert solved(street(**WAITING | {"min_rate": floor}))[2].served.any()


def test_only_a_study_with_outages_asks_what_waiting_would_give():
    name, hard = "floors on the long-term means (long_term)", {"min_rate": "800 Mbit/s"}
    rows = looked_at(**FADING | hard)[1]["what_if"]
    assert rows.where(change="as given").outage.any()
    waiting = solved(street(**WAITING | hard))[2]
    assert rows.where(change=name).gee.tolist() == waiting.gee.tolist()
    assert name not in looked_at(**FADING | {"min_rate": "1 kbit/s"})[1]["what_if"].change


def test_a_break_even_value_changes_the_long_term_leader():
    row = answered(["min_rate"], **WAITING).found.break_even
    assert row.winner_below[0] != row.winners[0]
    for floor, leader in ((row.lower[0], row.winner_below[0]), (row.value[0], row.winners[0])):
        means = solved(street(**WAITING | {"min_rate": float(floor)}))[2]
        assert means.scheme[means.gee.argmax()] == leader


def test_the_budget_adds_up_to_the_power_drawn_with_silence_and_sleep():
    changes = WAITING | {"sleep_share": 0.1, "duplex": "half", "min_rate": "10 Mbit/s"}
    study, found = looked_at(**changes)
    means = solved(study)[2]
    for scheme, parts in found["budget"].groups("scheme").items():
        assert parts.p_drawn.sum() == pytest.approx(means.where(scheme=scheme).p_drawn[0])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time_sharing": False}, "time_sharing.*contradicts long_term"),
        ({"release_idle_receivers": False}, "contradicts long_term"),
        ({"methods": ["alternating"]}, "alternating cannot honour long_term"),
    ],
)
def test_keys_that_contradict_it_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        plain(**changes)


def test_too_many_channels_are_refused_before_any_is_solved():
    config = plain()
    counts = dict.fromkeys(config.asymmetric, 1) | {"plain": 100_001}
    with pytest.raises(InputError, match="the maximum with long_term is 100,000"):
        check_sizes(config, counts)


def test_given_powers_are_not_scored_as_if_they_could_wait():
    study = plain().asymmetric["plain"]
    with pytest.raises(ValueError, match="cannot honour long_term"):
        mwrc.evaluate(study.network("df"), "df", p_user=1, p_relay=1, **study.options)


def test_floors_that_only_some_of_the_channels_can_meet_get_a_share_that_all_can():
    keys = {"channels": {"fading": "rayleigh", "draws": 150, "seed": 3}, "snr_db": [10]}
    keys |= {"schemes": ["tdma"]}
    said = in_one_line(mwrc.answer(plain(**keys, min_rate=1.01).asymmetric["plain"]))
    assert "no scheme can serve the floors" in said
    assert "other channels can differ" in said
    floor = re.search(r"TDMA can serve \S+ % of each floor: (\S+) bit", said)[1]
    assert solved(plain(**keys, min_rate=floor).asymmetric["plain"])[2].served.all()
