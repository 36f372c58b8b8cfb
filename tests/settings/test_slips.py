"""What a user may type by mistake gets its right value, a warning or the right hint."""

import numpy as np
import pytest
from projects import DEFAULT_CONFIG, ROOT
from street import config_of, configured

import mwrc
from mwrc.settings.load import load_layers
from mwrc.settings.yaml_files import parse_config
from mwrc.user_input import InputError

BITS = "adc_bits: 7, dac_bits: 7"
AT_1_KM = "link: {gain_db: -128.1}, channels: {reference_distance: 1 km, path_loss_exponent: 3.76"
AROUND_THE_RELAY = "positions: [[100, 0], [0, 250], [-400, 0]]"


def study_of(keys):
    return config_of(keys).asymmetric["mine"]


def at(frequency, distance):
    return f"link: {{frequency: {frequency}}}, channels: {{distances: {distance}}}"


@pytest.mark.parametrize(
    ("study", "sweep", "words"),
    [
        ("channels: {distances: [2, 3, 5 km]}", "", "2 counts as 2 m, and not as 2 km"),
        ("p_user_max: [1, 2, 3 dBm]", "", "1 counts as 1 W, and not as 1 dBm"),
        ("min_rate: [1, 1, 2 Mbit/s]", "", "not as 1 Mbit/s"),
        ("", "vary: {hardware.lna: [1, 2, 5 mW]}", "map.vary.hardware.lna mixes"),
        ("", "vary: {channels.distances: {start: 5, stop: 1 km, num: 3}}", "not as 5 km"),
        (
            "channels: {positions: [[52.5200, 13.4050], [52.5210, 13.4061], [52.5191, 13.4032]]}",
            "",
            "within 3.47 mm of each other",
        ),
        (f"hardware: {{{BITS}, adc_energy: 6.4 pJ/conv}}", "", "may mean a whole conversion"),
        (f"hardware: {{{BITS}, dac_energy: 2 pJ/conv}}", "", "may mean a whole conversion"),
        (
            "hardware: {mixer: 3 mW, lo_driver: 4 mW, adc: 5 mW, dac: 6 mW, lna: 5.5}",
            "",
            "lna has 5.5 without a unit, which is 5.5 W. That is 1,100 times",
        ),
        (
            "hardware: {mixer: 3 mW, lo_driver: 4 mW, adc: 5 mW, dac: 6 mW}",
            "vary: {hardware.lna: [4, 5.5]}",
            "vary.hardware.lna has 5.5 without a unit",
        ),
        (
            "channels: {positions: [[52.520, 13.405], [52.521, 13.406], [52.519, 13.403]], "
            "relay_x: 52.52, relay_y: 13.404, relay_z: 10}",
            "",
            "mm of each other",
        ),
        ("hardware: {supply: 3 V, mixer: 5 mA, lna: 5.5}", "", "mA with hardware.supply"),
        ("channels: {uplink_gain: [1e-9, 40, 1e-8]}", "", "user 2 a gain of up to +16.0 dB"),
        (at("183 GHz", "90 m"), "", "takes up to 28 dB/km"),
        (at("325 GHz", "20 m"), "", "takes up to 38 dB/km"),
        (at("60 GHz", "50 m"), "", "takes up to 15 dB/km"),
        (at("140 GHz", "50 m"), "vary: {link.frequency: [140 GHz, 220 GHz]}", "up to 28 dB/km"),
    ],
)
def test_a_slip_gets_one_warning(study, sweep, words):
    (warning,) = config_of(study, sweep).warnings
    assert words in warning


@pytest.mark.parametrize(
    "study",
    [
        "channels: {distances: [20, 30, 50 m]}",
        "channels: {distances: [20 m, 30 m, 0.1 km]}",
        "min_rate: [0, 1 Mbit/s, 2 Mbit/s]",
        "channels: {positions: [[0, 0, 1], [0, 0, 2], [0, 0, 3]], relay_x: 50}",
        "hardware: {lna: 0.05}",
        at("140 GHz", "90 m"),
        at("183 GHz", "5 m"),
    ],
)
def test_what_is_sound_gets_none(study):
    assert config_of(study).warnings == []


@pytest.mark.parametrize(
    ("spelt", "plain"),
    [
        *((f"evm: {own}", "evm: 0.08") for own in ("8 % rms", "8%RMS", "8 % (rms)", "8 %rms")),
        ("evm: -20 dBc", "evm: 0.1"),
        *(
            (f"hardware: {{{BITS}, adc_energy: 50 fJ/{step}}}", "")
            for step in ("conv-step", "conv.-step", "conversion-step", "conv step", "c.-s.")
        ),
    ],
)
def test_a_data_sheets_spellings(spelt, plain):
    plain = plain or f"hardware: {{{BITS}, adc_energy: 5e-14}}"
    assert config_of(spelt).warnings == []
    assert study_of(spelt).setup.given == study_of(plain).setup.given


@pytest.mark.parametrize(
    ("study", "hint"),
    [
        ("hardware: {evm: null}", "mine.hardware.evm = null: unknown key"),
        ("link: {lna: null}", "mine.link.lna = null: unknown key"),
        ("distances: null", "mine.distances = null: unknown key"),
        ("relay: {duplex: null}", "mine.relay.duplex = null: unknown key"),
        ("channels: {distances: '20,50,80'}", r"brackets: \[20, 50, 80\]"),
        ("p_user_max: '1,000,000 uW'", "Write a number without them"),
        ("hardware: {adc_enob: 7}", "hardware.adc_bits"),
        *(
            (f"link: {{{term}: 3}}", "a data sheet's terms")
            for term in ("eirp", "gain_dbd", "cable_loss_db", "sensitivity", "sample_rate")
        ),
        (r'channels: {file: "C:\data\gains.csv"}', "a backslash starts an escape"),
        (r'channels: {file: "C:\new\table.csv"}', "a backslash starts an escape"),
        (r'channels: "C:\Users\me.csv"', "a backslash starts an escape"),
    ],
)
def test_a_refusal_has_the_right_hint(study, hint):
    with pytest.raises(InputError, match=hint):
        config_of(study)


def test_a_null_for_a_key_that_could_be_there_is_no_fault():
    assert (
        study_of("evm: null, hardware: {canceller: null}").setup.given == study_of("").setup.given
    )


def test_positions_inside_a_far_reference_distance_follow_the_law():
    placed = study_of(f"{AT_1_KM}, {AROUND_THE_RELAY}}}").network("df").uplink_gain[0, 0]
    by_3gpp = 128.1 + 37.6 * np.log10([0.1, 0.25, 0.4])
    np.testing.assert_allclose(-10 * np.log10(placed), by_3gpp)


def test_a_swept_relay_comes_as_near_as_one_metre():
    def gee_at(distances):
        return mwrc.solve_study(study_of(f"{quick}, {AT_1_KM}, distances: {distances}}}")).gee[0]

    quick = "schemes: [df], min_rate: 0, equal_rates: true"
    study = f"{quick}, {AT_1_KM}, positions: [[100, 0], [250, 0], [-400, 0]]}}"
    sweep = config_of(study, "vary: {channels.relay_x: [0, 100]}").sweeps["map"]
    expected = [gee_at([100, 250, 400]), gee_at([1, 150, 500])]
    np.testing.assert_allclose(mwrc.solve_sweep(sweep).gee, expected, rtol=2e-3)


def hata(km, mhz=868, mast=30, user=1.5):
    of_user = (1.1 * np.log10(mhz) - 0.7) * user - (1.56 * np.log10(mhz) - 0.8)
    at_1_km = 69.55 + 26.16 * np.log10(mhz) - 13.82 * np.log10(mast) - of_user
    return at_1_km + (44.9 - 6.55 * np.log10(mast)) * np.log10(km)


@pytest.mark.parametrize(
    ("row", "loss"),
    [
        ("3GPP TR 36.814", lambda km: 128.1 + 37.6 * np.log10(km)),
        ("The same, pico", lambda km: 140.7 + 36.7 * np.log10(km)),
        ("3GPP TR 38.901", lambda km: 32.4 + 21 * np.log10(1000 * km) + 20 * np.log10(3.5)),
        ("Hata", hata),
    ],
)
def test_the_manuals_path_losses_are_their_formulas(row, loss):
    lines = (ROOT / "docs/config.md").read_text("utf-8").splitlines()
    (line,) = (line for line in lines if line.startswith(f"| {row}"))
    gain, reference, exponent = line.strip("| ").split(" | ")[1:]
    law = f"reference_distance: {reference}, path_loss_exponent: {exponent}"
    own = study_of(f"link: {{gain_db: {gain}}}, channels: {{{law}, distances: [1000, 2000, 5000]}}")
    found = -10 * np.log10(own.network("df").uplink_gain[0, 0])
    np.testing.assert_allclose(found, loss(np.array([1, 2, 5])), atol=0.05)


def test_losses_typed_as_gains_are_named():
    warnings = config_of("channels: {uplink_gain_db: [61, 70, 66], downlink_gain: 1}").warnings
    assert any("path loss" in warning for warning in warnings)


def test_a_null_may_name_a_scheme():
    text = """
    schemes: {own: {extends: df, label: null}}
    figures: {colors: {df: null}}
    asymmetric:
      both:
        extends: three_boards
        methods: global
        schemes: [df, own]
        p_circuit: {df: 1 W, own: 2 W}
      one: {extends: both, schemes: df, p_circuit: {own: null}}
    """
    assert configured(**parse_config(text, "test")).asymmetric["one"].setup.p_circuit == {"df": 1}
    with pytest.raises(InputError, match=r"p_circuit\.onw = null: unknown key"):
        configured(**parse_config(text.replace("own: null", "onw: null"), "test"))


@pytest.mark.parametrize("removal", [None, {"own": None}])
def test_a_null_removes_a_written_scheme(tmp_path, removal):
    (file := tmp_path / "own.yaml").write_text("schemes: {own: {extends: df}}")
    assert "own" in load_layers([DEFAULT_CONFIG, file]).schemes
    assert "own" not in load_layers([DEFAULT_CONFIG, file], {"schemes": removal}).schemes
