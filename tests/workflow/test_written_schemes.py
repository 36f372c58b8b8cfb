"""A written scheme, from its formula to its page."""

import pytest

pytestmark = pytest.mark.slow
CONFIG = """
schemes:
  mine:
    extends: tdma
    label: "<b>$x$ & _mine"
    phases:
      one:
        send: [k]
        listen: [k+1]
        constraints:
          - R[k] <= %s*C(x[k])
          - R[k] <= C(y[k+1])
asymmetric:
  with_it:
    scenario: board_to_board
    channels: {uplink_gain_db: [-60, -65, -70]}
    snr_db: 20
    min_rate: 0.5
    schemes: [tdma, xor, mine]
  without: {extends: with_it, schemes: [tdma]}
"""


def test_it_reaches_the_page_as_text_and_an_edit_rebuilds_only_its_study(fresh):
    targets = "with_it", "results/figures/study_without_gee.png"
    fresh.run(*targets, *fresh.overlay(CONFIG % 0.9))
    page = (fresh.results / "pages/with_it.html").read_text("utf-8")
    for shown in (
        "&lt;b&gt;$x$ &amp; _mine",
        "R[k] &lt;= 0.9*C(x[k])",
        "Share of the time",
        "Mean rate",
    ):
        assert shown in page
    assert "<b>$x$" not in page
    assert r"\$x\$ \& \_mine" in (fresh.results / "tables/study_with_it.tex").read_text("utf-8")
    slots = fresh.read("asymmetric/with_it/slots.global")
    assert set(slots.phase[slots.scheme == "mine"]) == {"one[1]", "one[2]", "one[3]"}

    targets = "results/data/asymmetric/with_it/means.parquet", targets[1]
    written = fresh.rebuild(*targets, *fresh.overlay(CONFIG % 0.8))
    assert "data/asymmetric/with_it/optima.global.parquet" in written
    assert [name for name in written if "with_it" not in name] == []
