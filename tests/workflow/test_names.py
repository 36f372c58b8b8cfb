"""One study, scenario or sweep by its name."""

import re

import pandas as pd
import pytest
from projects import ROOT

import mwrc

pytestmark = pytest.mark.slow
STREET = "--configfile", "config/examples/street.yaml"


def test_a_study_by_its_name_builds_its_answer_and_none_of_the_paper(fresh):
    fresh.edit(
        "noise: 0.1 mW", "noise: 90 dBm"
    )  # a slip in a scenario that the street does not use
    printed = fresh.run("street", *STREET)
    files = fresh.files()
    assert [name for name in files if not re.search(r"street(?!_new)", name)] == []
    assert {"pages/street.html", "tables/study_street.csv", "tables/study_street.tex"} <= {*files}

    answer = mwrc.answer(mwrc.load_config(ROOT / STREET[1]).asymmetric["street"])
    assert str(answer) in printed
    for name in ("what_if", "break_even"):
        pd.testing.assert_frame_equal(
            fresh.read(f"asymmetric/street/{name}"), getattr(answer, name)
        )
    assert "street_new_adc" not in printed
    assert str(files["pages/street.html"]) in printed

    page = files["pages/street.html"].read_text("utf-8")
    assert (
        page.index("DF with XOR is the most efficient") < page.index("<table") < page.index("<img")
    )
    assert "Check these inputs" not in page
    links = re.findall(r'href="\.\./([^"]*)"', page)
    assert links
    assert set(links) <= {*files}
    assert "figures/study_street_outage.png" in {*files} - {*links}  # it is empty
    assert "figures/study_street_shares.png" in {*files} - {*links}  # the table has the rates
    assert "figures/study_street_break_even.png" in links
    floor = "Every user must get at least"
    assert page.count(floor) == 1
    assert floor in " ".join(files["captions/study_street_budget.txt"].read_text("utf-8").split())
    assert fresh.rebuild("street", *STREET) == set()


@pytest.mark.parametrize(
    ("name", "outputs"),
    [("sixty_ghz", r"sixty_ghz(?!_decoder)"), ("sixty_ghz_decoder", r"sixty_ghz_decoder")],
)
def test_a_scenario_and_a_sweep_have_their_names_too(fresh, name, outputs):
    printed = fresh.run(name, "-n", "--configfile", "config/examples/other_hardware.yaml")
    planned = re.findall(r"results/[^,\s]+", "".join(re.findall(r"output: .*\n", printed)))
    assert f"results/pages/{name}.html" in planned
    assert [path for path in planned if not re.search(outputs, path)] == []


def test_a_sweeps_page_opens_with_its_answer(fresh):
    printed = fresh.run("sixty_ghz_decoder", "--configfile", "config/examples/other_hardware.yaml")
    page = fresh.files()["pages/sixty_ghz_decoder.html"].read_text("utf-8")
    assert page.index("AF-SND wins from") < page.index("That changes between") < page.index("<img")
    assert "AF-IAN wins from" in printed


def test_a_misspelt_name_gets_the_likely_one(fresh):
    printed = fresh.run("stret", *STREET, succeeds=False)
    assert "no study, scenario or sweep is named stret. Did you mean street?" in printed
    assert "Traceback" not in printed
    assert "add --configfile config/examples/street.yaml" in fresh.run("street", succeeds=False)


def test_a_name_may_be_that_of_a_rule_or_of_another_entry(fresh):
    text = """
    scenarios: {all: {extends: unit_noise}, three_boards: {extends: low_noise}}
    sweeps: {a-b.c: {scenario: all, vary: {psi: [1, 2]}}}
    """
    printed = fresh.run("three_boards", "a-b.c", "-n", *fresh.overlay(text))
    for output in ("gee_three_boards.pdf", "study_three_boards_gee.pdf", "pages/a-b.c.html"):
        assert output in printed


def test_the_name_of_a_rule_gets_the_target_of_its_page(fresh):
    text = "asymmetric: {all: {extends: three_boards}, join_study: {extends: three_boards}}"
    advice = "To build its page alone, give the target results/pages/{}.html"
    printed = fresh.run("join_study", "-n", *fresh.overlay(text), succeeds=False)
    assert advice.format("join_study") in printed
    printed = fresh.run("results/pages/all.html", "-n", *fresh.overlay(text))
    assert advice.format("all") in printed
    assert "study_all_gee.pdf" in printed
    assert "fig3" not in printed


def test_a_page_has_its_parents_warnings_and_none_of_a_longer_name(fresh):
    text = """
    asymmetric:
      hall: {extends: three_boards, p_relay_max: 23}
      x: {extends: hall}
      x.v2: {extends: three_boards, phi: 0.5}
    """
    printed = fresh.run("x", "-n", "-p", *fresh.overlay(text))
    (call,) = (line for line in printed.splitlines() if '"warnings":[' in line)
    assert '"warnings":["asymmetric.hall.p_relay_max has 23 without a unit' in call
    assert "x.v2" not in call


def test_a_page_has_the_warnings_about_the_scenario_that_it_takes_values_from(fresh):
    fresh.edit("mixer: 17 mW", "mixer: 17 MW")
    printed = fresh.run("street", "-n", "-p", *STREET)
    assert '"warnings":["scenarios.board_to_board.hardware.mixer' in printed
