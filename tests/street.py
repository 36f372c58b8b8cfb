"""The example `street`, and studies made from it, solved without the workflow."""

import json

import numpy as np
from projects import DEFAULT_CONFIG, ROOT

from mwrc.analyses import sample
from mwrc.analyses.channels import make_channels
from mwrc.analyses.studies import solve_instances
from mwrc.analyses.study_means import average
from mwrc.report.answer import state
from mwrc.settings.load import load_layers
from mwrc.table import Table
from mwrc.wording.study import AboutStudy, Sample

EXAMPLE = ROOT / "config/examples/street.yaml"


def configured(**layer):
    return load_layers([DEFAULT_CONFIG, EXAMPLE], layer)


def street(**changes):
    return configured(asymmetric={"mine": {"extends": "street", **changes}}).asymmetric["mine"]


def table_of(frame):
    return Table({name: np.array(frame[name].tolist()) for name in frame})


def solved(study):
    """Its optima, their slots and their means."""
    channels = make_channels(study.channels)
    rows = [0, study.pieces(len(channels))]
    problem = study.systems, study.snr_db, study.solvers[0], study.switches
    optima, slots = solve_instances([channels], *problem, rows)
    optima, slots = optima.sorted_by("channel"), slots.sorted_by("channel")
    means = average([[optima]], study.solvers, study.snr_db, study.schemes, study.setup.bandwidth)
    return optima, slots, means


def examined(uncertain=(), **changes):
    """Break-even values take a second, so only the `uncertain` keys get them."""
    study = street(**changes)
    problem = study.setup, study.schemes, study.snr_db[-1], study.solvers[0], study.switches
    found = sample.examine([make_channels(study.channels)], *problem, True, uncertain)
    return study, found._asdict()


def answered(**changes):
    """Its answer, and its table as CSV and LaTeX."""
    study, found = examined(**changes)
    means = solved(study)[2]
    answer, *tables = state(
        means=means,
        **{
            name: found[name]
            for name in ("what_if", "nodes", "common_rates", "break_even", "duplex")
        },
        study=AboutStudy(study.name, study.setup, study.switches, study.handicap),
        sample=Sample(int(found["what_if"].channels[0]), int(means.channels[0]), None),
        modelled=True,
        inherited=study.inherited,
    )
    answer = json.loads(answer)
    return answer | {
        "sentences": answer["verdict"] + answer["changes"] + answer["remarks"]
    }, *tables
