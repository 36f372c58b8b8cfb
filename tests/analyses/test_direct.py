"""The baseline without the relay, against formulas written out here."""

from dataclasses import replace

import numpy as np
import pytest
import yaml
from projects import ROOT
from scipy.optimize import minimize
from scipy.special import lambertw
from street import answered, looked_at, solved, street

import mwrc

PLACES = np.array([[0, 20], [-50, 0], [120, 0]])
APART = np.array([np.hypot(50, 20), 170, np.hypot(120, 20)])  # 1 to 2, 2 to 3, 3 to 1
GAINS = (299_792_458 / (4 * np.pi * 28e9 * APART)) ** 2
NOISE, PHI, BANDWIDTH = 1.380649e-23 * 290 * 400e6 * 10**0.7, 1 / 0.062, 400e6
USER = 0.058 + 0.346 + 2 * 0.406 + 2 * 0.4 + 0.3  # of the paper's board, with one decoder


def placed(text="", **changes):
    own = yaml.safe_load(f"{{{text}}}") | changes
    channels = {"distances": None, "positions": PLACES.tolist(), **own.pop("channels", {})}
    return {"schemes": ["df", "direct"], "channels": channels} | own


def optimum(text="", **changes):
    return solved(street(**placed(text, **changes)))[0].where(scheme="direct")


@pytest.mark.parametrize("snr_db", [None, 80])
def test_without_floors_it_is_the_closed_form_of_the_best_link(snr_db):
    axis = {"p_user_max": None, "p_relay_max": None, "snr_db": snr_db} if snr_db else {}
    best = optimum(min_rate=None, rtol=1e-7, **axis or {"p_user_max": "100 W"})
    slope = GAINS[0] / NOISE
    limit = 10 ** (snr_db / 10) * NOISE / (GAINS[0] * APART[0] ** 2) if snr_db else 100
    ratio = slope * 3 * USER / PHI - 1
    power = min((ratio / lambertw(ratio / np.e).real - 1) / slope, limit)
    expected = np.log2(1 + slope * power) / (PHI * power + 3 * USER)
    assert best.gee == pytest.approx([expected], rel=1e-6)
    assert best.p_user_1 == pytest.approx([power], rel=1e-2)
    assert best.p_relay == best.p_sending_relay == best.p_drawn_relay == 0


@pytest.mark.parametrize("duplex", ["duplex: half", "cancellation_db: 60"])
def test_with_real_radios_and_floors_it_matches_a_general_solver(duplex):
    noise, floors = np.array([4e-12, 1e-12, 2e-12]), np.array([0.5, 0.1, 0.3])
    best = optimum(
        f"{duplex}, evm: 8 %, snr_gap_db: 2, sleep_share: 0.2, decoder_energy: 100 pJ/bit, "
        "hardware: {adc_bits: 3, dac_bits: 4, canceller: 1 W}, p_user_max: 1 W, rtol: 1e-5, "
        "relay: {evm: 30 %, hardware: {adc_bits: 1}}, "
        "channels: {direct_loss_db: 3, absorption_db_per_km: 10}",
        noise_user=noise.tolist(),
        min_rate=floors.tolist(),
    )
    clean = (1 - 0.03454) * (1 - 0.009497) / (1 + 0.08**2)
    gains = GAINS * 10 ** (-(3 + APART / 100) / 10)

    def rates(x):
        received = gains * x[3:]
        sinr = clean * received / (noise[[1, 2, 0]] + (1 - clean) * received)
        return x[:3] * np.log2(1 + sinr / 10**0.2)

    def gee(x):
        decoding = 100e-12 * BANDWIDTH * rates(x).sum()
        return rates(x).sum() / (PHI * x[:3] @ x[3:] + USER * (1 + 2 * 0.2) + decoding)

    constraints = [
        {"type": "eq", "fun": lambda x: x[:3].sum() - 1},
        {"type": "ineq", "fun": lambda x: rates(x) - floors},
    ]
    start = np.full(6, 1 / 3)
    found = minimize(
        lambda x: -gee(x), start, bounds=[(0, 1)] * 6, constraints=constraints, tol=1e-11
    )
    assert best.gee == pytest.approx([gee(found.x)], rel=1e-4)
    by_user = best.p_drawn_1 + best.p_drawn_2 + best.p_drawn_3
    assert by_user == pytest.approx(best.p_drawn)


def test_it_changes_no_other_scheme_and_may_beat_the_bound():
    keys = placed("time_sharing: false, min_rate: 30 Mbit/s, sleep_share: 0.1")
    keys |= {"release_idle_receivers": True}
    without, beside = (
        solved(street(**keys | {"schemes": ["outer", "df", *more]}))[0] for more in ([], ["direct"])
    )
    assert beside.gee[:2].tolist() == without.gee.tolist()
    said = " ".join(answered(**placed(schemes=["outer", "df", "direct"])).sentences)
    assert "The relaying schemes ignore the direct links." in said
    assert "so it does not hold for Direct." in said


def test_it_works_where_the_relay_does_not():
    means = solved(street(**placed("p_relay_max: 0, min_rate: 10 Mbit/s")))[2]
    assert means.can_send_1.tolist() == [0, 1]
    assert means.scheme[means.among_best].tolist() == ["direct"]


def test_the_closer_look_has_no_relay_and_follows_the_gains():
    keys = "hardware: {canceller: 1 W}, min_rate: 10 Mbit/s"
    _, found = looked_at(**placed(keys))
    budget = found["budget"].where(scheme="direct")
    parts = dict(zip(budget.part, budget.p_drawn, strict=True))
    assert parts["relay"] == parts["canceller"] == 0
    assert parts["adc"] == pytest.approx(6 * 0.406)
    assert found["ranking"].where(scheme="direct", part="canceller").relative_gain == 0
    assert not found["schedule"].where(scheme="direct").p_relay.any()
    rows = found["what_if"].where(scheme="direct")
    higher = optimum(keys, link={"antenna_gain_db": 3})
    assert rows.where(change="every gain 3 dB higher").gee == pytest.approx(higher.gee, rel=2e-3)
    assert rows.where(change="half duplex").gee == rows.where(change="as given").gee


def test_alone_it_needs_no_circuits_of_another_scheme():
    keys = placed("schemes: direct, p_circuit: {direct: 3 W}, min_rate: null")
    answer = answered(**keys)
    assert answer.sentences[0].startswith("Direct, which has no rival here")
    assert answer.detail("links")["Distance (m)"][0] == "20"


def test_given_powers_are_scored_over_the_direct_link():
    study = street(**placed("duplex: half, min_rate: null"))
    powers = {"p_user": [[0, 0.1, 0], [0, 0, 0]], "p_relay": 0}
    point = mwrc.evaluate(study.network("direct"), "direct", **powers, **study.options)
    assert point.rates[0, 0] == pytest.approx([0, np.log2(1 + 0.1 * GAINS[1] / NOISE), 0])
    assert point.p_drawn[0] == pytest.approx([0.1 * PHI + 3 * USER, 3 * USER])


def test_the_library_takes_it_only_with_its_own_network():
    study = street(**placed("duplex: half, min_rate: 10 Mbit/s"))
    network = study.network("direct")
    assert network.uplink_gain[0, 0] / GAINS == pytest.approx(1)
    assert network.uplink_snr[0, 0] == pytest.approx(GAINS * 10**-0.7 / NOISE)
    best = mwrc.maximize_gee(network, "direct", **study.options)
    assert best.gee == solved(study)[0].where(scheme="direct").gee
    with pytest.raises(ValueError, match="'direct' needs the links between the users"):
        mwrc.maximize_gee(study.network("df"), "direct")
    with pytest.raises(ValueError, match="'df' needs a relay"):
        mwrc.maximize_rate(network, "df")
    with pytest.raises(ValueError, match="p_relay_max must be 0 without a relay"):
        replace(network, p_relay_max=1)


def test_the_answer_tries_stronger_direct_links():
    config = mwrc.load_config(ROOT / "config/examples/placed_relay.yaml")
    rows = mwrc.answer(config.asymmetric["placed_relay"]).what_if.set_index(["change", "scheme"])
    gain = rows.gee["the direct links 3 dB higher"] / rows.gee["as given"]
    assert gain.pop("direct") > 1.1
    assert (gain == 1).all()


@pytest.mark.parametrize("lna", ["18 mW", "17.3 mW", "0.1 W", "33 mW"])
@pytest.mark.parametrize("more", ["duplex: half", "relay: {on_mains: true}", "long_term: true"])
def test_perfect_sleep_is_the_limit_of_good_sleep_however_the_parts_round(lna, more):
    keys = f"{more}, hardware: {{lna: {lna}}}, min_rate: 10 Mbit/s"
    keys += ", channels: {fading: rayleigh, draws: 3}"
    perfect, good = (solved(street(**placed(keys, sleep_share=share)))[0] for share in (0, 1e-7))
    assert perfect.converged.all()
    assert perfect.gee == pytest.approx(good.gee, rel=2e-3)


def test_typed_savings_that_add_up_to_the_circuits_are_refused_however_they_round():
    for savings in ([0.7, 0.2, 0.1], [0.1, 0.2, 0.7]):
        with pytest.raises(ValueError, match="no circuit power"):
            street(p_circuit=1, p_saved_when_silent=savings)
