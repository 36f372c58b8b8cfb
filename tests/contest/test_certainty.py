"""Intervals of channels that are alike or too few, against the spread of many repeats."""

import numpy as np
import pytest
from scipy import signal, stats
from street import answered, configured, solved, street

import mwrc
from mwrc.contest.summary import interval_of_share, summarise
from mwrc.model.catalog import CATALOG
from mwrc.model.correlation import correlation_length
from mwrc.model.horizons import EACH_CHANNEL


def log_of(random, rows, correlation):
    """Gains whose levels in dB have this correlation between neighbouring rows."""
    noise = random.standard_normal((rows + 200, 3)) * np.sqrt(1 - correlation**2)
    return 10 ** (0.4 * signal.lfilter([1], [1, -correlation], noise, axis=0)[200:])


def rate_of(gains):
    return np.log2(1 + 10 * gains).mean(axis=-1, keepdims=True)


@pytest.mark.slow
@pytest.mark.parametrize("correlation", [0, 0.5, 0.9])
def test_the_interval_of_a_log_covers_the_truth(correlation):
    random = np.random.default_rng(0)
    truth, covered = rate_of(log_of(random, 400_000, 0)).mean(), []
    for _ in range(300):
        gains = log_of(random, 200, correlation)
        run = {"gee": rate_of(gains), "correlation_length": correlation_length(gains)}
        summary = summarise([run], CATALOG.pick(["df"]), 0, EACH_CHANNEL)
        covered.append(abs(summary.gee - truth) <= summary.gee_half_width_95)
    assert 0.9 <= np.mean(covered) <= 0.99


def test_independent_rows_are_seldom_taken_for_a_log():
    random = np.random.default_rng(1)
    lengths = [correlation_length(random.exponential(size=(100, 3))) for _ in range(300)]
    assert np.mean(np.array(lengths) > 1) < 0.06
    assert correlation_length(np.ones((1, 6))) == correlation_length(np.zeros((9, 6))) == 1


def test_a_study_its_sweep_and_its_frame_allow_for_a_log(tmp_path):
    gains = 1e-9 * log_of(np.random.default_rng(2), 200, 0.9)
    np.savetxt(tmp_path / "log.csv", gains, delimiter=",", header="a,b,c", comments="")
    file = {"file": str(tmp_path / "log.csv"), "uplink": ["a", "b", "c"], "values": "power_gain"}
    keys = {"channels": file}
    keys |= {"link": {"frequency": None}, "schemes": "tdma", "min_rate": None}
    optima, _, means = solved(street(**keys))
    as_if_independent = stats.sem(optima.gee) * stats.t.ppf(0.975, 199)
    assert means.gee_half_width_95 > 3 * as_if_independent
    assert "So the intervals count the 200 as" in answered(**keys).text

    layer = {"asymmetric": {"mine": {"extends": "street", **keys}}}
    config = configured(**layer, sweeps={"one": {"study": "mine", "vary": {"psi": 16}}})
    assert (
        mwrc.solve_sweep(config.sweeps["one"]).independent_channels[0] == means.independent_channels
    )
    ax = mwrc.plot_study(mwrc.solve_study(street(**keys)))
    low, high = ax.lines[0].get_ydata()
    assert (high - low) / (high + low) == pytest.approx(means.gee_half_width_95 / means.gee)


def test_a_result_that_rests_on_a_few_rare_draws_says_so_and_gives_no_interval():
    shadows = {"shadowing_db": 8, "draws": 100}
    keys = {"channels": shadows, "long_term": True, "schemes": ["df", "tdma"]}
    keys |= {"relay": {"on_mains": True}, "min_rate": "1 Mbit/s"}
    rare, usual = (answered(**keys, sleep_share=share).text for share in (1e-4, 1))
    assert "WARNING: The draws are too few." in rare and "±" not in rare
    assert "too few" not in usual
    assert "cannot wait out shadowing" in usual


@pytest.mark.parametrize(("failures", "count"), [(0, 50), (1, 200), (30, 60), (9, 9)])
def test_the_interval_of_an_outage_is_wilsons(failures, count):
    expected = stats.binomtest(failures, count).proportion_ci(method="wilson")
    assert interval_of_share(failures / count, count) == pytest.approx(tuple(expected), abs=1e-7)
