# The config, and what all rules share. docs/architecture.md explains `reads`, `call` and `RUN`.

import gc
import os
import re
from functools import partial

gc.freeze()  # collecting among Snakemake's modules would take a tenth of a dry run
os.environ.pop("MPLBACKEND", None)  # a notebook's backend does not load here, and we need none

from mwrc.model.grids import grid_size, grid_values, product_size
from mwrc.report.page import Listed, Part
from mwrc.runner.internals import Workflow, cancel_scheduler_timers
from mwrc.runner.start import RUN, Run
from mwrc.solvers.methods import ASYMMETRIC_METHODS, SYMMETRIC_METHODS

PAGE = "results/index.html"
THIS_RUN = Run(Workflow(workflow), config, PAGE)
CONFIG, reads, call = THIS_RUN.config, THIS_RUN.ledger.reads, THIS_RUN.ledger.call
SCENARIOS, STUDIES, SWEEPS, GAME = CONFIG.scenarios, CONFIG.asymmetric, CONFIG.sweeps, CONFIG.game
plot = partial(call, style=lambda w: CONFIG.style_of(w.get("study"), w.get("sweep")))
EXACT = SYMMETRIC_METHODS["exact"].module
FIGURES, TABLES = [], []  # what the page shows; `figure` and `table` fill them


onsuccess:
    cancel_scheduler_timers()


def figure(name, part=Part("beyond"), *, data=("",), **wildcard):
    """A figure's `output:`, with a CSV and its units for each suffix in `data`.

    It goes on the page under `part`. With a wildcard, such as `study=STUDIES`, it goes into the
    part of each of these.
    """
    places = {name: part}
    for kind, entries in wildcard.items():
        places = {name.format(**{kind: entry}): Part(kind, entry) for entry in entries}
    for shown, own in places.items():
        FIGURES.append(Listed(shown, own, [shown + suffix for suffix in data]))
    about = {"caption": "../report/figure.rst", "category": "Figures", "labels": {"figure": name}}
    return [
        f"results/figures/{name}.pdf",
        *report([f"results/figures/{name}.png"], **about),
        f"results/captions/{name}.txt",
        *(f"results/figure_data/{name}{suffix}.csv" for suffix in data),
        *(f"results/figure_data/{name}{suffix}.units.json" for suffix in data),
        f"results/captions/{name}.json",
    ]


def table(name):
    """A table's `output:`. It goes on the page."""
    TABLES.append(f"results/tables/{name}.csv")
    as_csv = report(TABLES[-1], category="Tables", labels={"table": name})
    return [as_csv, f"results/tables/{name}.tex"]


def chunks(pattern, wildcards, size, chunk_size):
    return [pattern.format(**wildcards, chunk=index) for index in range(-(-size // chunk_size))]


def results_behind(paths):
    """These results, and all that they are made from."""
    jobs = THIS_RUN.ledger.upstream_of(map(THIS_RUN.workflow.prefixed, paths))
    return [local(path) for job in jobs for path in job.outputs]
