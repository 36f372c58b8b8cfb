"""Entries over entries: by a later file, and by `extends`."""

import pytest
from projects import DEFAULT_CONFIG

from mwrc.model.geometry import relay_distances
from mwrc.settings.load import load_layers
from mwrc.settings.slips import LEAST_GLOBAL_RTOL
from mwrc.settings.yaml_files import parse_config
from mwrc.solvers.asymmetric.problem import ROUNDING_MARGIN
from mwrc.user_input import InputError

HALL = "scenario: board_to_board, channels: {distances: 2 m}"
PLACED = "scenario: board_to_board, channels: {positions: [[2, 0], [0, 3], [-4, 0]], %s}"
ENTRIES = {
    "sweeps": "{scenario: low_noise, vary: {psi: [1, 2]}}",
    "scenarios": "{extends: low_noise}",
    "asymmetric": "{extends: three_boards}",
}


def load(text, *below):
    return load_layers([DEFAULT_CONFIG, *below], parse_config(text, "test"))


def family(parent, child, section="asymmetric"):
    return load(f"{section}: {{hall: {{{parent}}}, child: {{extends: hall, {child}}}}}")


@pytest.mark.parametrize("section", ENTRIES)
@pytest.mark.parametrize(
    ("first", "second"),
    [("noise_figure", "noise"), ("noise_user", "noise"), ("adc", "adc_energy"), ("fading", "file")],
)
def test_a_name_deletes_no_other_entry(tmp_path, section, first, second):
    below = tmp_path / "below.yaml"
    below.write_text(f"{section}: {{{first}: {ENTRIES[section]}}}")
    config = load(f"{section}: {{{second}: {ENTRIES[section]}}}", below)
    assert {first, second} <= getattr(config, section).keys()


@pytest.mark.parametrize(
    ("parent", "child"),
    [
        ("hardware: {adc: 50 mW}", "p_circuit: 3 W"),
        ("relay: {hardware: {lna: 5 mW}}", "p_circuit: 3 W"),
        (
            "sleep_share: 0.1, release_idle_receivers: true",
            "p_circuit: 3 W, release_idle_receivers: null",
        ),
        ("link: {noise_figure_db: 5, temperature: 290}", "noise: -50 dBm"),
        ("link: {gain_db: -50}", "reference_gain_db: -60"),
        ("snr_db: 10", "p_user_max: 1 W, p_relay_max: 1 W"),
        ("relay_power_ratio: 2", "p_relay_max: 1 W"),
        ("rtol: 0.1, max_iterations: 5", "methods: alternating"),
        ("p_circuit_per_snd: 1 W", "schemes: df"),
        ("release_idle_receivers: false", "time_sharing: true"),
        ("release_idle_receivers: false, time_sharing: false", "long_term: true"),
    ],
)
def test_an_inherited_key_that_the_child_overrides_is_no_fault(parent, child):
    study = family(f"{HALL}, {parent}", child).asymmetric["child"]
    alone = family(HALL, child).asymmetric["child"]
    assert study.options == alone.options
    for scheme in study.schemes:
        assert repr(study.network(scheme)) == repr(alone.network(scheme))
    together = parse_config(f"{{{HALL}, {parent}}}", "test") | parse_config(f"{{{child}}}", "test")
    with pytest.raises(InputError, match=r"asymmetric\.hall\."):  # in one entry, it is a fault
        load_layers([DEFAULT_CONFIG], {"asymmetric": {"hall": together}})


def test_a_child_may_solve_fewer_schemes():
    parent = PLACED % "direct_loss_db: 9" + ", schemes: [df, direct], "
    parent += "p_circuit: {df: 4 W, direct: 3 W}"
    assert family(parent, "schemes: df").asymmetric["child"].setup.p_circuit == {"df": 4}
    with pytest.raises(InputError, match=r"child\.p_circuit\.direct: has no effect"):
        family(parent, "schemes: df, p_circuit: {Direct: 2 W}")


def test_a_child_may_have_another_kind_of_channels():
    placed = PLACED % "relay_x: 0.5, shadowing_db: 3, absorption_db_per_km: 1"
    assert family(placed, "channels: {file: a.csv}").asymmetric["child"].channels.keys == {}
    child = family(placed, "channels: {distances: 7 m}").asymmetric["child"]
    assert relay_distances(child.setup).tolist() == [7, 7, 7]
    stored = "scenario: board_to_board, channels: {file: a.csv, missing_value: -200}"
    assert family(stored, PLACED % "").asymmetric["child"].setup.has_positions


def test_a_scenario_overrides_what_it_inherits_too():
    parent = "extends: board_to_board, link: {noise_figure_db: 1}, relay_power_ratio: 2"
    child = family(parent, "noise: -50 dBm, p_relay_max: 1 W", "scenarios").scenarios["child"]
    assert (child.setup.noise_at("user"), child.setup.relay_power_ratio) == (1e-8, 1)


def test_a_grandchild_gets_back_what_its_parent_overrode():
    config = load(
        f"asymmetric: {{a: {{{HALL}, sleep_share: 0.1, time_sharing: true}}, "
        "b: {extends: a, p_circuit: 3 W}, c: {extends: b, p_circuit: null}}"
    )
    assert [config.asymmetric[name].setup.sleeps for name in "abc"] == [True, False, True]


def test_a_warning_concerns_those_who_inherit_the_value():
    parent = f"{HALL}, p_relay_max: 23"
    config = family(parent, "")
    assert {slip.entry for slip in config.slips} == {"asymmetric.hall", "asymmetric.child"}
    assert len(config.warnings) == 1
    assert [slip.entry for slip in family(parent, "p_relay_max: 1 W").slips] == ["asymmetric.hall"]


def test_an_rtol_that_cannot_be_proved_runs_with_a_warning():
    assert LEAST_GLOBAL_RTOL == 2 * ROUNDING_MARGIN
    (warning,) = load("asymmetric: {three_boards: {rtol: 1e-10}}").warnings
    assert "three_boards.rtol = 1e-10 is finer than the method global can prove" in warning
    assert load("asymmetric: {three_boards: {rtol: 1e-9}}").warnings == []


def test_a_chain_of_extends_may_have_any_length():
    chain = {f"s{n}": {"extends": f"s{n + 1}"} for n in range(1200)}
    config = load_layers(
        [DEFAULT_CONFIG], {"scenarios": chain | {"s1200": {"extends": "low_noise"}}}
    )
    assert config.scenarios["s0"].setup == config.scenarios["low_noise"].setup
    with pytest.raises(InputError, match=r"each other: s0 → s1 → s2 → … → s1199 → s1200 → s0\."):
        load_layers([DEFAULT_CONFIG], {"scenarios": chain | {"s1200": {"extends": "s0"}}})
