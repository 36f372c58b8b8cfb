"""Studies and sweeps as functions, against counts by pandas and single solves."""

import re

import numpy as np
import pandas as pd
import pytest
from projects import DEFAULT_CONFIG
from scipy import stats

import mwrc
from mwrc.analyses.case import Case
from mwrc.analyses.optima import along_floor
from mwrc.analyses.study_means import average
from mwrc.contest.outcomes import POWERS, RATES
from mwrc.contest.verdict import Verdict
from mwrc.contest.winners import among_best, solver_reach
from mwrc.model.catalog import CATALOG
from mwrc.model.horizons import EACH_CHANNEL
from mwrc.settings.load import load_layers
from mwrc.table import Table
from mwrc.wording.verdict import cells

STUDY = {
    "channels": {"fading": "rayleigh", "draws": 12, "seed": 2},
    "noise": 1,
    "psi": 2,
    "p_circuit": 1,
    "snr_db": [0, 10],
    "release_idle_receivers": True,
    "time_sharing": False,
}


def config(changes=None, /, **sweep):
    layer = {
        "asymmetric": {"mine": STUDY | (changes or {})},
        "sweeps": {"mine": sweep} if sweep else {},
    }
    return load_layers([DEFAULT_CONFIG], layer)


def means_of(study, rows_per_batch=1000):
    frame = mwrc.solve_study(study)
    table = Table({name: frame[name].to_numpy() for name in frame})
    batches = [
        table.take(slice(at, at + rows_per_batch)) for at in range(0, len(table), rows_per_batch)
    ]
    means = average(
        [batches], study.solvers, study.snr_db, study.lineup, study.switches.horizon, None
    )
    return frame, pd.DataFrame(means.columns).set_index(["snr_db", "scheme"])


def test_three_snrs_are_not_taken_for_one_of_each_user():
    study, three = config().asymmetric["mine"], np.array([0.0, 10.0, 20.0])

    def case_at(snr_db):
        return Case(study.systems, np.ones((4, 3, 6)), snr_db, study.solvers[0], study.switches)

    with pytest.raises(ValueError, match="last axis of snr_db"):
        case_at(three)
    limits = case_at(three[:, None]).network(CATALOG["df"]).p_user_max
    assert np.broadcast_to(limits, (4, 3, 3))[0, :, 0] == pytest.approx([1, 10, 100])


def test_outage_and_wins_are_counts_over_the_draws():
    frame, means = means_of(config({"min_rate": 0.15}).asymmetric["mine"], rows_per_batch=7)
    groups = frame.groupby(["snr_db", "scheme"])
    assert means.outage.to_dict() == pytest.approx((1 - groups.feasible.mean()).to_dict())
    assert means.gee.to_dict() == pytest.approx(groups.gee.mean().to_dict())
    assert means.outage.max() > 0
    assert (frame.gee[~frame.feasible] == 0).all()
    wins = dict.fromkeys(means.index, 0)
    for (_, snr_db), rows in frame.query("scheme != 'outer' and feasible").groupby(
        ["channel", "snr_db"]
    ):
        tied = rows.scheme[rows.upper_bound >= rows.gee.max()]
        for scheme in tied:
            wins[snr_db, scheme] += 1 / len(tied) / 12
    assert means.win_share.to_dict() == pytest.approx(wins)
    assert means.win_share[0].sum() < 1  # some draws are served by no scheme


def test_one_live_pair_is_a_tie_of_the_amplifiers():
    channels = {"uplink_gain": [1, 0, 0], "downlink_gain": [1, 1, 1]}
    study = {"channels": channels, "schemes": ["outer", "af_snd", "af_ian"], "snr_db": 10}
    _, means = means_of(config(study).asymmetric["mine"])
    assert means.win_share.tolist() == [0, 0.5, 0.5]
    assert means.starved.tolist() == [1, 1, 1]


def test_an_undecided_instance_is_no_outage():
    study = config({"schemes": ["df"], "snr_db": 0}).asymmetric["mine"]
    rows = {"converged": [True, False, True], "feasible": [False, False, True], "gee": [0, 0, 3.0]}
    optima = Table(
        rows | {"upper_bound": [0, 9, 3], "p_drawn": 1} | dict.fromkeys(RATES + POWERS, 0)
    )
    means = average(
        [[optima]], study.solvers, study.snr_db, study.lineup, study.switches.horizon, None
    )
    assert (means.outage, means.not_converged, means.gee) == (1 / 3, 1, 1)


def test_a_method_without_bounds_ties_within_its_tolerance():
    gee = np.array([9, 1, 0.99999, 0.9])
    best = among_best(
        CATALOG.pick(["outer", "df", "nnc", "af_ian"]), gee, solver_reach(gee, np.nan, 1e-4)
    )
    assert best.tolist() == [False, True, True, False]


def test_each_point_of_a_swept_study_is_that_study():
    vary = {"min_rate": [0, 0.3, 9], "reference_gain_db": [-10, 0]}
    points = mwrc.solve_sweep(config(study="mine", vary=vary).sweeps["mine"])
    for point in points.itertuples():
        changes = {"min_rate": point.min_rate, "reference_gain_db": point.reference_gain_db}
        means = means_of(config(changes | {"snr_db": 10}).asymmetric["mine"])[1].loc[10]
        for scheme, mean in means.iterrows():
            assert getattr(point, f"gee_{scheme}") == pytest.approx(mean.gee, rel=2e-3)
            assert getattr(point, f"outage_{scheme}") == pytest.approx(mean.outage)
            assert getattr(point, f"starved_{scheme}") == pytest.approx(mean.starved)
            assert getattr(point, f"gee_overall_{scheme}") == pytest.approx(mean.gee_overall, 0.02)
        assert point.winner == (means.gee.drop("outer").idxmax() if point.feasible else "none")
        assert point.winners == (" ".join(means.index[means.among_best]) or "none")
    assert points.feasible.tolist() == [True] * 4 + [False] * 2


def test_a_floor_in_bit_per_second_follows_a_swept_bandwidth():
    sweep = {"scenario": "board_to_board", "fixed": {"min_rate": "30 Gbit/s"}}
    points = mwrc.solve_sweep(config(**sweep, vary={"link.bandwidth": [1e9, 1e10]}).sweeps["mine"])
    sweep["fixed"] = {"link.bandwidth": 1e10}
    same = mwrc.solve_sweep(config(**sweep, vary={"min_rate": 3}).sweeps["mine"])
    assert points.winner.tolist() == ["none", same.winner.item()]
    assert points.gee.tolist() == [0, same.gee.item()]


def test_the_trade_off_ends_where_a_scheme_becomes_infeasible():
    systems = config().scenarios["board_to_board"].systems
    for scheme, rows in along_floor(systems, 30).groups("scheme").items():
        highest = mwrc.sum_rate(scheme.removesuffix("_pessimistic"), 1000, 1000) / 3
        assert rows.min_rate[[0, -1]] == pytest.approx([0, highest])
        assert (rows.feasible & rows.converged).all()
        assert (np.diff(rows.gee) <= 1e-12).all()


def test_af_best_pays_for_the_decoders_that_it_chooses():
    systems = config().asymmetric["three_boards"].systems
    best = systems["af_best"]
    assert best.p_circuit == systems["af_ian"].p_circuit
    assert best.p_circuit + 3 * best.p_circuit_per_snd == pytest.approx(systems["af_snd"].p_circuit)


def test_an_unset_release_is_pointed_out():
    study = {"release_idle_receivers": None, "schemes": "df"}
    with pytest.warns(UserWarning, match="understate DF; release_idle_receivers"):
        mwrc.solve_study(config(study).asymmetric["mine"])
    assert config({"release_idle_receivers": "false"}).asymmetric["mine"].handicap is None


def test_a_wrong_argument_is_named():
    with pytest.raises(TypeError, match=r"load_config\(\).scenarios, got 'low_noise'"):
        mwrc.solve_scenario("low_noise")


def test_the_overall_gee_and_the_paired_differences_are_those_of_pandas():
    study = config({"min_rate": 0.15, "p_circuit": 2, "schemes": ["df", "nnc"]}).asymmetric["mine"]
    frame, means = means_of(study, rows_per_batch=7)
    energy = frame.filter(like="p_user").sum(axis=1) + 2 * frame.p_relay + 2
    sums = frame.assign(bits=frame.gee * energy, energy=energy).groupby(["snr_db", "scheme"]).sum()
    assert means.gee_overall.to_dict() == pytest.approx((sums.bits / sums.energy).to_dict())
    gee = frame.query("snr_db == 10").pivot(index="channel", columns="scheme", values="gee")
    interval = stats.ttest_rel(gee.df, gee.nnc).confidence_interval()
    nnc = means.loc[10, "nnc"]
    assert nnc.behind + np.array([-1, 1]) * nnc.behind_half_width_95 == pytest.approx(interval)
    served = frame.query("snr_db == 0 and scheme == 'df' and feasible")
    assert 0 < len(served) < 12
    assert means.p_relay[0, "df"] == pytest.approx(served.p_relay.mean())


@pytest.mark.parametrize(
    ("df", "nnc", "bound", "among_best"),
    [
        ([2, 3, 9], [1.9, 2.9, 8.9], 1.001, [True, False]),  # only the pairing separates them
        ([2, 3, 9], [2.5, 2, 8.9], 1.001, [True, True]),
        ([2, 3, 9], [1.9, 2.9, 8.9], 1.1, [True, True]),
        ([0, 0, 9], [0, 0, 0], 1.001, [True, False]),
        ([0, 0, 0], [0, 0, 0], 1.001, [False, False]),
    ],
)
def test_a_scheme_is_beaten_only_beyond_the_interval_and_its_bound(df, nnc, bound, among_best):
    gee = np.ravel([df, nnc], "F").astype(float)
    rows = {"gee": gee, "upper_bound": gee * bound, "converged": True, "feasible": gee > 0}
    optima = Table(rows | dict.fromkeys(("p_drawn", *RATES, *POWERS), 1))
    means = average(
        [[optima]],
        config().asymmetric["mine"].solvers,
        [0],
        CATALOG.pick(["df", "nnc"]),
        EACH_CHANNEL,
        None,
    )
    assert means.among_best.tolist() == among_best


@pytest.mark.parametrize(
    ("df", "nnc"),
    [
        ([5.1, 4.3, 6.2, 3.9], [5.0, 4.1, 5.9, 3.8]),
        ([0, 0, 5.1, 4.3, 6.2, 3.9], [0, 0, 4.9, 4.1, 6.0, 3.7]),  # outages of both
        ([5.1, 4.3, 6.2, 3.9], [5.2, 4.1, 5.9, 3.8]),
    ],
)
def test_a_lead_is_stated_with_the_interval_that_decides_it(df, nnc):
    gee = np.ravel([df, nnc], "F")
    rows = {"gee": gee, "upper_bound": gee, "converged": True, "feasible": gee > 0}
    optima = Table(rows | dict.fromkeys(("p_drawn", *RATES, *POWERS), 1))
    means = average(
        [[optima]],
        config().asymmetric["mine"].solvers,
        [0],
        CATALOG.pick(["df", "nnc"]),
        EACH_CHANNEL,
        4e7,
    )
    low, high = 40 * np.array(stats.ttest_rel(df, nnc).confidence_interval())
    winner, _, lead, _ = cells(Verdict.of(means, CATALOG))
    if low < 0:
        assert (winner, lead) == ("too close to call: DF against NNC", "")
        return
    stated = re.fullmatch(r"(\S+) % \((\S+) ± (\S+) Mbit/J\) over NNC", lead).groups()
    expected = 100 * (np.mean(df) / np.mean(nnc) - 1), (high + low) / 2, (high - low) / 2
    assert list(map(float, stated)) == pytest.approx(expected, rel=0.02)
