"""How a verdict is reached and worded, against scipy, resampling and single solves."""

import io
import re
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from street import answered, configured, solved, street

import mwrc
from mwrc.analyses import sweeps
from mwrc.contest.summary import summarise
from mwrc.contest.verdict import Verdict
from mwrc.model.catalog import CATALOG
from mwrc.model.horizons import EACH_CHANNEL
from mwrc.settings.gains import make_channels
from mwrc.wording.study import describe_overall_winner, describe_starving
from mwrc.wording.verdict import state_verdict

FADING = {"fading": "rayleigh", "draws": 6, "seed": 4}
PAIR = ["df", "nnc"]


def outcomes(gee, power=1.0, gap=0.0):
    """From arrays by scheme and channel."""
    gee, power = (values.T for values in np.broadcast_arrays(np.array(gee, float), power))
    rates = dict.fromkeys(("rate_1", "rate_2", "rate_3"), gee * power / 3)
    return {"gee": gee, "upper_bound": gee * (1 + gap), "p_drawn": power, **rates}


def sweep_of(study, **vary):
    layer = {"asymmetric": {"mine": {"extends": "street", **study}}}
    return configured(**layer, sweeps={"mine": {"study": "mine", "vary": vary}}).sweeps["mine"]


def as_bytes(table):
    return {name: column.tobytes() for name, column in table.columns.items()}


@pytest.mark.parametrize("schemes", [["df"], ["df", "nnc", "tdma"]])
def test_a_summary_does_not_depend_on_its_runs_or_on_the_points_beside_it(schemes):
    random = np.random.default_rng(0)
    whole = outcomes(*random.exponential(size=(2, len(schemes), 3, 300)))
    cut = [{name: own[at : at + 7] for name, own in whole.items()} for at in range(0, 300, 7)]
    one_point = {name: own[:, 0] for name, own in whole.items()}
    expected = summarise([whole], CATALOG.pick(schemes), 1e-3, EACH_CHANNEL)
    assert as_bytes(summarise(cut, CATALOG.pick(schemes), 1e-3, EACH_CHANNEL)) == as_bytes(expected)
    first = expected.take(slice(len(schemes)))
    assert as_bytes(summarise([one_point], CATALOG.pick(schemes), 1e-3, EACH_CHANNEL)) == as_bytes(
        first
    )


def test_an_interval_keeps_its_digits_beside_a_large_mean():
    gee = 1e7 + np.random.default_rng(1).normal(size=(2, 50))
    summary = summarise([outcomes(gee)], CATALOG.pick(PAIR), 0, EACH_CHANNEL)
    low, high = stats.ttest_rel(*gee).confidence_interval()
    assert summary.behind_half_width_95.max() == pytest.approx((high - low) / 2)


def test_a_sweep_calls_a_race_too_close_where_a_paired_test_does():
    study = {"channels": FADING, "min_rate": None, "schemes": ["df", "af_snd"]}
    points = mwrc.solve_sweep(sweep_of(study, **{"link.antenna_gain_db": [-20, 5, 40]}))
    for gain, winners in zip(points["link.antenna_gain_db"], points.winners, strict=True):
        optima = mwrc.solve_study(street(**study, link={"antenna_gain_db": gain}))
        gee = optima.pivot(index="channel", columns="scheme", values="gee")
        is_clear = stats.ttest_rel(gee.df, gee.af_snd).pvalue < 0.05
        assert winners == (gee.mean().idxmax() if is_clear else "df af_snd")
    assert points.winners.tolist() == ["df", "df af_snd", "af_snd"]
    assert points.channels.tolist() == [6] * 3


@pytest.mark.parametrize(
    "channels",
    [
        FADING | {"reciprocal": False},
        {"distances": None, "uplink_gain_db": [[-90, -95, -99], [-88, -97, -93], [-99, -90, -91]]},
    ],
)
def test_a_sweep_has_the_same_bytes_however_its_points_are_split(channels, monkeypatch):
    link = {} if "fading" in channels else {"frequency": None}
    study = {"channels": channels, "link": link, "schemes": ["df", "af_snd"], "min_rate": 0.05}
    sweep = sweep_of(study, psi=[5, 10, 20])
    stored = [make_channels(sweep.base.channels)]
    whole = sweeps.solve_points(sweep.variation, [0, 3], stored)
    for at_once in (1, 2, 7):
        monkeypatch.setattr(sweeps, "INSTANCES_AT_ONCE", at_once)
        assert as_bytes(sweeps.solve_points(sweep.variation, [0, 3], stored)) == as_bytes(whole)


def test_a_sweeps_memory_does_not_grow_with_its_draws():
    def peak(draws):
        study = {"channels": FADING | {"draws": draws}, "min_rate": None, "schemes": "tdma"}
        variation = sweep_of(study, psi=5).variation
        tracemalloc.start()
        sweeps.solve_points(variation, [0, 1])
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(2)  # loads the solver
    few, many = peak(2 * sweeps.INSTANCES_AT_ONCE), peak(8 * sweeps.INSTANCES_AT_ONCE)
    assert many - few < 8 * 6 * sweeps.INSTANCES_AT_ONCE  # not one more number for each draw


def overall_sentence(gee, power, gap):
    means = summarise(
        [outcomes(gee, power, gap)], CATALOG.pick(PAIR), gap, EACH_CHANNEL
    ).with_columns(snr_db=0.0)
    assert means.among_best.tolist() == [True, False]
    assert means.gee_overall[1] > means.gee_overall[0]
    return describe_overall_winner(means, street().about)


def test_another_overall_winner_is_named_only_beyond_both_errors():
    # DF is always 1 % better, but draws more on the poor channels, where that counts against it.
    def case(pairs, extra_power):
        nnc = np.tile([1.0, 3.0], pairs)
        return [1.01 * nnc, nnc], [np.tile([extra_power, 1.0], pairs), np.ones(2 * pairs)]

    clear = "By all bits over all energy, another scheme wins: NNC."
    assert overall_sentence(*case(500, 1.1), gap=1e-8) == clear
    assert overall_sentence(*case(500, 1.1), gap=1e-3) == ""  # the powers are not known so well
    assert overall_sentence(*case(500, 2.0), gap=1e-3) == clear
    assert overall_sentence(*case(2, 1.05), gap=1e-8) == ""  # four channels could be luck


def test_equal_overall_gees_are_told_apart_once_in_twenty():
    random = np.random.default_rng(2)
    shared = random.uniform(1, 3, size=(2000, 60))  # by trial and channel
    gee = shared * random.uniform(0.8, 1.2, size=(2, *shared.shape))
    power = shared * random.uniform(0.5, 1.5, size=gee.shape)
    summary = summarise([outcomes(gee, power)], CATALOG.pick(PAIR), 0, EACH_CHANNEL)
    assert 2 * np.mean(~summary.among_best_overall) == pytest.approx(0.05, abs=0.02)


def test_the_overall_winner_does_not_come_and_go_with_the_tolerance():
    study = {"channels": FADING, "min_rate": None, "link": {"antenna_gain_db": 8}}
    for rtol in (1e-2, 1e-3, 1e-6):
        means = solved(street(**study, schemes=["af_ian", "af_best"], rtol=rtol))[2]
        assert describe_overall_winner(means, street().about) == ""


def test_the_leader_those_level_with_it_and_those_behind_each_get_a_sentence():
    gee = [[5, 6, 7, 6], [4.5, 5.5, 6.4, 5.6], [9, 0.5, 9, 0.5]]
    summary = summarise([outcomes(gee)], CATALOG.pick(["df", "nnc", "tdma"]), 0, EACH_CHANNEL)
    assert state_verdict(Verdict.of(summary, CATALOG)) == [
        "it is too close to call",
        "DF leads, with 6.00 bit/Hz/J on average over 4 channels",
        "TDMA cannot be told apart from it",
        "NNC is clearly behind DF",
        "TDMA has a lower efficiency than NNC, but its distance from DF is less certain",
    ]


def test_a_rival_that_the_solver_gave_up_on_is_not_said_to_fail():
    run = outcomes([[5], [0]]) | {"upper_bound": np.array([[5, 1]])}
    for converged, words in ((True, "is the only scheme that works"), (False, "most efficient")):
        summary = summarise(
            [run | {"converged": np.array([[True, converged]])}],
            CATALOG.pick(PAIR),
            0,
            EACH_CHANNEL,
        )
        assert words in state_verdict(Verdict.of(summary, CATALOG))[0]


SLEEPY = {"min_rate": "30 Mbit/s", "sleep_share": 0.05, "schemes": ["outer", "df", "tdma"]}
NO_TURNS = {"time_sharing": False, "release_idle_receivers": True}


def test_the_bound_takes_turns_wherever_a_rival_does():
    outer, df, tdma = solved(street(**SLEEPY, **NO_TURNS))[2].gee
    with_turns = solved(street(**SLEEPY))[2].gee
    without_tdma = solved(street(**SLEEPY | {"schemes": ["outer", "df"]}, **NO_TURNS))[2].gee
    assert without_tdma[0] < tdma < outer == pytest.approx(with_turns[0], rel=2e-3)
    assert df == without_tdma[1] < with_turns[1]
    (point,) = mwrc.solve_sweep(sweep_of(SLEEPY | NO_TURNS, sleep_share=0.05)).itertuples()
    assert point.gee_outer == pytest.approx(outer, rel=2e-3)


def test_a_studys_options_give_its_own_numbers_for_the_bound_too():
    study = street(**SLEEPY, **NO_TURNS)
    for scheme, gee in zip(study.schemes, solved(study)[2].gee, strict=True):
        network = study.network(scheme)
        assert mwrc.maximize_gee(network, scheme, **study.options).gee == gee
        point = mwrc.evaluate(network, scheme, p_user=[0.1, 0, 0], p_relay=1, **study.options)
        assert not point.feasible
    with pytest.raises(ValueError, match="a scheme of bound_for must be one of"):
        mwrc.maximize_gee(network, "outer", bound_for=["tmda"])


def test_the_table_is_sorted_by_gee_and_marks_the_winner():
    answer = answered(**SLEEPY, **NO_TURNS)
    block = answer.words.blocks[1]
    assert [cell.partition(":")[0] for cell in block.table[0].cells] == [
        "Outer bound",
        "TDMA",
        "DF",
    ]
    assert block.bold_rows == [1]
    rows = pd.read_csv(io.StringIO(answer.csv))
    assert rows.gee_bit_per_joule.is_monotonic_decreasing
    assert rows.scheme[rows.among_best].tolist() == ["tdma"]
    assert re.findall(r"\\textbf\{(.*?)\}", answer.latex) == ["TDMA", "TDMA"]  # in both tables
    assert "the outer bound takes turns" in answer.words.conditions


def test_a_user_who_cannot_send_is_named_and_gets_no_advice_of_a_floor():
    mute = {"p_user_max": [0.2, 0.2, 0], "min_rate": None, "schemes": "tdma"}
    assert answered(**mute).words.blocks[0].items == [
        "User 3 cannot send, as its power limit is 0.",
        "TDMA gives a user who can send under 1 % of the sum rate. "
        "A min_rate can protect users 1 and 2.",
    ]
    study = street(**mute | {"min_rate": [0.1, 0.1, 0]})
    assert (
        describe_starving(solved(study)[2], study.about)
        == "User 3 cannot send, as its power limit is 0."
    )


def test_a_dead_link_is_counted_for_the_user_whose_message_it_carries():
    gains = {"uplink_gain": [[1e-9] * 3] * 4, "downlink_gain": [[1e-9] * 3] * 3 + [[0, 1e-9, 1e-9]]}
    typed = {"channels": gains | {"distances": None}, "link": {"frequency": None}}
    remark = answered(**typed, min_rate=0.01, schemes="df").text
    assert re.findall(r"User \d cannot.*?\.", remark) == [
        "User 3 cannot send on 25 % of the channels, "
        "as its uplink or the downlink to user 1 is dead."
    ]


def test_a_mute_user_is_the_cause_of_failed_floors_only_if_it_has_one():
    mute = {"p_user_max": [0.2, 0, 0.2], "schemes": "df"}
    assert "User 2 cannot" not in answered(**mute, min_rate=[9, 0, 4]).text
    remark = answered(**mute, min_rate=0.01).text
    assert "User 2 cannot send, as its power limit is 0." in remark
    assert "of each floor" not in remark


@pytest.mark.parametrize("time_sharing", [True, False])
def test_the_stated_share_of_unequal_floors_can_be_served_and_little_more(time_sharing):
    floors = np.array([9.0, 0, 4.0])
    keys = {"p_user_max": [0.2, 0, 0.2], "schemes": ["df", "af_ian"], "channels": FADING}
    keys |= {"time_sharing": time_sharing, "release_idle_receivers": True}
    _, on_every, on_best, *_ = answered(**keys, min_rate=floors.tolist()).sentences
    study = street(**keys)
    for sentence, channels in ((on_best, np.any), (on_every, np.all)):
        share = float(re.search(r"can serve (\S+) % of each floor", sentence)[1]) / 100

        def is_served(share, channels=channels):
            setup = study.setup.changed({"min_rate": share * floors})
            optima = mwrc.solve_study(replace(study, setup=setup))
            return optima.groupby("scheme").feasible.agg(channels).any()

        assert is_served(share)
        assert not is_served(1.02 * share)
