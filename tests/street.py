"""The example `street`, and studies made from it, solved without the workflow."""

from dataclasses import dataclass, replace

import numpy as np
from projects import DEFAULT_CONFIG, ROOT

from mwrc.analyses import sample
from mwrc.analyses.studies import solve_instances
from mwrc.analyses.study_means import average
from mwrc.answers import files
from mwrc.answers.library import means_of
from mwrc.answers.text import as_text
from mwrc.answers.words import Words
from mwrc.settings.config import channels_of
from mwrc.settings.load import load_layers
from mwrc.settings.questions import question_of
from mwrc.settings.yaml_files import parse_config
from mwrc.table import Table

EXAMPLE = ROOT / "config/examples/street.yaml"
TUNED = ROOT / "tests/tuned_street.yaml"


def configured(**layer):
    return load_layers([DEFAULT_CONFIG, EXAMPLE, TUNED], layer)


def config_of(study, sweep=""):
    text = f"asymmetric: {{mine: {{extends: street, {study}}}}}\n"
    text += f"sweeps: {{map: {{study: mine, {sweep}}}}}" if sweep else ""
    return configured(**parse_config(text, "test"))


def street(**changes):
    """The other studies are removed, as checking them would take a third of the time."""
    studies = {
        "three_boards": None,
        "street_new_adc": None,
        "mine": {"extends": "street", **changes},
    }
    return configured(asymmetric=studies).asymmetric["mine"]


def table_of(frame):
    return Table({name: np.array(frame[name].tolist()) for name in frame})


def in_one_line(text):
    return " ".join(str(text).split())


def solved(study):
    """Its optima, their slots and their means."""
    channels = channels_of(study)
    rows = [0, study.pieces(len(channels))]
    problem = study.systems, study.snr_db, study.solvers[0], study.switches
    optima, slots = solve_instances([channels], *problem, rows)
    optima, slots = optima.sorted_by("channel"), slots.sorted_by("channel")
    means = average(
        [[optima]],
        study.solvers,
        study.snr_db,
        study.lineup,
        study.switches.horizon,
        study.setup.bandwidth,
    )
    return optima, slots, means


def looked_at(**changes):
    """The study, and the tables of the closer look at it."""
    study = street(**changes)
    channels = channels_of(study)
    return study, sample.closer_look(question_of(study), channels, means_of(study, channels))


@dataclass
class Answered:
    study: object
    found: sample.Examined
    words: Words
    csv: str
    latex: str

    @property
    def text(self):
        return in_one_line(as_text(self.words.title, self.words.blocks))

    @property
    def sentences(self):
        return [own for block in self.words.blocks for own in (*block.sentences, *block.items)]

    def detail(self, place):
        """The cells of a table that only the page has, by the titles of its columns."""
        (block,) = self.words.details[place]
        return {f"{own.title} {own.subtitle}".strip(): own.cells for own in block.table}


def answered(uncertain=None, **changes):
    """As the rules do it. Break-even values take a second, so by default only one key gets them."""
    study = street(**changes)
    channels, question = channels_of(study), question_of(study)
    means = means_of(study, channels)
    question = replace(question, uncertain=uncertain or question.uncertain[:1])
    found = sample.examine(channels, means, question)
    tables = {name: getattr(found, name) for name in files.STUDY_TABLES}
    words, *others = files.of_study(
        study=study.about, inherited=study.inherited, means=means, **tables
    )
    return Answered(study, found, Words.from_json(words), *others)


def with_flags(points, schemes):
    """A sweep's table that was typed with its cells of winners, and their columns beside them."""
    cells = {"among_best_": points.winners, "among_best_overall_": points.winners_overall}
    flags = {
        prefix + name: [name in cell.split() for cell in own]
        for prefix, own in cells.items()
        for name in schemes
    }
    return points.with_columns(**flags)
