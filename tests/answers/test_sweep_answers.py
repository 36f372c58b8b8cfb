"""A sweep's answer, from points whose winners are written out."""

import numpy as np
import pytest
from street import configured, with_flags

from mwrc.answers.files import of_sweep
from mwrc.answers.words import Words
from mwrc.table import Table


def answer_to(vary, winners, converged=True, cut=1):
    keys = {"study": "street", "vary": vary}
    variation = configured(sweeps={"mine": keys}).sweeps["mine"].variation
    grids = np.meshgrid(*variation.vary.values(), indexing="ij")
    values = {key: grid.ravel() for key, grid in zip(variation.vary, grids, strict=True)}
    points = Table(values | {"winners": winners, "converged": converged})
    points = points.with_columns(
        winners_overall=winners,
        feasible=points.winners != "none",
        channels=9,
        independent_channels=9,
        carrying_channels=9,
    )
    points = with_flags(points, variation.schemes.names)
    batches = [points.take(slice(cut)), points.take(slice(cut, None))]
    stored = of_sweep(name="", points=batches, variation=variation, handicap=None, channels=9)
    return Words.from_json(stored).blocks[0]


@pytest.mark.parametrize("cut", [1, 2, 4])
def test_along_one_key_it_has_each_stretch_and_each_crossing(cut):
    floors = [f"{floor} Mbit/s" for floor in (10, 20, 30, 40, 50, 60)]
    winners = ["df", "df", "df tdma", "df", "none", "none"]
    answer = answer_to({"min_rate": floors}, winners, [True] * 5 + [False], cut)
    assert answer.sentences == [
        "DF wins at 3 of the 6 points over min_rate.",
        "That is by the mean efficiency over 9 channels.",
    ]
    assert answer.items == [
        "DF wins from 10 Mbit/s to 20 Mbit/s. That changes between 20 Mbit/s and 30 Mbit/s.",
        "DF and TDMA are too close to call at 30 Mbit/s. "
        "That changes between 30 Mbit/s and 40 Mbit/s.",
        "DF wins at 40 Mbit/s. That changes between 40 Mbit/s and 50 Mbit/s.",
        "No scheme works at 50 Mbit/s. That changes between 50 Mbit/s and 60 Mbit/s.",
        "The solver found no scheme that works at 60 Mbit/s.",
        "WARNING: 1 point did not converge.",
    ]
    assert answer.notes == ["DF: decode and forward.", "TDMA: one message at a time."]


def test_nothing_lies_between_two_names():
    answer = answer_to({"duplex": ["full", "half"]}, ["df", "tdma"])
    assert answer.items == ["DF wins at full.", "TDMA wins at half."]


def test_on_a_map_it_has_each_winners_share_and_bounds():
    vary = {"hardware.adc": ["1 mW", "2 mW", "3 mW"], "link.noise_figure_db": [3, 5]}
    answer = answer_to(vary, ["df", "df", "df", "df nnc", "nnc", "nnc"], cut=3)
    assert answer.items == [
        "DF wins at 50 % of the points, all with hardware.adc up to 2 mW.",
        "NNC wins at 33.3 % of the points, all with hardware.adc at 3 mW.",
        "It is too close to call at 16.7 % of the points.",
    ]
