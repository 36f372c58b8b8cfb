"""The start of a run: the config, the stamp, the jobs' environment, and what gets printed."""

import atexit
import gc
import logging
import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from mwrc.cache.files import SCRATCH, digest_of, file_digest
from mwrc.cache.gains import parse_once
from mwrc.cache.sources import ROOT
from mwrc.runner.calls import encode
from mwrc.runner.closing import closing_message
from mwrc.runner.ledger import Ledger
from mwrc.settings.config import Study
from mwrc.settings.home import HOME, USER_CONFIG
from mwrc.settings.load import base_config, load_layers
from mwrc.settings.sizes import check_sizes
from mwrc.settings.typed import ChannelSummary, Fading, GainsFile, TypedGains
from mwrc.user_input import InputError

# The interpreter comes from the environment: in the command, a moved venv would rerun every job.
RUN = 'printf %s {params.call:q} | "$MWRC_PYTHON" -P -m mwrc.runner {log:q} {output:q}'
_CLOSINGS: dict[Path, Callable[[], None]] = {}  # a host may include us more than once


class Run:
    """A process that only runs jobs for another does not lead, and reads no more than they need."""

    def __init__(self, workflow: Any, module_config: Mapping[str, Any], page: str) -> None:
        self.leads = workflow.is_main_process
        gc.freeze()  # or each collection, and the exit, would go through all of Snakemake's modules
        self._page = Path(workflow.modifier.path_modifier.modify(page))
        self._parsed: dict[str, tuple[str, ChannelSummary]] = {}
        instance = digest_of(str(self._page))[:8]  # a host may use us under several prefixes
        try:
            if is_main := workflow.modifier.is_main_snakefile():
                given = workflow.config_settings
                self.config = load_layers([base_config(), *given.configfiles], given.config)
            else:  # config/config.yaml in the working folder is the host's
                self.config = load_layers([HOME / USER_CONFIG], module_config)
            if self.leads:
                counts = {name: self.channels_in(s) for name, s in self.config.asymmetric.items()}
                check_sizes(self.config, counts)
            self._stay_in_step(workflow, f"MWRC_RUN_{instance}")
        except InputError as error:
            sys.exit(f"Error in the config. Nothing was run or changed.\n{error}")
        self.ledger = Ledger(workflow, SCRATCH / f"stamp-{instance}")
        _prepare_environment()
        if self.leads:
            for warning in self.warnings:
                print(f"WARNING: {warning}", file=sys.stderr)
            self._close_at_exit()
        if is_main:
            _print_only_progress(workflow.output_settings)

    def parsed(self, study: Study) -> tuple[str, ChannelSummary]:
        """The digest of the gains in a study's file, and what was read."""
        assert isinstance(study.channels, GainsFile)
        if study.name not in self._parsed:
            self._parsed[study.name] = parse_once(study.channels)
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

    def _stay_in_step(self, workflow: Any, variable: str) -> None:
        """A job on a node loads the config and the code anew, and must find those of its leader."""
        code = [file_digest(path) for path in sorted(ROOT.glob("mwrc/**/*.py"))]
        digest = digest_of([encode(replace(self.config, listing=[]), set()), code])
        if self.leads:
            os.environ[variable] = digest
            workflow.register_envvars(variable)
        elif os.environ.get(variable, digest) != digest:
            raise InputError("The config or the code was edited during the run. Run it again.")

    def _close_at_exit(self) -> None:
        """Snakemake calls no handler when it has nothing to do, for --report, or in a module."""

        folder = Path.cwd()

        def close() -> None:
            os.chdir(folder)  # Snakemake has left its --directory by now
            notes = [f"WARNING: {warning}" for warning in self.warnings]
            notes += [
                f"Study {s.name}: {s.caveat}" for s in self.config.asymmetric.values() if s.caveat
            ]
            if message := closing_message(self.ledger, self._page, notes):
                print(message, file=sys.stderr)

        if self._page not in _CLOSINGS:
            _CLOSINGS[self._page] = atexit.register(close)


def lift_rate_limit(workflow: Any) -> None:
    """Snakemake's default of 100 jobs a second spares a cluster, and no option turns it off.

    Locally it only costs: its timers pile up, and the last one holds up the exit for a second.
    """
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limiter and workflow.local_exec and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def _prepare_environment() -> None:
    os.environ["MWRC_PYTHON"] = sys.executable
    # The jobs must load the very code that was hashed.
    if ROOT.name not in ("site-packages", "dist-packages"):
        inherited = os.environ.get("PYTHONPATH")
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, (str(ROOT), inherited)))


def _print_only_progress(asked: Any) -> None:
    """Each job's files and reasons stay in Snakemake's log. Its --quiet would hide errors too."""

    def is_news(record: logging.LogRecord) -> bool:
        event = str(getattr(record, "event", ""))
        is_chatter = str(record.msg).startswith("Select jobs")
        return not (is_chatter or event in ("job_info", "group_info", "job_started"))

    if not (asked.dryrun or asked.verbose or asked.printshellcmds):
        for handler in logging.getLogger("snakemake.logging").handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(is_news)
