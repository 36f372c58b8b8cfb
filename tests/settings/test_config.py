import re
from dataclasses import replace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from projects import DEFAULT_CONFIG, ROOT

from mwrc import maximize_gee
from mwrc.analyses.case import Case, solve, systems_of
from mwrc.model.catalog import CATALOG
from mwrc.model.parameters import CHAINS, OF_ONE_USER, PARTS_OF_CHAINS
from mwrc.model.places import RELAY_COORDINATES
from mwrc.model.switches import Switches
from mwrc.model.system import system_of
from mwrc.runner.arguments import encode
from mwrc.settings.gains import draw
from mwrc.settings.load import load_layers
from mwrc.settings.sweeps import SWEEPABLE
from mwrc.user_input import InputError


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("config") / "overlay.yaml"

    def load(text):
        path.write_text(text, "utf-8")
        return load_layers([DEFAULT_CONFIG, path])

    return load


def plain(settings):
    return encode(settings, set())


def board(text):
    return f"scenarios:\n  board_to_board:\n    {text}\n"


def study(text):
    return f"asymmetric: {{three_boards: {{{text}}}}}"


def sweep(text):
    return f"sweeps:\n  mine:\n    scenario: board_to_board\n    {text}\n"


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("hardware.adc", "1e-4", 1e-4),
        ("hardware.adc", "0.1 mW", 1e-4),
        ("hardware.adc", "100 µW", 1e-4),
        ("hardware.adc", "100 μW", 1e-4),
        ("hardware.adc", "100uW", 1e-4),
        ("hardware.adc", "-10 dBm", 1e-4),
        ("hardware.adc", "−40 dBW", 1e-4),
        ("hardware.antennas", "010", 10),
        ("hardware.pa_efficiency", "6.2 %", 0.062),
        ("link.bandwidth", "25e9", 25e9),
        ("link.bandwidth", "25GHz", 25e9),
        ("link.temperature", "50 °C", 323.15),
        ("link.gain_db", "-60 dB", -60),
    ],
)
def test_quantities_as_engineers_type_them(load, key, typed, value):
    section, name = key.split(".")
    scenario = load(board(f"{section}: {{{name}: {typed}}}")).scenarios["board_to_board"]
    assert getattr(getattr(scenario.setup, section), name) == value


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("[3 mW, 1 mW]", [1e-3, 3e-3]),
        ("2 W", [2]),
        ("{start: 0, stop: 0.3, step: 0.1}", [0, 0.1, 0.2, 0.3]),
        ("{start: 0, stop: 1, step: 0.4}", [0, 0.4, 0.8]),
        ("{start: 1 mW, stop: 0.1 W, num: 3, spacing: log}", [1e-3, 1e-2, 1e-1]),
        ("{start: 0 dBm, stop: 20 dBm, step: 10 dB}", [1e-3, 1e-2, 1e-1]),
    ],
)
def test_grids(load, typed, values):
    assert (
        load(sweep(f"vary: {{hardware.adc: {typed}}}"))
        .sweeps["mine"]
        .variation.vary["hardware.adc"]
        == values
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_give_the_same_settings(tmp_path, encoding):
    text = DEFAULT_CONFIG.read_text("utf-8").replace("0.1 mW", "100 µW")
    (tmp_path / "saved.yaml").write_text(text, encoding, newline="\r\n")
    assert plain(load_layers([tmp_path / "saved.yaml"])) == plain(load_layers([DEFAULT_CONFIG]))


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (board("hardware: {mixr: 1 W}"), ["hardware.mixr", "'1 W'", "Did you mean mixer?"]),
        ("scenario: {a: b}", ["scenario", "Did you mean scenarios?"]),
        (board("hardware: {adc: 1 W, adc: 2 W}"), ["hardware.adc", "repeated", "'2 W'"]),
        (board("hardware: {adc: 4 GHz}"), ["hardware.adc", "'4 GHz'", "mW"]),
        (board("hardware: {adc: 3 dB}"), ["hardware.adc", "'3 dB'", "dBm"]),
        (board("noise: 0,1 mW"), ["noise", "'0,1 mW'", "'0.1 mW'"]),
        (board("hardware: {adc: 0,4 W}"), ["hardware.adc", "0,4 W", "decimal"]),
        ("game: {starts: [1, 0,5]}", ["game.starts", "0,5", "decimal"]),
        (board("noise: .nan"), ["noise", "'.nan'", "finite"]),
        (board("noise:"), ["noise", "no value"]),
        (board("hardware: {adc: -1 mW}"), ["hardware.adc", "'-1 mW'", "at least 0"]),
        (board("hardware: {pa_efficiency: 6.2}"), ["pa_efficiency", "'6.2'", "6.2 %"]),
        (board("snr_db: []"), ["snr_db", "empty"]),
        (board("snr_db: {start: 40}"), ["snr_db", "empty", "Swap"]),
        (board("snr_db: {step: 1e-12}"), ["snr_db", "the maximum is 100,000"]),
        (board("p_circuit: 1 W"), ["p_circuit", "follows from hardware"]),
        (board("methods: [dinkelbach]"), ["methods", "none of these solves nnc"]),
        (board("extends: board_to_board"), ["extend each other"]),
        ("scenarios: {../up: {extends: low_noise}}", ["'../up'", "not safe in a path"]),
        ("scenarios: {Low_Noise: {extends: low_noise}}", ["only in case"]),
        ("scenarios: {a: {extends: lownoise}}", ["extends", "Did you mean low_noise?"]),
        ("scenarios: {lownoise: null}", ["lownoise", "Did you mean low_noise?"]),
        ("scenarios: {unit_noise: null}", ["game.scenario", "no such scenario"]),
        (sweep("vary: {adc: [1, 2]}"), ["Did you mean hardware.adc?"]),
        (sweep("vary: {noise: {start: 1, stop: 2, num: 1e9}}"), ["the maximum is 100,000,000"]),
        (sweep("vary: {noise: [1], link.temperature: [9]}"), ["temperature", "no effect"]),
        (study("phi: [1, 2]"), ["phi", "three"]),
        (board("noise: -174 dBm/Hz"), ["noise", "density", "-104 dBm"]),
        (board("hardware: {acd: 1 W}"), ["Did you mean adc or dac?"]),
        (board("hardware: {antenas: null}"), ["hardware.antenas", "Did you mean antennas?"]),
        (board("snr_db: 0:5:20"), ["snr_db", "{start: 0"]),
        ("scenarios: {low_noise: {phi: 25 %}}", ["phi", "'25 %'", "Write it like 4"]),
        (sweep("schemes: [outer]\n    vary: {noise: 1}"), ["schemes", "none can win"]),
        (study("p_relay_max: 1, relay_power_ratio: 2"), ["relay_power_ratio", "no effect"]),
        (study("p_relay_max: 1, p_user_max: 1"), ["snr_db", "no effect"]),
        (study("channels: {distances: null}"), ["reference_distance", "without distances"]),
        (study("methods: [alternating], rtol: 0.1"), ["rtol", "for the method global"]),
        (board("min_rate: 1"), ["methods", "dinkelbach cannot honour min_rate"]),
        (study("min_rate: [1, 0, 0]"), ["alternating cannot honour min_rate"]),
        (study("equal_rates: true"), ["alternating cannot honour equal_rates"]),
        ("scenarios: {unit_noise: {min_rate: 1, methods: exact}}", ["game cannot honour"]),
        ("scenarios: {low_noise: {min_rate: 1 Gbit/s}}", ["min_rate", "bandwidth"]),
        (board("min_rate: 2 GB/s"), ["min_rate", "bytes", "Gbit/s"]),
        (
            study("channels: a.csv")
            + "\nsweeps: {a: {study: three_boards, vary: {link.gain_db: 0}}}",
            ["link.gain_db", "no effect on typed or stored gains"],
        ),
        (
            "sweeps: {a: {study: three_boards, schemes: df, vary: {p_circuit_per_snd: 1}}}",
            ["p_circuit_per_snd", "without af_best"],
        ),
        (board("min_rate: 2 GHz"), ["min_rate", "'2 GHz'"]),
        (sweep("vary: {min_rate: 1 Gb/s, link.bandwidth: [1e9]}"), ["min_rate", "one bandwidth"]),
        (sweep("study: three_boards\n    vary: {psi: 1}"), ["either it or study"]),
        (sweep("vary: {reference_gain_db: 1}"), ["reference_gain_db", "key of a study"]),
        ("sweeps: {a: {study: three_bords, vary: {psi: 1}}}", ["Did you mean three_boards?"]),
        (board("link: {temperature: null}"), ["link.temperature", "missing", "290 K"]),
        (board("noise: 1\n    link: {noise_figure_db: 7}"), ["noise_figure_db", "no effect"]),
        ("asymmetric: {a: {channels: {values: gain_db}}}", ["file", "missing"]),
        ("game: [", ["line", "brackets"]),
    ],
)
def test_a_fault_gets_its_key_its_value_and_a_fix(load, text, parts):
    with pytest.raises(InputError) as raised:
        load(text)
    message = str(raised.value)
    assert all(part in message for part in parts), message
    assert len(message) < 350


def test_an_empty_base_is_refused(tmp_path):
    (tmp_path / "config.yaml").write_text("# lost\n")
    with pytest.raises(InputError, match="is empty"):
        load_layers([tmp_path / "config.yaml"])


def test_noise_replaces_the_separate_noises_below_it(tmp_path):
    (tmp_path / "apart.yaml").write_text("scenarios: {low_noise: {noise_user: 1, noise_relay: 2}}")
    change = {"scenarios": {"low_noise": {"noise": 3}}}
    scenario = load_layers([DEFAULT_CONFIG, tmp_path / "apart.yaml"], change).scenarios["low_noise"]
    assert (scenario.setup.noise_at("user"), scenario.setup.noise_at("relay")) == (3, 3)


def test_extends_changes_only_what_is_given(load):
    scenarios = load("scenarios: {no: {extends: board_to_board, hardware: {adc: 1 W}}}").scenarios
    parent = scenarios["board_to_board"]
    expected = replace(parent, name="no", setup=parent.setup.changed({"hardware.adc": 1}))
    assert plain(scenarios["no"]) == plain(expected)


@given(
    st.sampled_from(["noise", "snr_db", "hardware", "methods", "extends", "relay_power_ratio"]),
    st.text("0123456789.,-e{}[]: mWdB%'&*!~", max_size=10),
)
@example("hardware", "~")
def test_any_text_gives_a_config_or_a_message(load, key, typed):
    try:
        config = load(board(f"{key}: {typed}"))
    except InputError as error:
        # A fault of the syntax is named by its line, and any other by its key.
        place = rf"scenarios\.board_to_board\.{key}\b|\S*overlay\.yaml, line [34]: "
        assert re.match(rf"{place}|.*is missing\. Give it, or {key}", str(error)), error
    else:
        assert config.scenarios["board_to_board"].systems["df"].network_at(0).p_circuit > 0


def test_a_noise_figure_raises_the_thermal_noise(load):
    scenario = load(board("link: {temperature: 290, noise_figure_db: 7}")).scenarios[
        "board_to_board"
    ]
    dbm = -173.975 + 103.979 + 7  # k_B·290 K in dBm/Hz, and 25 GHz in dB
    assert scenario.systems["df"].noise_user == pytest.approx(1e-3 * 10 ** (dbm / 10), rel=1e-3)


def test_a_given_noise_needs_no_temperature(load):
    text = "scenarios: {low_noise: {link: {bandwidth: 1 GHz, gain_db: -60}}}"
    network = load(text).scenarios["low_noise"].systems["df"].network_at(0)
    assert network.noise_user == pytest.approx(100)


def test_a_floor_in_bit_per_second_is_divided_by_the_bandwidth(load):
    config = load(study("min_rate: [50 Gb/s, 0.5, 1 bit/s/Hz], methods: global"))
    assert config.asymmetric["three_boards"].systems["df"].min_rate.tolist() == [2, 0.5, 1]
    config = load(sweep("vary: {min_rate: {start: 0, stop: 50 Gbit/s, step: 25 Gbit/s}}"))
    assert config.sweeps["mine"].variation.vary == {"min_rate": [0, 1, 2]}


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (board("link: {gain_db: 80}"), ["link.gain_db = 80 dB", "path loss", "-80"]),
        (study("reference_gain_db: 90"), ["reference_gain_db", "path loss"]),
        (sweep("vary: {link.gain_db: {start: 60, stop: 90, num: 9000}}"), ["path loss"]),
        (board("hardware: {mixer: 40 MW}"), ["hardware.mixer", "megawatts"]),
        (board("hardware: {adc: 406}"), ["hardware.adc", "bare number is in W"]),
        (board("link: {bandwidth: 25}"), ["bandwidth", "25 GHz"]),
        (board("link: {temperature: 25}"), ["temperature", "°C"]),
        (board("noise: 90 dBm"), ["noise", "minus"]),
        (sweep("vary: {min_rate: [0, 0, 1e9]}"), ["vary.min_rate", "2 Gbit/s"]),
        (study("phi: 0.25"), ["phi", "efficiency"]),
        (study("min_rate: 2e9, methods: global"), ["min_rate", "2 Gbit/s"]),
    ],
)
def test_a_likely_slip_gets_a_warning(load, text, parts):
    (warning,) = load(text).warnings
    assert all(part in warning for part in parts), warning


def test_sound_values_get_no_warning(load):
    text = study("channels: {uplink_gain_db: [-3, 0, -40], downlink_gain: [0, 1, 0.9]}, psi: 0")
    assert load(text).warnings == load(sweep("vary: {snr_db: 0}")).warnings == []
    assert load("sweeps: {a: {scenario: low_noise, vary: {psi: [0, 1]}}}").warnings == []
    assert load_layers([DEFAULT_CONFIG, *ROOT.glob("config/examples/*.yaml")]).warnings == []


RTOL = 1e-4
# Two values of each key for which 0.25 and 0.5 say nothing on the board.
TELLING_VALUES = {
    **dict.fromkeys(("link.gain_db", "reference_gain_db"), (-66, -60)),
    **dict.fromkeys(("noise", "noise_user", "noise_relay"), (1e-10, 1e-9)),
    **dict.fromkeys(("p_user_max", "p_relay_max"), (1e-3, 1e-2)),
    "link.bandwidth": (1e10, 2e10),
    "link.frequency": (1e11, 2e11),
    "link.temperature": (200, 400),
    "decoder_energy": (1e-12, 1e-11),
    "min_rate": (0.02, 1),
    "psi": (2, 20),
    "channels.relay_z": (0, 2),
    "channels.absorption_db_per_km": (0, 3000),
    **dict.fromkeys(("channels.shadowing_db", "channels.direct_loss_db"), (0, 6)),
    **dict.fromkeys(("duplex", "relay.on_mains"), (0.0, 1.0)),
    **dict.fromkeys(("cancellation_db", "relay.cancellation_db"), (70, 90)),
    **{key: (2, 4) for key in SWEEPABLE if key.endswith("_bits")},
    **{key: (1e-13, 5e-13) for key in SWEEPABLE if key.endswith("c_energy")},
}


@pytest.mark.parametrize("key", sorted(SWEEPABLE.keys() - {"snr_db", *OF_ONE_USER}))
def test_every_declared_parameter_changes_an_optimum(load, key):
    """A value that only reaches a network could still be ignored by the solver."""
    config = load("asymmetric: {three_boards: {channels: {draws: 2}}}")
    study = config.asymmetric["three_boards"]
    # Limits that do not follow the gain, and a floor that makes even the weakest user send.
    setup = study.setup.changed({"p_user_max": 0.01, "min_rate": 0.02})
    snr_db, values = 10.0, TELLING_VALUES.get(key, (0.25, 0.5))
    schemes = ["af_best", "nnc"]
    if key in (*RELAY_COORDINATES, "channels.direct_loss_db"):
        setup = setup.changed({"channels.positions": [[0, 1], [-1, 0], [2, 0]]})
        setup, schemes = setup.changed({"channels.reference_distance": 1}), ["nnc", "direct"]
    if key.endswith("c_energy"):
        setup = setup.changed({"hardware.adc_bits": 6, "hardware.dac_bits": 6})
    if key == "relay.hardware.pa_rolloff":  # it must back off
        setup = setup.changed({"p_relay_max": 1.0})
    if key.endswith(CHAINS):
        parts = dict.fromkeys(f"hardware.{part}" for part in PARTS_OF_CHAINS)
        setup = setup.changed(parts | {f"hardware.{chain}": 1.0 for chain in CHAINS})
    if key == "link.antenna_gain_db":
        setup = setup.changed({"link.frequency": 2e11})

    def optima(value):
        if key.startswith("hardware.pessimistic"):
            changed = config.scenarios["board_to_board"].setup.changed({key: value})
            return maximize_gee(
                system_of(changed, CATALOG["nnc_pessimistic"]).network_at(snr_db), "nnc"
            ).gee
        changed = setup.changed({key: value})
        gains = draw(study.channels.following(changed))
        solver = replace(study.solvers[0], rtol=RTOL)
        systems = systems_of(changed, CATALOG.pick(schemes))
        switches = Switches(time_sharing=True, release_idle_receivers=True)
        return solve(Case(systems, gains, snr_db, solver, switches)).outcomes["gee"]

    first, second = map(optima, values)
    assert first != pytest.approx(second, rel=3 * RTOL)
