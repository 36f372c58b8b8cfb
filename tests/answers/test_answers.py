"""A study's answer, against solves of networks that are written out by hand."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from street import answered, configured, looked_at, solved, street

import mwrc
from mwrc.analyses.sample import MOST_CHANNELS

NOISE = 1.380649e-23 * 290 * 400e6 * 10**0.7
GAINS = (299_792_458 / (4 * np.pi * 28e9 * np.array([20, 50, 120]))) ** 2
CIRCUITS = {"df": 10.764, "af_ian": 7.352, "tdma": 9.264}
FEW = {"schemes": list(CIRCUITS)}


def by_hand(scheme, gains=GAINS, time_sharing=True, **changes):
    fields = {"noise_user": NOISE, "noise_relay": NOISE, "phi": 1 / 0.062, "psi": 1 / 0.062}
    fields |= {"p_user_max": 10**-0.7, "p_relay_max": 1, "p_circuit": CIRCUITS[scheme]}
    fields |= {"uplink_gain": gains, "downlink_gain": gains, "min_rate": 0.5} | changes
    options = {"time_sharing": time_sharing, "release_idle_receivers": True}
    return mwrc.maximize_gee(mwrc.AsymmetricNetwork(**fields), scheme, **options)


def test_the_street_has_its_answer():
    answer = answered()
    rows = pd.read_csv(io.StringIO(answer.csv), index_col="scheme")
    expected = dict(df=74.2, af_best=70.3, af_ian=68, af_snd=65.5, tdma=61.1, nnc=52.6)  # noqa: C408
    assert (rows.gee_bit_per_joule / 1e6).to_dict() == pytest.approx(expected, rel=2e-3)
    assert re.match(
        r"mine: DF is the most efficient of 6 schemes, with 74\.\d Mbit/J\. "
        r"It leads AF \(best decoders\) by 5\.\d %\. Scheme",
        answer.text,
    )
    assert re.search(
        r"put AF \(best decoders\) ahead: .*time_sharing false, except in", answer.text
    )
    assert "This would put TDMA ahead: cancellation_db 100 dB (now perfect)" in answer.text
    watts = 10 ** (rows.filter(regex="p_(user|relay).*_dbm").loc["df"] / 10 - 3)
    bits = rows.filter(like="rate_").loc["df"].sum()
    assert bits / (watts.sum() / 0.062 + 10.764) == pytest.approx(74.2e6, rel=2e-3)
    columns = answer.detail("links")
    assert columns["Uplink gain (dB)"] == ["−87.4", "−95.4", "−103.0", ""]
    assert columns["Uplink SNR (dB)"] == ["16.5", "8.6", "1.0", ""]
    assert columns["Must cancel (dB)"] == ["114.0", "114.0", "114.0", "121.0"]
    assert ("hardware.adc", "406 mW", "scenario board_to_board") in inherited_in(answer)
    assert "Distance to the relay (m) 20 50 120 SNR to the relay (dB) 16.5 8.6 1.0" in answer.text


def inherited_in(answer):
    return list(zip(*answer.detail("inherited").values(), strict=True))


@pytest.mark.parametrize(
    ("change", "fields"),
    [
        ("as given", {}),
        ("every gain 3 dB lower", {"gains": GAINS / 10**0.3}),
        ("every gain 3 dB higher", {"gains": GAINS * 10**0.3}),
        ("the floors doubled", {"min_rate": 1}),
        ("time sharing off", {"time_sharing": False}),
        ("idle chains at 10 %", {"p_saved_when_silent": 0.9 * 2.916}),
    ],
)
def test_each_change_is_the_one_that_it_names(change, fields):
    row = looked_at(schemes="df")[1]["what_if"].where(change=change)
    best = by_hand("df", **fields)
    assert (row.gee, row.outage) == (pytest.approx(best.gee, rel=2e-3), 1 - best.feasible)


def test_the_node_table_has_the_networks_own_snrs(monkeypatch):
    before = answered(schemes="df").found.nodes
    for name in ("uplink_snr", "downlink_snr"):
        plain = getattr(mwrc.AsymmetricNetwork, name).fget
        tenfold = property(lambda network, plain=plain: 10 * plain(network))
        monkeypatch.setattr(mwrc.AsymmetricNetwork, name, tenfold)
    after = answered(schemes="df").found.nodes
    for name in ("uplink_snr_db", "downlink_snr_db"):
        assert after[name][:3] == pytest.approx(before[name][:3] + 10)


def test_only_changes_that_apply_are_tried():
    changes = looked_at(schemes="df", min_rate=None, p_circuit=3)[1]["what_if"].change
    assert changes.tolist() == [
        "as given",
        "every gain 3 dB lower",
        "every gain 3 dB higher",
        "half duplex",
        "100 dB of cancellation",
    ]


def test_the_ranking_is_on_the_studys_own_channel():
    gains = looked_at(schemes="df")[1]["ranking"].groups("part")
    halved = {"adc": {"p_circuit": 10.764 - 4 * 0.406}, "amplifier": {"phi": 0.5 / 0.062}}
    halved["amplifier"]["psi"] = 0.5 / 0.062
    for part, fields in halved.items():
        expected = by_hand("df", **fields).gee / by_hand("df").gee - 1
        assert gains[part].relative_gain == pytest.approx(expected, abs=3e-3)


def test_halving_the_decoders_halves_their_energy_per_bit_too():
    gains = looked_at(schemes="df", decoder_energy="10 nJ/bit")[1]["ranking"]
    before = by_hand("df", p_per_decoded_rate=4).gee
    after = by_hand("df", p_per_decoded_rate=2, p_circuit=10.764 - 9 * 0.15).gee
    assert gains.where(part="decoder").relative_gain == pytest.approx(after / before - 1, abs=4e-3)


def test_the_budget_of_tdma_has_two_chains_asleep_and_two_decoders_at_work():
    study, found = looked_at(schemes="tdma", sleep_share=0.25, decoder_energy="100 pJ/bit")
    drawn = dict(zip(found["budget"].part, found["budget"].p_drawn, strict=True))
    best = solved(study)[0]
    bit_rate = 400e6 * (best.rate_1 + best.rate_2 + best.rate_3)[0]
    awake = 2 + 2 * 0.25
    assert drawn["adc"] == pytest.approx(awake * 0.812)
    assert drawn["decoder"] == pytest.approx(awake * 0.3 + 2 * 1e-10 * bit_rate)
    assert drawn["relay"] == pytest.approx(best.p_relay[0] / 0.062)


def test_the_slots_average_to_the_optima():
    optima, slots, _ = solved(
        street(channels={"fading": "rayleigh", "draws": 3}, min_rate=0.02, **FEW)
    )
    frame, names = pd.DataFrame(slots.columns), ["p_user_1", "rate_3", "p_relay"]
    groups = (
        frame[names].mul(frame.share, axis=0).groupby([frame.channel, frame.scheme], sort=False)
    )
    np.testing.assert_allclose(groups.sum(), pd.DataFrame(optima.columns)[names])
    assert slots.slot.max() > 0


def test_where_nothing_serves_the_floors_the_stated_rate_can_be_served():
    sentence = answered(min_rate="2 Gbit/s", **FEW).sentences[1]
    found = re.fullmatch(r"DF can serve \S+ % of each floor: (\d+) Mbit/s\.", sentence)
    floor = int(found[1]) / 400
    assert by_hand("df", min_rate=floor).feasible
    assert not any(by_hand(scheme, min_rate=1.02 * floor).feasible for scheme in CIRCUITS)


@pytest.mark.parametrize(
    ("min_rate", "words"),
    [(10, "4 Gbit/s"), (["5 Mbit/s", 0.5, "3 Gbit/s"], "5 Mbit/s, 200 Mbit/s and 3 Gbit/s")],
)
def test_floors_that_nothing_serves_are_stated_as_bit_rates(min_rate, words):
    sentence = answered(min_rate=min_rate, schemes="df").sentences[0]
    assert sentence == f"No scheme can serve the floors of {words}."


def test_a_limit_that_an_inherited_axis_sets_is_stated():
    limit = f"{1e3 * 1000 * NOISE / (GAINS[0] * 20**2):.4g} mW"  # 30 dB at the reference distance
    start = "At its top, the SNR axis of scenario board_to_board sets"
    one = answered(p_relay_max=None, schemes="df")
    assert f"{start} p_relay_max to {limit}." in one.sentences
    both = answered(p_user_max=None, p_relay_max=None, schemes="df")
    assert f"{start} p_user_max to {limit} and p_relay_max to {limit}." in both.sentences
    assert start not in answered(p_relay_max=None, snr_db=30, schemes="df").text


def test_where_only_a_handicap_keeps_a_scheme_from_serving_the_answer_says_so():
    answer = answered(schemes="af_ian", min_rate="300 Mbit/s", time_sharing=False)
    assert re.search("No scheme can .* work, with AF-IAN ahead: .*time_sharing true", answer.text)


def test_ideal_parts_that_were_only_assumed_are_listed():
    answer = answered(scenario=None, p_circuit=3, schemes="df")
    inherited = inherited_in(answer)
    assert "Without phi and psi, those amplifiers are taken as lossless." in answer.sentences
    assert ("phi", "1, a lossless amplifier", "the default") in inherited
    assert ("link.antenna_gain_db", "0 dB", "the default") in inherited


def test_schemes_that_coincide_are_too_close_to_call():
    one_sender = {"p_user_max": [1, 0, 0], "min_rate": None, "p_circuit": 1}
    answer = answered(schemes=["af_snd", "af_ian"], **one_sender)
    assert answer.sentences[0] == "It is too close to call."
    assert re.fullmatch("AF-(SND|IAN) cannot be told apart from it.", answer.sentences[2])


def test_along_an_axis_the_answer_says_where_each_scheme_wins():
    equal_users = {"channels": {"distances": 1}, "link": {"gain_db": -60}, "min_rate": None}
    axis = {"p_user_max": None, "p_relay_max": None, "snr_db": [-5, 0, 30, 40]}
    first, *others = answered(schemes=["df", "af_snd"], **equal_users, **axis).sentences
    assert first.startswith("At an SNR limit of 40 dB, AF-SND is the most efficient of 2 schemes")
    assert "Along the SNR axis, DF wins from −5 to 0 dB; AF-SND wins from 30 to 40 dB." in others


def test_the_closer_look_takes_evenly_spread_channels():
    many = {"channels": {"fading": "rayleigh", "draws": 199}, "min_rate": None, "p_circuit": 9}
    study, found = looked_at(schemes="df", **many)
    as_given = found["what_if"].where(change="as given")
    assert as_given.channels == MOST_CHANNELS
    gee = solved(study)[0].gee
    assert as_given.gee == pytest.approx(gee[::2].mean())
    assert gee[found["schedule"].channel[0]] == np.sort(gee[::2])[50]


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("link.frequency", [6e9, 28e9]),
        ("link.antenna_gain_db", [0, 5]),
        ("channels.path_loss_exponent", [1.5, 2]),
        ("channels.k_factor_db", [0, 10]),
        ("sleep_share", [0, 0.5]),
        ("decoder_energy", [1e-9, 4e-9]),
        ("p_saved_when_silent", [0.5, 2]),
        ("p_per_decoded_rate", [0.1, 1]),
    ],
)
def test_each_point_of_a_sweep_is_the_study_with_that_value(key, values):
    base = {"channels": {"fading": "rician", "k_factor_db": 6, "draws": 2}, "schemes": "tdma"}
    base |= {"extends": "street", "min_rate": 0.05}
    sweep = {"study": "mine", "vary": {key: values}}
    config = configured(asymmetric={"mine": base}, sweeps={"mine": sweep})
    points = mwrc.solve_sweep(config.sweeps["mine"])
    part, _, name = key.rpartition(".")
    for value, gee in zip(values, points.gee, strict=True):
        change = {part: base.get(part, {}) | {name: value}} if part else {name: value}
        assert gee == pytest.approx(solved(street(**base | change))[2].gee[0], rel=2e-3)
    assert abs(points.gee[0] / points.gee[1] - 1) > 0.01


def test_nothing_is_said_of_what_the_study_does_not_have():
    text = answered(schemes=["af_ian", "tdma"], snr_gap_db=1, min_rate=None, time_sharing=None).text
    assert not re.search("outage|Outage|DF|NNC|SND|GEE", text)
    assumed = text.partition("it could matter here: - ")[2].split(" - ")
    assert [words.split()[1] for words in assumed] == ["users", "amplifiers", "compared"]
    assert "AF-IAN: amplify, interference as noise" in text


def test_beside_mean_rates_is_the_share_of_channels_that_starve_a_user():
    keys = {"channels": {"fading": "rayleigh", "draws": 8}, "min_rate": None, "schemes": "df"}
    optima = solved(street(**keys))[0]
    rates = np.array([optima.rate_1, optima.rate_2, optima.rate_3])
    starved = 100 * np.mean(rates.min(axis=0) < 0.01 * rates.sum(axis=0))
    columns = {own.title: own.cells for own in answered(**keys).words.blocks[1].table}
    assert float(columns["Starved"][0]) == starved > 0


def test_the_pages_larger_changes_tell_estimates_from_what_is_confirmed():
    keys = {"channels": {"fading": "rayleigh", "draws": 150}, "min_rate": None}
    keys |= {"schemes": ["df", "tdma"]}
    answer = answered(**keys)
    assert "their numbers are estimates" in answer.words.details["what_if"][0].sentences[1]
    table = answer.detail("what_if")
    on_all = dict(zip(table["With"], table["Ahead on all 150"], strict=True))
    means = solved(street(**keys, duplex="half"))[2]
    assert on_all["duplex half"].lower() == means.scheme[means.gee.argmax()]
