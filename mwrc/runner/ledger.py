"""Gives the rules their `input:` and `params:`, and tells Snakemake which results are stale.

It plans nothing: it asks the rules which of them writes a file, and from what.
"""

import json
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient, flag, get_flag_value, is_flagged, local, unpack

from mwrc.cache.files import digest_of, write_text
from mwrc.cache.receipts import valid_receipt
from mwrc.cache.sources import code_of
from mwrc.runner.calls import CODE, Call, as_list, encode

Wildcards = Any
_LOCKS = Path(".snakemake/locks")


@dataclass(frozen=True, eq=False)
class Job:
    call: Call
    outputs: list[str]
    is_chunk: bool  # deleted once it is joined


class Ledger:
    def __init__(self, workflow: Any, stamp: Path) -> None:
        """`stamp` is new in each run, so a job that has it as a plain input reruns."""
        self._workflow, self._stamp = workflow, stamp
        self.started = _renew(stamp) if workflow.is_main_process else 0.0
        self._jobs: dict[str, Job] = {}  # by first output
        self._needed: set[str] = set()  # the inputs of stale jobs
        self.writer_of = cache(self._writer_of)
        self._digest = cache(self._digest_of)
        self._is_stale = cache(self._is_stale_now)

    def reads(self, **results: Any) -> Any:
        """A rule's `input:`. Each is a path, a list of paths, or a function of the wildcards."""

        def inputs(wildcards: Wildcards) -> dict[str, Any]:
            (rule,) = [rule for rule in self._workflow.rules if _reads_of(rule) is results]
            job = self._job(rule, wildcards)
            named, stamp = _filled(results, wildcards), local(str(self._stamp))
            if self._workflow.is_main_process and self._must_rerun(job):
                return named | {"stamp": stamp}
            spared = {name: _spared(paths, job, rule) for name, paths in named.items()}
            return spared | {"stamp": ancient(stamp)}

        return flag(unpack(inputs), "reads", results)

    def call(self, function: Callable[..., Any], *, loads: Any = (), **arguments: Any) -> Any:
        """A rule's `params: call=`. Each argument is a value or a function of the wildcards.

        `loads` has the modules that it loads by name, as `maximize_gee` does a method's.
        """

        def params(wildcards: Wildcards) -> str:
            (rule,) = [rule for rule in self._workflow.rules if rule.params.get("call") is params]
            return self._job(rule, wildcards).call.text

        vars(params).update(function=function, loads=loads, arguments=arguments)
        return params

    def upstream_of(self, results: Iterable[str]) -> list[Job]:
        """The jobs that write `results`, after those that they need. Chunks are left out."""
        found: dict[Job, None] = {}

        def visit(paths: Iterable[str]) -> None:
            for job in filter(None, map(self.writer_of, paths)):
                if job not in found:
                    visit(job.call.paths)
                    found[job] = None

        visit(results)
        return [job for job in found if not job.is_chunk]

    def is_current(self, job: Job) -> bool:
        receipts = map(valid_receipt, job.outputs)
        return all(receipt and receipt.job == self._digest(job) for receipt in receipts)

    def _must_rerun(self, job: Job) -> bool:
        # Snakemake stops at an input from the future, and reruns only what is older than the stamp.
        _date_back(job.call.paths, self.started)
        if job.is_chunk and not Path(job.outputs[0]).exists():
            return job.outputs[0] in self._needed  # Snakemake has asked about its join by now
        if stale := self._is_stale(job):
            _date_back(job.outputs, _date(str(self._stamp)) - 5)
            self._needed.update(job.call.paths)
        return stale

    def _is_stale_now(self, job: Job) -> bool:
        return not self.is_current(job) or any(map(self._is_stale, self._needs(job)))

    def _needs(self, job: Job) -> Iterator[Job]:
        for before in filter(None, map(self.writer_of, job.call.paths)):
            yield from self._needs(before) if before.is_chunk else [before]

    def _digest_of(self, job: Job) -> str:
        return job.call.digest(map(self._expected, job.call.paths))

    def _expected(self, path: str) -> str:
        """A file whose rule a host workflow left out counts as it is."""
        if job := self.writer_of(path):
            return self._digest(job)
        return getattr(valid_receipt(path), "job", "")

    def _writer_of(self, path: str) -> Job | None:
        for rule in self._workflow.rules:
            if _reads_of(rule) is not None and rule.is_producer(path):
                return self._job(rule, rule.get_wildcards(path))
        return None

    def _job(self, rule: Any, wildcards: Mapping[str, str]) -> Job:
        values = dict(sorted(wildcards.items()))
        outputs = [str(output.apply_wildcards(values)) for output in rule.output]
        if outputs[0] not in self._jobs:
            try:
                call = _describe(rule, _Named(values))
            except KeyError:
                raise WorkflowError(f"The config asks for no {outputs[0]}.") from None
            self._jobs[outputs[0]] = Job(call, outputs, is_flagged(rule.output[0], "temp"))
        return self._jobs[outputs[0]]


class _Named(dict[str, str]):
    __getattr__ = dict.__getitem__


def _reads_of(rule: Any) -> Any:
    """What the rule gave to `reads`, or None if it is not one of ours."""
    return get_flag_value(rule.input[0], "reads") if rule.input else None


def _spared(paths: str | list[str], job: Job, rule: Any) -> Any:
    """Inputs of a current job. One that is newer than the outputs is no reason to rerun it."""
    if not isinstance(paths, str):
        return [_spared(path, job, rule) for path in paths]
    on_disk = rule.apply_path_modifier(paths, rule.input_modifier, "input")
    return ancient(paths) if _date(on_disk) >= min(map(_date, job.outputs)) else paths


def _date(path: str) -> float:
    return Path(path).stat().st_mtime if Path(path).exists() else 0.0


def _date_back(paths: Iterable[str], latest: float) -> None:
    for path in paths:
        if _date(path) > latest:
            os.utime(path, (latest, latest))


def _filled(given: Mapping[str, Any], wildcards: Wildcards) -> dict[str, Any]:
    def fill(value: Any) -> Any:
        if callable(value):
            return value(wildcards)
        return value.format_map(dict(wildcards.items())) if isinstance(value, str) else value

    return {name: fill(value) for name, value in given.items()}


def _describe(rule: Any, wildcards: _Named) -> Call:
    declared = rule.params.call
    inputs = {
        name: rule.apply_path_modifier(paths, rule.input_modifier, "input")  # a module's `prefix:`
        for name, paths in _filled(_reads_of(rule), wildcards).items()
    }
    function = declared.function
    loads = declared.loads(wildcards) if callable(declared.loads) else declared.loads
    modules = {"mwrc.runner.__main__", function.__module__, *as_list(loads)}
    arguments = encode(_filled(declared.arguments, wildcards), modules)
    return Call(
        function=f"{function.__module__}:{function.__name__}",
        arguments=arguments,
        inputs=inputs,
        wildcards=wildcards,
        code=_code_digest(tuple(sorted(modules))),
    )


@cache
def _code_digest(modules: tuple[str, ...]) -> str:
    sources, libraries = code_of(modules)
    digest = digest_of([sources, libraries])
    write_text(CODE / digest, json.dumps(sources))
    return digest


def _renew(stamp: Path) -> float:
    """Give the stamp new bytes, and return the time by its file system's clock."""
    before = _date(str(stamp))
    write_text(stamp, str(time.time_ns()))
    now = _date(str(stamp))
    if before and any(_LOCKS.glob("*")):  # a run beside us must not find its outputs older
        os.utime(stamp, (before, before))
    return now
