"""A study that describes its own link."""

import numpy as np
import pytest
import yaml
from street import configured, street

from mwrc.model.catalog import CATALOG
from mwrc.settings.typed import Origin
from mwrc.user_input import InputError
from mwrc.wording.conditions import describe_handicap

TYPED = "channels: {uplink_gain_db: -80}"
ALONE = "channels: {distances: 9 m}, p_user_max: 1, p_relay_max: 1"
LINK = "link: {frequency: 2 GHz, bandwidth: 10 MHz, temperature: 290}"


def keys(text):
    return yaml.load(f"{{{text}}}", Loader=yaml.BaseLoader)


def alone(text):
    return configured(asymmetric={"mine": keys(text)})


def test_the_gain_is_that_of_free_space_times_the_antennas():
    assert 10 * np.log10(street().channels.mean_gain) == pytest.approx(
        [-87.4, -95.4, -103], abs=0.05
    )
    study = street(**keys("link: {antenna_gain_db: 20 dBi}, channels: {reference_distance: 10 m}"))
    assert study.channels.mean_gain == pytest.approx(100 * np.array(street().channels.mean_gain))
    assert street(link={"gain_db": -60}).channels.mean_gain[0] == pytest.approx(1e-6 / 400)


def test_an_uplink_alone_is_the_downlink_too():
    study = alone("channels: {uplink_gain_db: [0, -10, -20]}, scenario: unit_noise").asymmetric[
        "mine"
    ]
    assert study.channels.rows == [pytest.approx([1, 0.1, 0.01] * 2)]


def test_a_study_needs_no_scenario_and_may_give_circuits_by_scheme():
    config = alone(f"{ALONE}, {LINK}, p_circuit: {{df: 3 W, AF-SND: 2 W}}, schemes: [df, af_snd]")
    systems = config.asymmetric["mine"].systems
    assert {scheme: own.p_circuit for scheme, own in systems.items()} == {"df": 3, "af_snd": 2}
    assert ("asymmetric.mine.p_circuit.df", "3", "W") in config.listing


def test_its_own_keys_replace_the_inherited_ones_that_would_override_them():
    parts = "mixer: 0, lo_driver: 0, lna: 0, antennas: 1, adc: 1, dac: 0, decoder: 0"
    text = f"scenario: unit_noise, {ALONE}, {LINK}, hardware: {{{parts}, pa_efficiency: 0.5}}"
    system = alone(text).asymmetric["mine"].systems["df"]
    assert (system.p_circuit, system.phi, system.psi) == (8, 2, 2)
    assert system.noise_user == pytest.approx(4.004e-14, rel=1e-3, abs=0)


def test_hardware_needs_no_efficiency_beside_phi_and_psi():
    parts = "mixer: 0, lo_driver: 0, lna: 0, antennas: 1, adc: 1, dac: 0, decoder: 0"
    text = f"{ALONE}, {LINK}, hardware: {{{parts}}}, phi: [2, 3, 4], psi: 5"
    system = alone(text).asymmetric["mine"].systems["df"]
    assert (system.p_circuit, system.phi, system.psi) == (8, [2, 3, 4], 5)


def test_sleep_and_decoding_energy_follow_from_the_hardware():
    schemes = ["outer", "df", "nnc", "af_snd", "af_ian", "af_best", "tdma"]
    systems = street(sleep_share=0, decoder_energy="5 pJ/bit", schemes=schemes).systems
    saved = [system.p_saved_when_silent for system in systems.values()]
    assert saved == pytest.approx([2.316, 2.916, 2.616, 2.616, 2.316, 2.316, 2.316])
    assert systems["tdma"].p_circuit == pytest.approx(9.264)
    assert systems["df"].p_per_decoded_rate == pytest.approx(2e-3)


def test_each_inherited_value_has_its_source():
    sources = configured().asymmetric["street_new_adc"].inherited
    assert sources["hardware.dac"] == Origin("scenario", "board_to_board")
    assert sources["link.frequency"] == sources["channels.distances"] == Origin("study", "street")
    assert sources["channels.path_loss_exponent"] == Origin("default")
    assert not {"hardware.adc", "link.gain_db", "snr_db"} & sources.keys()
    assert street(p_user_max=None).inherited["snr_db"] == Origin("scenario", "board_to_board")


def test_an_inherited_gain_under_a_link_of_ones_own_is_pointed_out():
    (warning,) = alone(f"scenario: board_to_board, {ALONE}, link: {{bandwidth: 1 GHz}}").warnings
    assert "gain_db = -65.8 dB from scenario board_to_board" in warning


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("time_sharing: null", "time_sharing: true"),
        ("time_sharing: null, release_idle_receivers: true", "time_sharing: true"),
        ("time_sharing: null, min_rate: null, equal_rates: true", "time_sharing: true"),
        ("time_sharing: null, min_rate: null", "release_idle_receivers: true"),
        ("time_sharing: false", "release_idle_receivers: true"),
        ("time_sharing: false, release_idle_receivers: false", None),
        ("min_rate: null", None),
    ],
)
def test_a_default_that_handicaps_a_scheme_gets_one_note(text, key):
    study = street(**keys(text))
    caveat = describe_handicap(study.handicap, study.lineup) if study.handicap else ""
    assert caveat.count(": true") == bool(key)
    assert (key or "") in caveat


def test_a_sweep_that_adds_a_floor_gets_the_note():
    sweep = {"study": "three_boards", "vary": {"min_rate": [0, 1]}}
    config = configured(sweeps={"mine": sweep})
    assert config.asymmetric["three_boards"].handicap is None
    assert "time_sharing: true" in describe_handicap(
        config.sweeps["mine"].handicap, CATALOG.pick(["df"])
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("link: {frequency: 1 GHz, gain_db: -60}", "gain_db: has no effect while link.frequency"),
        (
            "reference_gain_db: -60, link: {frequency: 1 GHz}",
            "frequency: has no effect while reference_gain_db",
        ),
        ("noise: -90 dBm, link: {temperature: 290}", "link.temperature: has no effect while noise"),
        (
            "link: {frequency: null, gain_db: -60, antenna_gain_db: 9}",
            "antenna_gain_db: has no effect while",
        ),
        (
            TYPED + ", link: {frequency: 1 GHz}",
            "link.frequency: has no effect on typed or stored gains",
        ),
        (TYPED + ", link: {gain_db: -9}", "gain_db: has no effect: typed and stored gains"),
        ("hardware: {adc: 1}, p_circuit: 3", "hardware.adc: has no effect while p_circuit"),
        ("hardware: {encoder_share: 1}, schemes: df", "none of the schemes here depends on it"),
        ("hardware: {pessimistic_user_decoders: 1}", "none of the schemes here depends on it"),
        ("channels: {fading: rician}", "k_factor_db: is missing"),
        ("channels: {draws: 9}", "draws = 9: has no effect without fading"),
        ("p_circuit: {df: 1}", "p_circuit: lacks nnc, af_snd, af_ian, af_best, tdma"),
        ("p_circuit: {df: 1, nnc: 1}, schemes: df", "p_circuit.nnc: has no effect"),
        ("p_circuit: {df: 1, outer: 2}, schemes: [df, outer]", "no bound"),
        ("p_circuit: {df: 3 GHz}", "p_circuit.df = '3 GHz': cannot take the unit"),
        ("sleep_share: 0.1, p_circuit: 3", "sleep_share: has no effect while p_circuit"),
        ("sleep_share: 0.1, scenario: null, p_circuit: 3", "sleep_share = 0.1: needs hardware"),
        ("sleep_share: 0.1, time_sharing: false", "Set release_idle_receivers or time_sharing"),
        ("sleep_share: 10", "at most 1"),
        ("p_saved_when_silent: 3 W", "would leave af_snd no circuit power"),
        ("decoder_energy: 5 pJ", "5 pJ/bit"),
        ("decoder_energy: 5 pJ/bit, link: null, scenario: unit_noise", "needs a link's bandwidth"),
        ("release_idle_receivers: false", "contradicts time_sharing"),
        ("methods: alternating, min_rate: null", "alternating cannot honour time_sharing"),
        ("methods: alternating, min_rate: null, time_sharing: null", "cannot honour tdma"),
        ("scenario: null, hardware: {adc: 1}", "hardware: lacks antennas, dac, decoder, lna"),
        ("scenario: null, link: {frequency: null}", r"link: lacks frequency \(or gain_db\)"),
        ("extends: stret", "Did you mean street?"),
        ("extends: board_to_board", "write scenario:"),
        ("frequency: 28 GHz", "Did you mean link.frequency?"),
        ("num_users: 4", "unknown key. The model has exactly three users"),
        ("half_duplex: true", "A study takes duplex: half"),
        ("channels: {direct_gain_db: -9}", "no direct links"),
        ("noise_psd: -174", "takes no density"),
        ("noise_floor: -90 dBm", "unknown key. Choose from"),
        ("noise: -174 dBm/Hz", "over 10 MHz is -104 dBm.*link.temperature: 290 K"),
    ],
)
def test_a_key_without_effect_or_meaning_is_refused_with_the_reason(text, message):
    with pytest.raises(InputError, match=message):
        street(**keys(text))


@pytest.mark.parametrize(
    "text",
    ["time_sharing: true", "sleep_share: 0.1", "p_per_decoded_rate: 1", "link: {frequency: 1}"],
)
def test_a_scenario_refuses_the_keys_of_a_study_by_name(text):
    with pytest.raises(InputError, match="is a key of a study"):
        configured(scenarios={"board_to_board": keys(text)})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("study: street, vary: {p_saved_when_silent: [0, 9]}", "no circuit power"),
        ("study: street, vary: {p_circuit: 1}, fixed: {sleep_share: 0}", "while p_circuit"),
        ("study: sleeps, vary: {p_circuit: 1}", "leave sleep_share of study sleeps without effect"),
        ("study: by_scheme, vary: {p_circuit: 1}", "would charge all schemes alike"),
        ("study: street, vary: {link.gain_db: 0}", "no effect while link.frequency"),
        ("study: street, vary: {channels.k_factor_db: 0}", "rician fading"),
        ("study: three_boards, vary: {link.antenna_gain_db: 0}", "no effect"),
        ("scenario: board_to_board, vary: {sleep_share: 0}", "key of a study"),
        ("scenario: board_to_board, vary: {channels.path_loss_exponent: 2}", "distances"),
    ],
)
def test_a_sweep_refuses_what_would_fail_or_do_nothing(text, message):
    studies = "sleeps: {extends: street, sleep_share: 0.1}, "
    studies += "by_scheme: {extends: street, schemes: df, p_circuit: {df: 1}}"
    with pytest.raises(InputError, match=message):
        configured(asymmetric=keys(studies), sweeps={"mine": keys(text)})


def test_a_swept_component_that_no_scheme_has_gets_a_warning():
    text = "study: street, schemes: df, vary: {hardware.encoder_share: [0, 1], hardware.adc: 1}"
    (warning,) = configured(sweeps={"mine": keys(text)}).warnings
    assert "hardware.encoder_share has no effect" in warning


@pytest.mark.parametrize(
    ("section", "text", "place"),
    [
        (
            "scenarios",
            "extends: low_noise, noise: -174 dBm, link: {bandwidth: 1e7, gain_db: 0}",
            "noise lies 70",
        ),
        ("asymmetric", "extends: three_boards, noise_user: [1 nW, 1 nW, -174 dBm]", "noise_user"),
        ("sweeps", "scenario: board_to_board, vary: {noise_relay: [-174 dBm, 1 W]}", "noise_relay"),
    ],
)
def test_a_noise_far_below_the_thermal_noise_gets_a_warning(section, text, place):
    (warning,) = configured(**{section: {"mine": keys(text)}}).warnings
    assert warning.startswith(f"{section}.mine.{place}")
    assert "below k_B·T·B" in warning


def test_a_cold_receiver_gets_no_warning():
    text = "extends: low_noise, noise: -120 dBm, link: {bandwidth: 10 MHz, gain_db: 0}"
    assert configured(scenarios={"mine": keys(text)}).warnings == []


@pytest.mark.parametrize(
    ("section", "text", "start"),
    [
        ("asymmetric", "extends: street, p_relay_max: 30", "p_relay_max has 30"),
        ("asymmetric", "extends: street, p_user_max: [0.1, 23, 1]", "p_user_max has 23"),
        ("asymmetric", "extends: street, schemes: df, p_circuit: {df: 500}", "p_circuit.df has"),
        ("asymmetric", "extends: street, schemes: df, p_circuit: {DF: 50}", "p_circuit.DF has 50"),
        ("scenarios", "extends: board_to_board, hardware: {adc: 40}", "hardware.adc has 40"),
        (
            "sweeps",
            "study: street, vary: {p_user_max: {start: 0, stop: 23, num: 50}}",
            "vary.p_user_max has 23",
        ),
        (
            "sweeps",
            "study: street, vary: {p_user_max: {start: 23, stop: 1, num: 50}}",
            "vary.p_user_max has 23",
        ),
    ],
)
def test_a_large_power_without_a_unit_gets_one_warning_where_it_was_typed(section, text, start):
    heir = {"heir": {"extends": "mine"}} if section != "sweeps" else {}
    (warning,) = configured(**{section: {"mine": keys(text), **heir}}).warnings
    assert warning.startswith(f"{section}.mine.{start}")
    assert "dBm or mW" in warning


@pytest.mark.parametrize(
    "text",
    [
        "extends: street, p_user_max: 23 W, p_relay_max: 2",
        "extends: street, p_relay_max: null",
        "channels: {uplink_gain: 1}, noise: 1, p_circuit: 10, p_user_max: 23, p_relay_max: 30",
    ],
)
def test_watts_that_were_meant_and_normalised_powers_get_no_warning(text):
    assert alone(text).warnings == []
