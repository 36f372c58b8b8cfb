"""Links that cannot exist get one warning that names the cause, and sound ones get none."""

import pytest
from street import config_of, configured

from mwrc.wording.snr_axis import beside_the_axis, describe_users_snr
from mwrc.wording.sweep import describe_fixed

AXIS = "p_user_max: null, p_relay_max: null, snr_db: [0, 80]"
TYPED_NOISE = "noise: -85 dBm"


@pytest.mark.parametrize(
    ("study", "sweep", "words"),
    [
        # 20·log10(c/(4π·900 MHz·0.01 m)) = 8.47
        ("link: {frequency: 900 MHz}, channels: {distances: [0.01, 1, 2]}", "", "+8.5 dB"),
        ("link: {gain_db: 6}, channels: {distances: 1 m}", "", "link.gain_db gives a gain of +6.0"),
        (
            "",
            "vary: {link.antenna_gain_db: [0, 90]}",
            "map.channels.distances gives a gain of +2.6",
        ),
        # 10·log10(100/20) = 6.99
        (
            "channels: {reference_distance: 100, path_loss_exponent: 3}",
            "",
            "7.0 dB better than free",
        ),
        (
            "channels: {path_loss_exponent: 3}",
            "vary: {channels.distances.2: [0.1, 9]}",
            "10.0 dB better",
        ),
        ("link: {frequency: 28 MHz}", "", "400 MHz does not fit around a frequency of 28 MHz"),
        ("", "vary: {link.bandwidth: [1 GHz, 60 GHz]}", "map.link.bandwidth of 60000 MHz"),
        ("channels: {distances: null, fading: rayleigh}", "", "every user is 1 m from the relay"),
        # k_B·290 K·B is −81 dBm over 2 GHz, and −88 dBm over 400 MHz.
        (
            TYPED_NOISE,
            "vary: {link.bandwidth: [0.1 GHz, 2 GHz]}",
            "4 dB below k_B·T·B at some point",
        ),
        (TYPED_NOISE, "vary: {noise: [-91 dBm, -80 dBm]}", "map.noise lies 3 dB below"),
        # (100 + 4.012·290)/(100·5.012) is 4.02 dB.
        ("link: {temperature: 100 K}", "", "is 4.0 dB below k_B·B·(T + (F − 1)·290 K)"),
        ("link: {temperature: 100 K}", "vary: {psi: [1, 2]}", "-167.6 dBm/Hz"),
        ("", "vary: {link.temperature: [290, 400]}", "of 400 K with a noise figure of 7 dB"),
        (
            "link: {temperature: 400, noise_figure_db: 0}, relay: {noise_figure_db: 7}",
            "",
            "1.1 dB above",
        ),
    ],
)
def test_a_link_that_cannot_exist_gets_a_warning(study, sweep, words):
    (warning,) = config_of(study, sweep).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("study", "sweep"),
    [
        ("channels: {distances: 10 cm}", ""),  # free space holds inside the reference distance too
        ("channels: {path_loss_exponent: 1.8}", ""),  # a corridor
        ("link: {frequency: 6.85 GHz, bandwidth: 7.5 GHz}", ""),  # ultra-wideband
        ("link: {temperature: 50 °C}", ""),
        ("link: {temperature: 100 K, noise_figure_db: 0}", ""),
        ("noise: -88 dBm", "vary: {link.bandwidth: [100 MHz, 400 MHz]}"),  # −174 dBm/Hz
        ("channels: {uplink_gain_db: -80}", ""),
    ],
)
def test_a_sound_link_gets_none(study, sweep):
    assert config_of(study, sweep).warnings == []


def test_a_normalised_gain_may_be_above_one():
    study = {"scenario": "unit_noise", "channels": {"distances": [0.5, 1, 2]}}
    assert configured(asymmetric={"mine": study}).warnings == []


def test_an_snr_axis_shows_the_snr_at_the_users():
    """Free space takes 26, 34 and 42 dB more over 20, 50 and 120 m than over 1 m."""
    config = config_of(AXIS, "vary: {snr_db: [10, 50]}")
    setup = config.asymmetric["mine"].setup
    assert beside_the_axis(setup, 50) == " (8 to 24 dB at the users' distances)"
    sentence = describe_users_snr(setup, 50)
    assert "distance of 1 m" in sentence
    assert "50 dB comes to 24, 16 and 8 dB" in sentence
    assert sentence in describe_fixed(config.sweeps["map"].variation, None, 1)
    moved = config_of(AXIS, "vary: {channels.distances.1: [5, 9]}").sweeps["map"].variation
    assert "not to the users' own" in " ".join(describe_fixed(moved, None, 1))
