"""Studies of real radios, against networks and powers that are written out by hand."""

import io

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from projects import DEFAULT_CONFIG, ROOT
from street import answered, configured, looked_at, solved, street

import mwrc
from mwrc.settings.load import load_layers
from mwrc.user_input import InputError
from mwrc.wording.radios import CHAINS_NEVER_SLEEP, describe_left_out

FIVE = ["df", "nnc", "af_snd", "af_ian", "tdma"]
BOARD = {"scenario": "board_to_board", "channels": {"uplink_gain_db": -65.8}, "snr_db": 30}
BOARD |= {"min_rate": "10 Gbit/s", "time_sharing": True, "schemes": FIVE}
ENERGY = "adc_energy: 253.75 fJ/step"
TRANSMITTER, RECEIVER = 0.058 + 0.8, 0.346 + 0.812  # the paper's chains, in W


def keys(text):
    return yaml.load(f"{{{text}}}", Loader=yaml.BaseLoader)


def system(text, scheme="df"):
    return street(**keys(text)).systems[scheme]


def swept(vary, study=""):
    layer = {
        "asymmetric": {"mine": {"extends": "street", "schemes": ["df", "af_snd"]} | keys(study)}
    }
    return configured(**layer, sweeps={"mine": {"study": "mine", "vary": keys(vary)}})


# These come from a local search that was written apart from mwrc. 0 is no way to meet the floors.
@pytest.mark.parametrize(
    ("text", "mbit_per_joule"),
    [
        ("", [74.20, 52.57, 65.47, 67.95, 61.07]),
        ("cancellation_db: 110", [67.44, 39.78, 54.76, 58.46, 58.63]),
        ("cancellation_db: 100", [43.73, 0, 0, 0, 45.53]),
        ("cancellation_db: 90", [0, 0, 0, 0, 0]),
        ("duplex: half", [45.88, 0, 36.39, 0, 0]),
        ("duplex: half, sleep_share: 10 %", [68.31, 0, 50.61, 0, 0]),
        ("evm: 8 %, snr_gap_db: 2", [55.97, 31.62, 44.35, 36.04, 38.00]),
    ],
)
def test_the_street_with_real_radios(text, mbit_per_joule):
    optima = mwrc.solve_study(street(schemes=FIVE, rtol=1e-5, **keys(text)))
    assert optima.converged.all()
    assert (optima.gee_bit_per_joule / 1e6).tolist() == pytest.approx(mbit_per_joule, abs=0.012)


@pytest.mark.parametrize(
    ("text", "gbit_per_joule"),
    [
        ("", [15.69, 18.86, 20.75, 16.60, 16.00]),
        ("cancellation_db: 80", [12.77, 12.44, 13.53, 13.57, 13.45]),
        ("cancellation_db: 70", [9.23, 7.88, 9.12, 10.01, 10.47]),
        ("duplex: half", [9.64, 10.92, 10.52, 8.21, 9.10]),
        ("duplex: half, sleep_share: 10 %", [19.16, 17.83, 17.87, 19.51, 21.09]),
        (f"hardware: {{{ENERGY}, adc_bits: 4}}", [15.74, 18.72, 21.91, 18.53, 17.44]),
        (f"hardware: {{{ENERGY}, adc_bits: 5}}", [16.52, 19.91, 22.38, 18.41, 17.62]),
        (f"hardware: {{{ENERGY}, adc_bits: 6}}", [15.24, 18.33, 20.46, 16.41, 15.69]),
    ],
)
def test_the_board_with_real_radios(text, gbit_per_joule):
    study = configured(asymmetric={"mine": BOARD | {"rtol": 1e-5} | keys(text)}).asymmetric["mine"]
    found = mwrc.solve_study(study).gee_bit_per_joule / 1e9
    assert found.tolist() == pytest.approx(gbit_per_joule, abs=0.008)


def test_the_board_peaks_at_five_bits():
    layer = {"sweeps": {"resolution": {"vary": {"hardware.adc_bits": list(range(1, 10))}}}}
    config = load_layers([DEFAULT_CONFIG, ROOT / "config/examples/radio_map.yaml"], layer)
    points = mwrc.solve_sweep(config.sweeps["resolution"])
    assert points["hardware.adc_bits"][points.gee.idxmax()] == 5


def test_each_hop_has_the_distortions_along_it():
    text = "evm: -20 dB, hardware: {adc_bits: 2, dac_bits: 3}"
    text += ", relay: {evm: 20 %, hardware: {adc_bits: 4.5, dac_bits: 6}}"
    at_relay = 1 - (0.009497 * 0.002499) ** 0.5, 1 - np.pi * 3**0.5 / 2 / 4**6
    of_users = (1 - 0.03454) / 1.01, (1 - 0.1175) / 1.04
    for scheme, more, has_converters in (
        ("df", "", True),
        ("af_ian", "", False),
        ("af_ian", ", duplex: half", True),
    ):
        own = system(text + more, scheme)
        passed = np.multiply(of_users, at_relay if has_converters else 1)
        assert (own.uplink_distortion, own.downlink_distortion) == pytest.approx(1 - passed)


def test_the_relay_has_its_own_noise_cancellation_and_parts():
    relay = "noise_figure_db: 4, cancellation_db: 120, hardware: {pa_efficiency: 50 %, adc: 0}"
    own = system(f"cancellation_db: 90, snr_gap_db: 3, relay: {{{relay}}}")
    assert own.noise_user / own.noise_relay == pytest.approx(10**0.3) == own.snr_gap
    interference = own.self_interference_user, own.self_interference_relay
    assert interference == pytest.approx((1e-9, 1e-12), abs=0)
    assert (own.phi, own.psi, own.p_circuit) == pytest.approx((1 / 0.062, 2, 10.764 - 0.812))


def test_an_energy_per_step_replaces_a_power_and_a_power_replaces_it():
    energy = "adc_bits: 8, adc_energy: 50 fJ/step"
    without = 10.764 - 8 * 0.406
    assert system(f"hardware: {{{energy}}}").p_circuit == pytest.approx(without + 8 * 0.00512)
    own_relay = system(f"hardware: {{{energy}}}, relay: {{hardware: {{adc: 1 W}}}}")
    assert own_relay.p_circuit == pytest.approx(without + 6 * 0.00512 + 2)
    studies = f"a: {{extends: street_new_adc, hardware: {{{energy}}}}}, "
    config = configured(asymmetric=keys(studies + "b: {extends: a, hardware: {adc: 1 W}}"))
    circuits = [config.asymmetric[name].systems["df"].p_circuit for name in "ab"]
    assert circuits == pytest.approx([without + 8 * 0.00512, without + 8])


def test_a_canceller_draws_in_full_duplex_alone_and_never_sleeps():
    text = "hardware: {canceller: 0.5 W}, cancellation_db: 100, sleep_share: 0"
    text += ", relay: {cancellation_db: 110, hardware: {canceller: 1 W}}"
    full, half = system(text), system(f"{text}, duplex: half")
    assert (full.p_circuit, half.p_circuit) == pytest.approx((10.764 + 2.5, 10.764))
    assert full.p_saved_when_silent == pytest.approx(2.916) == half.p_saved_when_silent
    assert system("duplex: half", "af_ian").p_circuit == pytest.approx(7.352 + 1.612)


def test_a_relay_on_mains_draws_nothing():
    text = "relay: {on_mains: true}, decoder_energy: 1 nJ/bit, sleep_share: 50 %"
    (best,) = mwrc.solve_study(street(schemes="tdma", **keys(text))).itertuples()
    user = TRANSMITTER + RECEIVER + 0.3
    amplifiers = (best.p_user_1 + best.p_user_2 + best.p_user_3) / 0.062
    decoding = 1e-9 * 400e6 * (best.rate_1 + best.rate_2 + best.rate_3)
    assert best.p_drawn == pytest.approx(2 * user + amplifiers + decoding)
    assert (best.p_drawn_relay, best.p_sending_relay) == (0, 1)


def test_each_node_draws_what_is_awake_in_each_phase():
    text = "duplex: half, sleep_share: 0, min_rate: null, p_user_max: [1, 0, 0], schemes: tdma"
    optima, slots, _ = solved(street(**keys(text)))
    (up,), down = slots.uplink_share, 1 - slots.uplink_share[0]
    sender = up * (TRANSMITTER + slots.p_user_1[0] / 0.062)
    relay = up * RECEIVER + down * (TRANSMITTER + slots.p_relay[0] / 0.062) + 0.3
    drawn = [optima[f"p_drawn_{node}"][0] for node in (1, 2, 3, "relay")]
    assert drawn == pytest.approx([sender, down * RECEIVER + 0.3, 0, relay])
    assert optima.p_user_1 == pytest.approx(up * optima.p_sending_1)


@pytest.mark.slow
@settings(max_examples=12)
@given(st.booleans(), st.booleans(), st.booleans(), st.sampled_from([0, 0.3, 1]))
def test_the_nodes_and_the_parts_add_up_to_the_power_drawn(half, on_mains, turns, sleep_share):
    study, found = looked_at(
        duplex="half" if half else "full",
        relay={"on_mains": on_mains, "hardware": {"decoder": 0.1, "lna": 0.1}},
        hardware={"canceller": 0.2},
        link={"antenna_gain_db": 15},
        decoder_energy="300 pJ/bit",
        schemes=["outer", "df", "nnc", "af_best", "tdma"],
        rtol=0.01,
        time_sharing=turns,
        release_idle_receivers=True,
        sleep_share=max(sleep_share, 0.01),
    )
    optima = solved(study)[0]
    by_node = sum(optima[f"p_drawn_{node}"] for node in (1, 2, 3, "relay"))
    by_part = [rows.p_drawn.sum() for rows in found["budget"].groups("scheme").values()]
    np.testing.assert_allclose([by_node, by_part], [optima.p_drawn] * 2, rtol=1e-10)


def test_the_table_has_the_power_to_set():
    study = street(schemes="tdma")
    row = pd.read_csv(io.StringIO(answered(schemes="tdma").csv)).iloc[0]
    slots = solved(study)[1]
    assert row.p_sending_1_dbm == pytest.approx(10 * np.log10(slots.p_user_1.max()) + 30, abs=1e-3)
    assert row.p_sending_1_dbm > row.p_user_1_dbm + 3
    assert row.filter(like="_watt").sum() == pytest.approx(solved(study)[0].p_drawn[0], rel=1e-5)
    assert "Consumes" in answered(schemes="tdma").text
    assert "Consumes" not in answered(schemes="tdma", p_circuit=3).text


@pytest.mark.parametrize(
    ("text", "change", "same"),
    [
        ("", "half duplex", "duplex: half"),
        ("", "100 dB of cancellation", "cancellation_db: 100"),
        ("duplex: half, cancellation_db: 70", "full duplex at 100 dB", "cancellation_db: 100"),
    ],
)
def test_the_other_duplex_mode_is_a_what_if_row(text, change, same):
    row = looked_at(schemes="df", **keys(text))[1]["what_if"].where(change=change)
    assert row.gee == solved(street(schemes="df", **keys(same)))[0].gee


def test_the_assumptions_are_those_of_the_study():
    ideal = answered(schemes="df")
    for words in ("perfect cancellation", "ideal ADCs", "codes at capacity", "without distortion"):
        assert words in ideal.words.details["links"][0].notes[0]
    text = "duplex: half, evm: 3 %, snr_gap_db: 0.5, relay: {hardware: {adc_bits: 6}}"
    real = answered(schemes=["outer", "df"], **keys(text))
    assert (
        real.words.details["links"][0]
        .notes[0]
        .startswith("The model assumes ideal ADCs at the users, ideal DACs, kn")
    )
    for caveat in ("so this favours DF.", CHAINS_NEVER_SLEEP):
        assert caveat in real.text and caveat not in ideal.text
    for words in ("half duplex", "EVM of 3 %", "relay has 6-bit ADCs", "keeps ideal radios"):
        assert words in real.words.conditions
    assert "Must cancel (dB)" in {*ideal.detail("links")} - {*real.detail("links")}
    asleep = answered(schemes="df", duplex="half", sleep_share=0.1)
    assert CHAINS_NEVER_SLEEP not in asleep.sentences


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("psi: 0, duplex: half", "the relay's amplifier"),
        ("relay: {on_mains: true}, hardware: {canceller: 1}", "all that the relay consumes"),
        ("", "the cancellers"),
    ],
)
def test_a_budget_says_what_it_leaves_out(text, words):
    (sentence,) = describe_left_out(street(**keys(text)).setup)
    assert words in sentence


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("duplex", ["full", "half"]),
        ("relay.on_mains", ["false", "true"]),
        ("cancellation_db", [105, 120]),
        ("evm", ["-30 dB", "-20 dB"]),
        ("snr_gap_db", [0, 1]),
        ("hardware.dac_bits", [2.5, 5]),
        ("hardware.adc_energy", ["1 fJ/step", "9 pJ/step"]),
        ("hardware.canceller", [0, 1]),
        ("relay.noise_figure_db", [2, 7]),
        ("relay.hardware.adc", [0.1, 1]),
    ],
)
def test_each_point_of_a_sweep_is_the_study_with_that_value(key, values):
    base = "hardware: {adc_bits: 6}"
    config = swept(f"{key}: [{values[0]}, {values[1]}], p_user_max: [0.2, 0.4]", base)
    points = mwrc.solve_sweep(config.sweeps["mine"]).query("p_user_max == 0.4")
    for value, gee in zip(values, points.gee_df, strict=True):
        change = value
        for name in reversed(key.split(".")):
            change = {name: change}
        studies = {"base": {"extends": "street", "p_user_max": 0.4, "schemes": "df"} | keys(base)}
        study = configured(asymmetric=studies | {"mine": {"extends": "base"} | change})
        assert gee == pytest.approx(solved(study.asymmetric["mine"])[0].gee[0], rel=2e-3)
    assert abs(points.gee_df.iloc[0] / points.gee_df.iloc[1] - 1) > 0.01


def test_an_evm_steps_in_db_of_its_amplitude():
    vary = swept("evm: {start: -40 dB, stop: 0 dB, step: 20 dB}").sweeps["mine"].variation.vary
    assert vary["evm"] == pytest.approx([0.01, 0.1, 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cancellation_db: -100", "mine.cancellation_db = '-100': must be at least 0"),
        ("relay: {cancellation_db: -1}", "mine.relay.cancellation_db = '-1': must be at least 0"),
        ("evm: -22", "mine.evm = '-22': must be at least 0, such as 8 % or -22 dB"),
        ("evm: 1e9", "mine.evm = '1e9': must be at most 100"),
        ("snr_gap_db: -2", "mine.snr_gap_db = '-2': must be at least 0"),
        ("hardware: {adc_bits: 0.5}", "hardware.adc_bits = '0.5': must be at least 1"),
        ("hardware: {dac_energy: 9 fJ/step}", "hardware.dac_energy.*needs hardware.dac_bits"),
        (
            "relay: {hardware: {adc_energy: 9 fJ}}",
            "relay.hardware.adc_energy.*needs hardware.adc_b",
        ),
        (
            "hardware: {adc: 1, adc_bits: 5, adc_energy: 9 fJ}",
            "adc: has no effect while hardware.adc_e",
        ),
        ("hardware: {adc_bits: 5, adc_energy: 9 mW}", "Write it like 50 fJ/step"),
        ("duplex: tdd", "mine.duplex = 'tdd': must be full or half"),
        ("relay: {on_mains: maybe}", "must be false or true"),
        ("relay: {on_mains: true}, p_circuit: 3", "relay.on_mains: needs hardware"),
        ("relay: {hardware: {adc: 1}}, scenario: null, p_circuit: 3", "adc = 1.0: needs hardware"),
        ("relay: {noise_figure: 3}", "Did you mean noise_figure_db"),
        ("uplink_distortion: 0.1", "A study takes evm"),
        ("self_interference_user: 1e-9", "A study takes cancellation_db"),
    ],
)
def test_a_radio_that_cannot_exist_is_refused_by_its_key(text, message):
    with pytest.raises(InputError, match=message):
        street(**keys(text))


@pytest.mark.parametrize(
    "text", ["duplex: half", "evm: 1 %", "cancellation_db: 99", "snr_gap_db: 1"]
)
def test_alternating_refuses_each_by_its_key(text):
    study = {"extends": "three_boards"} | keys(text)
    with pytest.raises(InputError, match=f"alternating cannot honour {text.partition(':')[0]}"):
        configured(asymmetric={"mine": study})


@pytest.mark.parametrize(
    "text",
    [
        "duplex: half",
        "cancellation_db: 100",
        "evm: 8 %",
        "snr_gap_db: 2",
        "hardware: {adc_bits: 5}",
        "hardware: {canceller: 1}",
        "relay: {on_mains: true}",
    ],
)
def test_a_scenario_has_ideal_radios(text):
    with pytest.raises(InputError, match="is a key of a study"):
        configured(scenarios={"board_to_board": keys(text)})


@pytest.mark.parametrize(
    ("vary", "study", "message"),
    [
        ("cancellation_db: [90, 100]", "duplex: half", "no node hears itself in half duplex"),
        ("duplex: {start: full, stop: half, num: 3}", "", r"Write \[full, half\]"),
        ("hardware.adc_energy: [1 fJ, 2 fJ]", "", "needs hardware.adc_bits"),
        ("relay.on_mains: [false, true]", "p_circuit: 3", "needs hardware"),
    ],
)
def test_a_sweep_refuses_what_would_fail_or_do_nothing(vary, study, message):
    with pytest.raises(InputError, match=message):
        swept(vary, study)


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("evm: 8", "evm = 8 is no transmitter's"),
        ("relay: {evm: 22 dB}", "relay.evm = 12.5"),
        ("hardware: {adc_bits: 6, adc_energy: 65 pJ/step}", "hardware.adc_energy = 6.5e-11"),
        ("hardware: {adc_bits: 64}", "hardware.adc_bits = 64"),
        ("cancellation_db: 1e-10", "cancellation_db = 1e-10"),
        ("snr_gap_db: 30", "snr_gap_db = 30"),
    ],
)
def test_a_likely_slip_gets_a_warning(text, start):
    (warning,) = configured(asymmetric={"mine": {"extends": "street"} | keys(text)}).warnings
    assert warning.startswith(f"asymmetric.mine.{start}")


def test_bits_need_no_other_hardware():
    own = system("scenario: null, p_circuit: 3, hardware: {adc_bits: 1}")
    assert (own.p_circuit, own.uplink_distortion) == pytest.approx((3, 0.3634))
