"""Users' scenarios, sweeps and studies, each against an answer found outside the workflow."""

import re

import numpy as np
import oracles
import pandas as pd
import pytest
from projects import ROOT
from scipy import stats

import mwrc

pytestmark = pytest.mark.slow
COLUMNS = [f"{hop}_gain_{user}" for hop in ("uplink", "downlink") for user in (1, 2, 3)]
UNIT = {"noise_user": 1, "noise_relay": 1, "phi": 3, "psi": 1, "p_circuit": 1}


def test_a_scenario_with_unequal_noises_and_limits(fresh):
    text = """
    scenarios:
      mine:
        extends: unit_noise
        noise_user: 0.5 W
        noise_relay: 2 W
        p_relay_max: 0.2 W
        snr_db: [-10, 10]
        schemes: [nnc]
        methods: [alternating]
    """
    figures = [f"results/figures/{kind}_mine.png" for kind in ("gee", "power_budget")]
    fresh.run(*figures, *fresh.overlay(text))
    case = UNIT | {"noise_user": 0.5, "noise_relay": 2, "p_relay_max": 0.2}
    expected = [oracles.best_gee("nnc", case | {"p_user_max": limit}) for limit in (0.2, 20)]
    np.testing.assert_allclose(fresh.read("gee/mine/nnc.alternating").gee, expected, rtol=1e-6)


def test_a_sweep_has_the_winners_of_a_search_whatever_its_chunks(fresh):
    text = """
    sweeps:
      map:
        scenario: unit_noise
        chunk_size: %d
        vary:
          p_circuit: {start: 0.1, stop: 10, num: 3, spacing: log}
          noise: [1e-5, 1]
        fixed: {snr_db: 40}
      lone:
        scenario: unit_noise
        schemes: [outer, df]
        vary: {phi: [3, 6], psi: 1}
      cube:
        scenario: unit_noise
        vary: {phi: [3, 6], psi: [0, 1], snr_db: [0, 30]}
    """
    targets = [f"results/figures/sweep_{name}.png" for name in ("map", "lone", "cube")]
    fresh.run(*targets, *fresh.overlay(text % 4))
    assert "its GEE" in (fresh.results / "captions/sweep_lone.txt").read_text("utf-8")
    points = fresh.read("sweeps/map")
    assert points.p_circuit.tolist() == [0.1, 1, 10] * 2
    assert points.winner.nunique() > 1
    for point in points.itertuples():
        case = UNIT | dict.fromkeys(("noise_user", "noise_relay"), point.noise)
        case |= dict.fromkeys(("p_user_max", "p_relay_max"), 1e4 * point.noise)
        case["p_circuit"] = point.p_circuit
        ranked = sorted((oracles.best_gee(s, case), s) for s in oracles.SCHEMES[1:])
        assert point.winner == ranked[-1][1]
        assert point.margin == pytest.approx(ranked[-1][0] / ranked[-2][0] - 1)
    chunked = fresh.digests()
    fresh.run(*targets, *fresh.overlay(text % 1000))
    assert fresh.digests() == chunked


def test_the_ranking_is_the_gain_of_halving_a_component(paper, built):
    ranking = paper.read("power/board_to_board/ranking").set_index(["scheme", "part"])
    built.edit("adc: 406 mW", "adc: 203 mW")
    built.run("results/data/gee/board_to_board/nnc.exact.parquet")
    before, after = (p.read("gee/board_to_board/nnc.exact").gee.iloc[-1] for p in (paper, built))
    assert ranking.relative_gain["nnc", "adc"] == pytest.approx(after / before - 1)


def test_a_study_follows_its_file_and_not_its_chunks(fresh):
    text = """
    asymmetric:
      mine:
        channels: my gains.csv
        noise: 1
        phi: [2, 3, 4]
        psi: 0
        p_circuit: 1
        snr_db: [0, 10]
        schemes: [nnc, af_best]
        chunk_size: %d
    """
    gains = pd.DataFrame(np.random.default_rng(0).exponential(size=(5, 6)), columns=COLUMNS)
    gains.to_csv(fresh.folder / "my gains.csv", index=False)
    target = "results/data/asymmetric/mine/means.parquet"
    fresh.run(target, *fresh.overlay(text % 3))
    network = mwrc.AsymmetricNetwork(
        uplink_gain=gains[COLUMNS[:3]],
        downlink_gain=gains[COLUMNS[3:]],
        p_user_max=10,
        p_relay_max=10,
        phi=[2, 3, 4],
        psi=0,
    )
    expected = mwrc.maximize_gee(network, "af_best")
    chosen = "scheme == 'af_best' and snr_db == 10"
    instances = fresh.read("asymmetric/mine/optima.global").query(chosen)
    np.testing.assert_allclose(instances.gee, expected.gee)
    np.testing.assert_allclose(instances.p_user_2, expected.p_user[:, 1])
    mean = fresh.read("asymmetric/mine/means").query(chosen).iloc[0]
    interval = stats.ttest_1samp(expected.gee, 0).confidence_interval()
    assert mean.gee + np.array([-1, 1]) * mean.gee_half_width_95 == pytest.approx(interval)
    assert mean.share_3 == pytest.approx(expected.rates[:, 2].sum() / expected.rates.sum())

    chunked = fresh.digests()
    options = fresh.overlay(text % 1000)
    fresh.run(target, "--cores", "1", *options)
    assert fresh.digests() == chunked
    gains.to_csv(fresh.folder / "my gains.csv", sep=";", decimal=",", encoding="utf-16")
    assert fresh.rebuild(target, *options) == set()
    (2 * gains).to_csv(fresh.folder / "my gains.csv")
    assert fresh.rebuild(target, *options) == set(chunked)


def test_draws_have_the_distribution_and_the_path_loss_asked_for(fresh):
    text = """
    asymmetric:
      three_boards:
        channels: {draws: 4000, k_factor_db: 3, reciprocal: false}
    """
    fresh.run("results/data/asymmetric/three_boards/channels.parquet", *fresh.overlay(text))
    gains, k = fresh.read("asymmetric/three_boards/channels"), 10**0.3
    for column, distance in zip(COLUMNS, [7, 10, 15] * 2, strict=True):
        fading = gains[column] / (10**-6.58 * (10 / distance) ** 2)
        assert stats.kstest(fading * 2 * (1 + k), stats.ncx2(2, 2 * k).cdf).pvalue > 1e-3
    assert abs(gains.uplink_gain_1.corr(gains.downlink_gain_1)) < 0.1


def test_one_typed_channel_at_fixed_limits(fresh):
    text = """
    asymmetric:
      mine:
        channels: {uplink_gain_db: [-60, -70, -80], downlink_gain: [1e-6, 1e-7, 0]}
        noise: -70 dBm
        p_circuit: 0.5 W
        p_user_max: [10 mW, 20 mW, 0]
        p_relay_max: 1 W
        methods: [global, alternating]
    """
    figures = [
        f"results/figures/study_mine_{kind}.png" for kind in ("gee", "shares", "alternating")
    ]
    fresh.run(*figures, *fresh.overlay(text))
    network = mwrc.AsymmetricNetwork(
        uplink_gain=[1e-6, 1e-7, 1e-8],
        downlink_gain=[1e-6, 1e-7, 0],
        noise_user=1e-10,
        noise_relay=1e-10,
        p_circuit=0.5,
        p_user_max=[0.01, 0.02, 0],
        p_relay_max=1,
    )
    for row in fresh.read("asymmetric/mine/optima.global").itertuples():
        assert row.gee == pytest.approx(mwrc.maximize_gee(network, row.scheme).gee, rel=1e-3)


def test_the_documented_record_alone_adds_a_scheme_up_to_its_page(fresh):
    recipes = (ROOT / "docs/architecture.md").read_text("utf-8")
    record = re.search(r"```python\n(Scheme.*?)```", recipes, re.S)[1]
    fresh.edit("    ]\n)\nSCENARIO", f"{record}])\nSCENARIO", "mwrc/model/catalog.py")
    text = """
    asymmetric:
      ours:
        scenario: board_to_board
        channels: {uplink_gain_db: -65.8}
        snr_db: 10
        release_idle_receivers: true
        schemes: [af_ian, mine]
    """
    assert "My scheme is the most efficient" in fresh.run("ours", *fresh.overlay(text))
    assert "My scheme is the most efficient" in (fresh.results / "pages/ours.html").read_text(
        "utf-8"
    )
    best = fresh.read("asymmetric/ours/optima.global").set_index("scheme").loc["mine"]
    limit = 10 * 1.380649e-23 * 323 * 25e9 / 10**-6.58
    powers = best[["p_user_1", "p_user_2", "p_user_3"]].to_numpy(float)
    x, y = 10 * powers / limit, 10 * best.p_relay / limit
    rate = sum(oracles.capacity(own / (1 + (1 + x.sum()) / y)) for own in x)
    assert best.gee == pytest.approx(rate / (7.352 + (powers.sum() + best.p_relay) / 0.062))
