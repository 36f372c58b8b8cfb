# What each page shows, and what a name stands for.

from functools import cache

from mwrc.runner.internals import stop
from mwrc.user_input import likely_fix

ANSWER = "results/answers/study_{study}.json"
SWEEP_ANSWER = "results/answers/sweep_{sweep}.json"
NAMED_PAGE = "results/pages/{name}.html"
NAMES = sorted({*STUDIES, *SCENARIOS, *SWEEPS})
SHOWN = ("images", "captions", "answers", "optima", "tables", "findings", "not_converged")


def figures_of(name):
    """Those of whatever has that name. A scenario of the paper also has the paper's figure."""
    papers = {"fig4_cooperative_gee": FIG4, "fig7_board_to_board": [FIG7]}
    parts = [Part(kind, name) for kind in ("scenario", "study", "sweep")]
    found = [Listed(f.name, parts[0], f.data) for f in FIGURES if name in papers.get(f.name, ())]
    return found + [f for f in FIGURES if f.part in parts]


def entries_of(name):
    """The keys of whatever has that name, and of the study or scenario that a sweep varies."""
    entries = [f"{section}.{name}" for section in ("asymmetric", "scenarios", "sweeps")]
    if name in SWEEPS:
        base = SWEEPS[name].base
        entries.append(f"{'asymmetric' if isinstance(base, Study) else 'scenarios'}.{base.name}")
    return entries


def settings_of(name):
    own = entries_of(name)
    return [row for entry, rows in CONFIG.rows.items() if entry in own for row in rows]


def warnings_of(name):
    """Those about its entries, the scenarios that they take values from, and their files."""
    origins = [
        f"scenarios.{text}" for key, text, _ in settings_of(name) if key.endswith(".scenario")
    ]
    entries = {*entries_of(name), *origins}
    found = [str(slip) for slip in CONFIG.slips if slip.entry in entries]
    for study, file in THIS_RUN.files_read.items():
        found += file.warnings if f"asymmetric.{study}" in entries_of(name) else []
    return list(dict.fromkeys(found))


@cache
def shown_on(name=None):
    """The inputs of the page of that name, or of the index."""
    figures, names = (figures_of(name), [name]) if name else (FIGURES, NAMES)
    if not figures:
        raise KeyError(name)
    found = {
        "images": [f"results/figures/{shown.name}.png" for shown in figures],
        "captions": [f"results/captions/{shown.name}.json" for shown in figures],
        "answers": [
            *(ANSWER.format(study=own) for own in names if own in STUDIES),
            *(SWEEP_ANSWER.format(sweep=own) for own in names if own in SWEEPS),
        ],
        "optima": optima_of(*(own for own in names if own in SCENARIOS), best_only=True),
        "tables": [] if name else [*TABLES, "results/claims.csv"],
        "findings": [] if name else TOPICS,
    }
    behind = results_behind([path for paths in found.values() for path in paths])
    return found | {"not_converged": [path for path in behind if path.endswith(".parquet")]}


def page_named(name):
    THIS_RUN.named.append(name)  # Snakemake asks a rule for its input only if it is a target
    return results_behind([NAMED_PAGE.format(name=name)])


def refuse_name(w):
    if os.path.exists(w.name):
        stop(f"mwrc: {w.name} is a file, and no target. A config goes after --configfile.")
    fix = likely_fix(w.name, NAMES, THIS_RUN.workflow.rule_names())
    example = f"config/examples/{w.name}.yaml"
    hint = "If it is in a file of its own, add --configfile and that file."
    if os.path.exists(example):
        fix, hint = "It is an example:", f"add --configfile {example}"
    stop(f"mwrc: no study, scenario or sweep is named {w.name}. {fix} {hint}")
