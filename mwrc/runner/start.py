"""The start of a run: the config, the stamp, the jobs' environment, and what gets printed."""

import atexit
import os
import sys
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from mwrc.cache.files import SCRATCH, digest_of, file_digest
from mwrc.cache.gains import parse_once
from mwrc.cache.sources import ROOT
from mwrc.runner import slurm_plugin
from mwrc.runner.arguments import encode
from mwrc.runner.closing import closing_message
from mwrc.runner.internals import Workflow, version_warnings
from mwrc.runner.ledger import Ledger
from mwrc.settings.config import Study, warnings_of_stored
from mwrc.settings.home import HOME, USER_CONFIG
from mwrc.settings.load import base_config, load_layers
from mwrc.settings.sizes import check_sizes
from mwrc.settings.typed import ChannelSummary, Fading, GainsFile, TypedGains
from mwrc.user_input import InputError
from mwrc.wording.conditions import describe_handicap

# The interpreter comes from the environment: in the command, a moved venv would rerun every job.
RUN = 'printf %s {params.call:q} | "$MWRC_PYTHON" -P -m mwrc.runner {log:q} {output:q}'
_CLOSED_AT_EXIT: set[Path] = set()  # by page, as a host may include us more than once


class Run:
    """The main process plans the run. A job on a cluster node loads only what its rule needs."""

    def __init__(self, workflow: Workflow, module_config: Mapping[str, Any], page: str) -> None:
        self.workflow, self._page = workflow, Path(workflow.prefixed(page))
        self._parsed: dict[str, tuple[str, ChannelSummary]] = {}
        self.named: list[str] = []  # the studies, scenarios and sweeps that are this run's targets
        instance = digest_of(str(self._page))[:8]  # a host may use us under several prefixes
        try:
            if workflow.is_module:  # config/config.yaml in the working folder is the host's
                self.config = load_layers([HOME / USER_CONFIG], module_config)
            else:
                files = [base_config(), *workflow.configfiles]
                self.config = load_layers(files, workflow.command_line_config)
                workflow.print_only_progress()
            if workflow.is_main_process:
                counts = {name: self.channels_in(s) for name, s in self.config.asymmetric.items()}
                check_sizes(self.config, counts)
            self._refuse_edits_during_run(f"MWRC_RUN_{instance}")
        except InputError as error:
            sys.exit(f"Error in the config. Nothing was run or changed.\n{error}")
        self.ledger = Ledger(workflow, SCRATCH / f"stamp-{instance}")
        _prepare_environment()
        if workflow.is_main_process:
            if plugin := sys.modules.get("snakemake_executor_plugin_slurm"):
                slurm_plugin.adapt_once_used(plugin.Executor)
            for warning in self.warnings:
                print(f"WARNING: {warning}", file=sys.stderr)
            if self._page not in _CLOSED_AT_EXIT:
                _CLOSED_AT_EXIT.add(self._page)
                atexit.register(self._close, Path.cwd())

    def parsed(self, study: Study) -> tuple[str, ChannelSummary]:
        """The digest of the gains in a study's file, and what was read."""
        assert isinstance(study.channels, GainsFile)
        if study.name not in self._parsed:
            digest, read = parse_once(study.channels)
            warnings = [*read.warnings, *warnings_of_stored(study, read.highest_gains)]
            self._parsed[study.name] = digest, replace(read, warnings=warnings)
        return self._parsed[study.name]

    def channels_in(self, study: Study) -> int:
        if isinstance(study.channels, Fading):
            return study.channels.draws
        if isinstance(study.channels, TypedGains):
            return len(study.channels.rows)
        return self.parsed(study)[1].count

    @cached_property
    def files_read(self) -> dict[str, ChannelSummary]:
        studies = self.config.asymmetric.values()
        return {s.name: self.parsed(s)[1] for s in studies if isinstance(s.channels, GainsFile)}

    @cached_property
    def warnings(self) -> list[str]:
        of_files = (warning for file in self.files_read.values() for warning in file.warnings)
        return list(dict.fromkeys([*self.config.warnings, *of_files]))

    def warn(self, warning: str) -> None:
        """For what is known only once the rules are."""
        self.warnings.append(warning)
        if self.workflow.is_main_process:
            print(f"WARNING: {warning}", file=sys.stderr)

    def _refuse_edits_during_run(self, variable: str) -> None:
        """A job on a node loads the config and the code anew, and must find them unchanged."""
        code = [file_digest(path) for path in sorted(ROOT.glob("mwrc/**/*.py"))]
        digest = digest_of([encode(replace(self.config, rows={}), set()), code])
        if self.workflow.is_main_process:
            os.environ[variable] = digest
            self.workflow.pass_to_nodes(variable)
        elif os.environ.get(variable, digest) != digest:
            raise InputError("The config or the code was edited during the run. Run it again.")

    def _close(self, folder: Path) -> None:
        """Not `onsuccess`: Snakemake skips that with nothing to do, --report, or in a module."""
        os.chdir(folder)  # Snakemake has left its --directory by now
        notes = [f"WARNING: {warning}" for warning in (*self.warnings, *version_warnings())]
        entries = {
            ("study", s.name): (s.handicap, s.lineup) for s in self.config.asymmetric.values()
        }
        for sweep in self.config.sweeps.values():
            entries["sweep", sweep.name] = sweep.handicap, sweep.variation.schemes
        caveats = {
            (kind, name): describe_handicap(handicap, schemes) if handicap else ""
            for (kind, name), (handicap, schemes) in entries.items()
            if name in (self.named or [name])
        }
        if message := closing_message(self.ledger, self._page, notes, caveats, self.named):
            print(message, file=sys.stderr)


def _prepare_environment() -> None:
    os.environ["MWRC_PYTHON"] = sys.executable
    # The jobs must load the very code that was hashed.
    if ROOT.name not in ("site-packages", "dist-packages"):
        inherited = os.environ.get("PYTHONPATH")
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, (str(ROOT), inherited)))
