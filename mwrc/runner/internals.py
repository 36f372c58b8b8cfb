"""All that mwrc uses of Snakemake beyond its documented interface, but for slurm_plugin.py."""

import io
import logging
import os
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

import snakemake.io

TESTED = "9.27"
_ADVICE = f"mwrc is tested with Snakemake {TESTED}: pip install 'snakemake=={TESTED}.*'"


def stop(message: str) -> NoReturn:
    """Exit with this message alone. In an input function, an exception would add a traceback."""
    print(message, file=sys.stderr, flush=True)
    os._exit(1)


@contextmanager
def or_stop() -> Iterator[None]:
    try:
        yield
    except (AttributeError, ImportError, LookupError, TypeError, ValueError) as error:
        stop(f"mwrc does not work with Snakemake {snakemake.__version__} ({error}). {_ADVICE}")


def version_warnings() -> list[str]:
    if snakemake.__version__.startswith(f"{TESTED}."):
        return []
    return [f"Snakemake {snakemake.__version__} may rebuild too much or too little. {_ADVICE}"]


@or_stop()
def finds_profile(name: str) -> bool:
    from snakemake.cli import get_profile_dir

    return get_profile_dir(name) is not None


@or_stop()
def sets_cores_or_jobs(arguments: list[str]) -> bool:
    """Whether this command line does, together with its profiles."""
    from snakemake.cli import parse_args

    with redirect_stderr(io.StringIO()):
        try:
            asked = parse_args(arguments)[1]
        except (Exception, SystemExit):  # Snakemake will say what is wrong when it runs
            return True
    return bool(asked.cores or asked.jobs)


@or_stop()
def marked(input_function: Any, reads: Mapping[str, Any]) -> Any:
    """An `input:` by which we know the rule as ours, whatever a host workflow names it."""
    return snakemake.io.flag(snakemake.io.unpack(input_function), "reads", reads)


def cancel_scheduler_timers() -> None:
    """Once all jobs are done. Python would wait a second for Snakemake's next look at them."""
    timers = [thread for thread in threading.enumerate() if isinstance(thread, threading.Timer)]
    for timer in timers:
        if getattr(timer.function, "__qualname__", "").startswith("JobScheduler."):
            timer.cancel()


def _reads_of(rule: Any) -> Any:
    return snakemake.io.get_flag_value(rule.input[0], "reads") if rule.input else None


def is_ours(job: Any) -> bool:
    """Whether no rule of a host workflow is in this job or group."""
    members = job.jobs if job.is_group() else [job]
    return all(_reads_of(member.rule) is not None for member in members)


class Rule:
    def __init__(self, rule: Any) -> None:
        self._rule, self.reads, self.call = rule, _reads_of(rule), rule.params.call

    @or_stop()
    def wildcards_of(self, output: str) -> Mapping[str, str] | None:
        return self._rule.get_wildcards(output) if self._rule.is_producer(output) else None

    @or_stop()
    def outputs(self, wildcards: Mapping[str, str]) -> list[str]:
        return [str(output.apply_wildcards(wildcards)) for output in self._rule.output]

    @or_stop()
    def prefixed(self, inputs: str | list[str]) -> Any:
        return self._rule.apply_path_modifier(inputs, self._rule.input_modifier, "input")


class Workflow:
    @or_stop()
    def __init__(self, workflow: Any) -> None:
        self._workflow, self._paths = workflow, workflow.modifier.path_modifier
        self.is_main_process: bool = workflow.is_main_process  # false in a job on a cluster node
        self.is_module = not workflow.modifier.is_main_snakefile()
        self.configfiles = workflow.config_settings.configfiles
        self.command_line_config = workflow.config_settings.config

    @cached_property
    @or_stop()
    def rules(self) -> list[Rule]:
        """Ours, without a host's. Ask only once all are defined."""
        if ours := [Rule(rule) for rule in self._workflow.rules if _reads_of(rule) is not None]:
            return ours
        raise LookupError("no rule is marked")

    @or_stop()
    def prefixed(self, path: str) -> str:
        """The path under the `prefix:` that a host gave to our module."""
        return self._paths.modify(path)

    @or_stop()
    def rule_names(self) -> set[str]:
        """Of all that are defined so far."""
        return {rule.name for rule in self._workflow.rules}

    @or_stop()
    def pass_to_nodes(self, environment_variable: str) -> None:
        self._workflow.register_envvars(environment_variable)

    def is_locked(self) -> bool:
        return any(Path(".snakemake/locks").glob("*"))

    @or_stop()
    def print_only_progress(self) -> None:
        """Each job's files and reasons stay in Snakemake's log. --quiet would hide errors too."""

        def is_news(record: logging.LogRecord) -> bool:
            event = str(getattr(record, "event", ""))
            is_chatter = str(record.msg).startswith("Select jobs")
            return not (is_chatter or event in ("job_info", "group_info", "job_started"))

        asked = self._workflow.output_settings
        if not (asked.dryrun or asked.verbose or asked.printshellcmds):
            for handler in logging.getLogger("snakemake.logging").handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.addFilter(is_news)
