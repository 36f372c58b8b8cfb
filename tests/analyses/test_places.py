"""Positions, the air, shadows, and sweeps over them or over one user's value."""

import re

import numpy as np
import pytest
import yaml
from projects import DEFAULT_CONFIG, ROOT
from street import configured, solved, street, table_of

import mwrc
from mwrc.contest.spots import best_spot
from mwrc.settings.gains import draw, draw_in_runs
from mwrc.settings.load import load_layers
from mwrc.settings.typed import Fading
from mwrc.user_input import InputError
from mwrc.wording.places import describe_best_spot
from mwrc.wording.sweep import describe_fixed

PLACED = "distances: null, positions: [[0, 20], [-50, 0], [120, 0]]"


def keys(text):
    return yaml.safe_load(f"{{{text}}}")


def gains(text):
    return draw(street(channels=keys(text)).channels)


def config_of(study="", sweep=""):
    layer = {"asymmetric": {"mine": {"extends": "street", "schemes": "df", **keys(study)}}}
    if sweep:
        layer["sweeps"] = {"mine": {"study": "mine", **keys(sweep)}}
    return configured(**layer)


@pytest.mark.parametrize(
    ("model", "second_channel"),
    [
        ({"reciprocal": True}, [0.43844147, 0.2421511, 1.00816247] * 2),
        (
            {"reciprocal": False, "k_factor_db": 6},
            [0.94697762, 0.83128338, 0.24015467, 0.25197747, 0.10195117, 0.24988321],
        ),
    ],
)
@pytest.mark.parametrize("more", [{}, {"shadowing_db": 0.0, "direct_gain": 1.0}])
def test_a_seed_gives_the_draws_of_earlier_releases(model, second_channel, more):
    assert draw(Fading(draws=2, seed=7, **model, **more))[1, :6] == pytest.approx(second_channel)


def test_more_draws_keep_the_earlier_ones_however_they_are_cut():
    text = f"{PLACED}, fading: rayleigh, shadowing_db: 6, reciprocal: false"
    many = street(channels=keys(f"{text}, draws: 7")).channels
    assert (draw(many)[:3] == gains(f"{text}, draws: 3")).all()
    assert (np.concatenate(list(draw_in_runs(many, 2)))[:, 0] == draw(many)).all()


def test_positions_give_the_gains_of_their_distances():
    moved = "distances: null, positions: [[-3, 22], [-53, 2], [27, -38 m]], relay_x: -3, relay_y: 2"
    assert gains(moved)[:, :6] == pytest.approx(gains("distances: [20, 50, 50]"), rel=1e-12, abs=0)


def test_the_air_absorbs_along_each_link():
    lost_db = 10 * np.log10(gains(PLACED) / gains(f"{PLACED}, absorption_db_per_km: 15 dB/km"))
    lengths = [20, 50, 120] * 2 + [np.hypot(50, 20), 170, np.hypot(120, 20)]
    assert lost_db[0] == pytest.approx(0.015 * np.array(lengths))


@pytest.mark.parametrize("fading", ["", ", fading: rayleigh, reciprocal: false, draws: 4000"])
def test_shadows_are_log_normal_independent_and_the_same_both_ways(fading):
    shaded = gains(f"{PLACED}, shadowing_db: 8{fading or ', draws: 4000'}")
    shadow_db = 10 * np.log10(shaded / gains(PLACED + fading))
    assert shadow_db[:, :3] == pytest.approx(shadow_db[:, 3:6])
    assert shadow_db.mean(axis=0) == pytest.approx(0, abs=0.5)
    assert np.cov(shadow_db[:, 3:].T / 8) == pytest.approx(np.eye(6), abs=0.08)


DRAWN = "fading: rayleigh, draws: 3"


@pytest.mark.parametrize(
    ("study", "sweep", "last_point"),
    [
        ("", "vary: {channels.distances: [10, 60]}", "channels: {distances: 60}"),
        ("", "vary: {channels.distances.3: [9, 70]}", "channels: {distances: [20, 50, 70]}"),
        (
            "",
            "vary: {min_rate.3: [0, 300 Mbit/s]}, fixed: {min_rate.1: 40 Mbit/s}",
            "min_rate: [40 Mbit/s, 200 Mbit/s, 300 Mbit/s]",
        ),
        ("", "vary: {min_rate: [0, 0.6]}, fixed: {min_rate.3: 0.1}", "min_rate: [0.6, 0.6, 0.1]"),
        (
            "",
            "vary: {p_saved_when_silent.3: [0, 2]}, fixed: {min_rate: 0}",
            "p_saved_when_silent: [0, 0, 2], min_rate: 0",
        ),
        ("", "vary: {p_user_max.1: [0, 3 mW]}", "p_user_max: [3 mW, 23 dBm, 23 dBm]"),
        (
            "",
            "vary: {hardware.pa_efficiency: [0.1, 0.5], phi.3: [2, 30]}",
            "phi: [2, 2, 30], psi: 2",
        ),
        (
            "link: {noise_figure_db: 0}",
            "vary: {link.temperature: [100, 1000]}, fixed: {noise_user.3: 1e-11}",
            "link: {temperature: 1000, noise_figure_db: 0}, "
            "noise_user: [5.522596e-12, 5.522596e-12, 1e-11]",
        ),
        (
            f"channels: {{{PLACED}, {DRAWN}}}, schemes: [df, direct], min_rate: 0.01",
            "vary: {channels: {relay_x: [-9, 30], shadowing_db: [0, 4], direct_loss_db: [0, 2]}}, "
            "fixed: {channels.relay_y: -5, channels.absorption_db_per_km: 9}",
            f"channels: {{{PLACED}, {DRAWN}, relay_x: 30, relay_y: -5, shadowing_db: 4, "
            "direct_loss_db: 2, absorption_db_per_km: 9}, schemes: [df, direct], min_rate: 0.01",
        ),
    ],
)
def test_a_point_of_a_sweep_is_the_study_with_those_values(study, sweep, last_point):
    point = mwrc.solve_sweep(config_of(study, sweep).sweeps["mine"]).iloc[-1]
    optima = solved(config_of(last_point).asymmetric["mine"])[0]
    for scheme, own in optima.groups("scheme").items():
        sum_rate = own.rate_1 + own.rate_2 + own.rate_3
        assert own.gee.all()
        assert point[f"gee_{scheme}"] == pytest.approx(own.gee.mean(), rel=1e-3)
        assert point[f"sum_rate_{scheme}"] == pytest.approx(sum_rate.mean(), rel=0.05)
        assert point[f"p_drawn_{scheme}"] == pytest.approx(own.p_drawn.mean(), rel=0.05)
        ratio = point[f"sum_rate_{scheme}"] / point[f"p_drawn_{scheme}"]
        assert ratio == pytest.approx(point[f"gee_overall_{scheme}"])


def test_a_caption_gives_the_values_of_the_users_that_are_not_varied():
    sweep = "vary: {min_rate.3: [0, 1], p_user_max.1: [0.1, 1]}, fixed: {min_rate.1: 40 Mbit/s}"
    said = describe_fixed(config_of("", sweep).sweeps["mine"].variation, None, 1)
    assert [words for words in said if "min_rate" in words or "p_user_max" in words] == [
        "min_rate.1 is 40 Mbit/s.",
        "min_rate.2 is 200 Mbit/s.",
        "p_user_max.2 is 199.5 mW.",
        "p_user_max.3 is 199.5 mW.",
    ]


def test_a_relay_on_a_user_counts_as_the_reference_distance_away():
    apart = config_of(f"channels: {{distances: [{np.hypot(50, 20)}, 1, 170]}}, min_rate: 0.1")
    sweep = config_of(
        f"channels: {{{PLACED}}}, min_rate: 0.1", "vary: {channels.relay_x: [-50, 0]}"
    ).sweeps["mine"]
    expected = solved(apart.asymmetric["mine"])[0].gee[0]
    assert mwrc.solve_sweep(sweep).gee[0] == pytest.approx(expected, rel=1e-3)
    assert "it counts as 1 m away" in " ".join(describe_fixed(sweep.variation, None, 1))


def test_the_best_spot_of_equal_rates_is_the_centre_even_where_direct_wins():
    triangle = "distances: null, positions: [[10, 25], [-7.320508, -5], [27.320508, -5]]"
    sweep = config_of(
        f"channels: {{{triangle}}}, equal_rates: true, schemes: [outer, df, direct]",
        "vary: {channels.relay_x: [-30, 10, 50], channels.relay_y: [-35, 5, 45]}",
    ).sweeps["mine"]
    frame = mwrc.solve_sweep(sweep)
    points = table_of(frame)
    spot = best_spot([points.take(slice(2)), points.take(slice(2, None))], sweep.variation.schemes)
    assert (list(spot.place.values()), spot.scheme.name, spot.gee) == (
        [10, 5],
        "df",
        frame.gee_df.max(),
    )
    ax = mwrc.plot_sweep(frame)
    marks = {line.get_label(): line.get_xydata().tolist() for line in ax.lines}
    assert marks["best spot: 10 m, 5 m"] == [[10, 5]]
    assert marks["user"][0] == [10, 25]
    beaten = best_spot([points.with_columns(gee_direct=2 * spot.gee)], sweep.variation.schemes)
    first = describe_best_spot(beaten, sweep.variation, "GEE")[0]
    assert first == "None of these spots for the relay beats Direct, which needs no relay."


def test_an_edit_of_the_varied_place_in_the_study_leaves_the_sweep_as_it_is():
    sweep = "vary: {channels.relay_x: [0, 10]}"
    first, second = (config_of(f"channels: {{{PLACED}, relay_x: {x}}}", sweep) for x in (3, 4))
    assert first.sweeps["mine"].variation == second.sweeps["mine"].variation


AT_60, AT_140 = "link: {frequency: 60 GHz}", "link: {frequency: 140 GHz}"


@pytest.mark.parametrize(
    ("study", "sweep", "warned"),
    [
        (AT_60, "vary: {psi: 1}", ["asymmetric.mine.channels"]),
        (f"{AT_60}, channels: {{absorption_db_per_km: 0}}", "", []),
        (f"{AT_60}, channels: {{distances: 30}}", "", []),
        (f"{AT_140}, channels: {{{PLACED}, relay_x: 35}}", "", []),
        (
            f"{AT_140}, channels: {{{PLACED}, relay_x: 35}}, schemes: direct",
            "",
            ["asymmetric.mine.channels"],
        ),
        ("", "vary: {link.frequency: [28 GHz, 60 GHz]}", ["sweeps.mine.fixed.channels"]),
    ],
)
def test_forgotten_absorption_gets_one_warning(study, sweep, warned):
    slips = config_of(study, sweep).slips
    assert [slip.key.removesuffix(".absorption_db_per_km") for slip in slips] == warned


def test_a_range_of_absorption_is_linear():
    grid = "{start: 0 dB/km, stop: 20 dB/km, num: 3}"
    sweep = config_of("", f"vary: {{channels.absorption_db_per_km: {grid}}}").sweeps["mine"]
    assert list(sweep.variation.vary.values()) == [[0, 10, 20]]


HERE = f"channels: {{{PLACED}}}"


@pytest.mark.parametrize(
    ("study", "sweep", "message"),
    [
        (f"channels: {{{PLACED}, relay_x: -50}}", "", "channels.positions: user 2 stands on the"),
        (f"channels: {{{PLACED}, relay_y: 19.5}}", "", "user 1 stands on the relay .* within 1 m"),
        (
            "channels: {distances: 9, positions: [[0, 9], [9, 0], [9, 9]]}",
            "",
            "positions: replaces distances",
        ),
        ("channels: {distances: null, positions: [1, 2, 3]}", "", r"positions.*needs an \[x, y\]"),
        ("channels: {relay_x: 3}", "", "relay_x = 3.0: has no effect without positions"),
        ("channels: {shadowing_db: -3}", "", "shadowing_db = -3: must be at least 0"),
        ("channels: {shadowing_db: 3, reciprocal: false}", "", "reciprocal.*without fading"),
        (f"channels: {{distances: null, {DRAWN}, absorption_db_per_km: 1}}", "", "or positions"),
        ("schemes: direct", "", "schemes: direct needs channels.positions"),
        (f"channels: {{{PLACED}, direct_loss_db: 3}}", "", "direct_loss_db.*without direct"),
        (f"{HERE}, schemes: [df, direct], p_circuit: 3", "", "p_circuit: is that of all four"),
        (
            "channels: {distances: null, positions: [[0, 9], [9, 0], [0, 9]]}, schemes: direct",
            "",
            "channels.positions: user 3 stands on user 1",
        ),
        ("min_rate.1: 1", "", "min_rate.1.*Only a sweep takes one user's value"),
        ("", "vary: {min_rate.4: 1}", r"min_rate.4.*Write \.1, \.2 or \.3"),
        ("", "vary: {psi.1: 1}", "psi.1.*cannot be swept"),
        ("", "vary: {channels.distances.1: [0, 1]}", "distances.1.*must be above 0"),
        ("", "vary: {channels.relay_x: 1}", "relay_x: needs a study whose channels have positions"),
        ("", "vary: {channels.shadowing_db: 1}", "have shadowing_db or fading"),
        ("", "vary: {psi: 1}, schemes: direct", "sweeps.mine.schemes: direct needs"),
        ("p_user_max: null", "vary: {p_user_max.1: 1}", "needs the other users' limits"),
        ("sleep_share: 0.5", "vary: {p_saved_when_silent.1: 1}", "leave sleep_share"),
        (HERE, "vary: {channels.distances.1: 9}", "whose channels have distances"),
        (HERE, "vary: {channels.positions: 9}", "can move the relay"),
        (HERE, "vary: {channels.direct_loss_db: 9}", "no effect without direct"),
        (HERE, "vary: {psi: 1}, fixed: {channels.relay_x: 120}", "user 3 stands on the relay"),
        (HERE, "vary: {channels.relay_x: 1}, schemes: direct", "none of the schemes uses"),
    ],
)
def test_a_fault_names_its_key(study, sweep, message):
    with pytest.raises(InputError, match=message):
        config_of(study, sweep)


@pytest.mark.slow
def test_the_tutorial_has_the_numbers_of_the_placed_relay():
    example = ROOT / "config/examples/placed_relay.yaml"
    excerpt = re.search(r"```yml\n(.*?)```", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.S)
    for line in excerpt[1].splitlines():
        assert line.partition("#")[0].rstrip() in example.read_text("utf-8")
    config = load_layers([DEFAULT_CONFIG, example])
    optima = mwrc.solve_study(config.asymmetric["placed_relay"]).set_index("scheme")
    gee = optima.gee_bit_per_joule[["tdma", "direct"]] / 1e9
    assert gee.tolist() == pytest.approx([1.20, 0.78], abs=0.006)
    walls = mwrc.solve_sweep(config.sweeps["walls"])
    assert walls["channels.direct_loss_db"][walls.winner == "direct"].max() == 3.5
    spots = mwrc.solve_sweep(config.sweeps["relay_spot"])
    best = spots.loc[spots.gee.idxmax()]
    assert (best["channels.relay_x"], best["channels.relay_y"]) == (0, 20)
    assert best.gee_bit_per_joule == pytest.approx(1.29e9, abs=6e6)
