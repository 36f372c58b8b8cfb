"""Results as tables, and the progress of a solve."""

import io
import sys

import numpy as np
import pytest

import mwrc
from mwrc.solvers import progress as bars
from mwrc.solvers.maximize import maximize_rate
from mwrc.solvers.progress import progress

LIMITS = {"p_user_max": 10, "p_relay_max": [[1, 2, 3], [4, 5, 6]]}
UNEQUAL = mwrc.AsymmetricNetwork(uplink_gain=[1, 0.5, 2], downlink_gain=1, **LIMITS)


def test_a_symmetric_frame_has_a_row_per_element():
    best = mwrc.maximize_gee(mwrc.Network(**LIMITS), "nnc")
    frame = best.to_frame()
    assert " ".join(frame) == "gee p_user p_relay upper_bound iterations converged feasible"
    assert frame.gee.tolist() == [*best.gee[0], *best.gee[1]]
    assert len(mwrc.maximize_gee(mwrc.Network(p_user_max=1, p_relay_max=1), "df").to_frame()) == 1


@pytest.mark.parametrize(("scheme", "decoder"), [("nnc", ""), ("af_snd", "snd"), ("af_ian", "ian")])
def test_an_asymmetric_frame_has_columns_per_user(scheme, decoder):
    best = mwrc.maximize_gee(UNEQUAL, scheme)
    frame = best.to_frame()
    assert " ".join(frame) == (
        "gee upper_bound p_user_1 p_user_2 p_user_3 rate_1 rate_2 rate_3 "
        "decoder_1 decoder_2 decoder_3 p_relay quantization_noise iterations converged feasible"
    )
    assert frame.loc[4, ["rate_1", "rate_2", "rate_3"]].tolist() == best.rates[1, 1].tolist()
    assert frame.p_user_3.tolist() == best.p_user[..., 2].ravel().tolist()
    assert set(frame.decoder_2) == {decoder}
    assert np.isnan(frame.quantization_noise).all() == (scheme != "nnc")


@pytest.mark.parametrize("network", [mwrc.Network(**LIMITS), UNEQUAL])
def test_a_frame_of_rates_starts_with_the_sum_rate(network):
    top = maximize_rate(network, "df")
    assert list(top.to_frame()) == ["sum_rate", *mwrc.maximize_gee(network, "df").to_frame()]
    assert top.to_frame().sum_rate.tolist() == top.sum_rate.ravel().tolist()


class Terminal(io.StringIO):
    def isatty(self):
        return True


def shown(monkeypatch, screen, quiet_seconds=0):
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(bars, "QUIET_SECONDS", quiet_seconds)
    mwrc.maximize_gee(mwrc.Network(p_user_max=np.ones(100_000), p_relay_max=1), "df")
    return screen.getvalue()


def test_only_a_long_solve_that_is_watched_shows_a_bar(monkeypatch):
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    assert "/100000" in shown(monkeypatch, Terminal())
    assert shown(monkeypatch, Terminal(), quiet_seconds=3600) == ""
    assert shown(monkeypatch, io.StringIO()) == ""
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    assert "/100000" in shown(monkeypatch, io.StringIO())


def test_only_the_outermost_bar_shows_and_an_error_frees_it(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    with pytest.raises(KeyboardInterrupt), progress(7) as advance:
        assert shown(monkeypatch, screen) == ""
        advance(3)
        raise KeyboardInterrupt
    assert "3/7" in screen.getvalue()
    assert "/100000" in shown(monkeypatch, Terminal())
