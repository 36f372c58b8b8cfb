from decimal import Decimal

import numpy as np
import oracles
import pytest
from cases import decades
from hypothesis import given
from oracles import SCHEMES

import mwrc


@pytest.mark.parametrize("scheme", SCHEMES)
@given(decades(-10, 10), decades(-10, 10), decades(-3, 3), decades(-3, 3))
def test_rates_are_the_printed_formulas(scheme, p_user, p_relay, noise_user, noise_relay):
    powers = p_user, p_relay, noise_user, noise_relay
    np.testing.assert_allclose(
        mwrc.sum_rate(scheme, *powers), oracles.sum_rate(scheme, *powers), rtol=1e-13
    )


@pytest.mark.parametrize("snr", ["1e-10", "1", "1e10"])
def test_rate_keeps_its_digits_at_extreme_snr(snr):
    exact = Decimal(snr)
    expected = Decimal("1.5") * (1 + 2 * exact**2 / (3 * exact + 1)).ln() / Decimal(2).ln()
    np.testing.assert_allclose(mwrc.sum_rate("nnc", float(snr), float(snr)), float(expected), 1e-8)


@given(decades(-10, 10), decades(-10, 10))
def test_schemes_keep_their_order(p_user, p_relay):
    rate = {scheme: mwrc.sum_rate(scheme, p_user, p_relay) for scheme in SCHEMES}
    for faster, slower in [
        ("outer", "df"),
        ("outer", "nnc"),
        ("nnc", "af_snd"),
        ("af_snd", "af_ian"),
    ]:
        assert rate[faster] >= rate[slower] * (1 - 1e-12)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_silence_carries_nothing(scheme):
    assert mwrc.sum_rate(scheme, [0, 1, 0], [1, 0, 0]).tolist() == [0, 0, 0]
