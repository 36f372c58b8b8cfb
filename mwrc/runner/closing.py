"""The end of a run: clear away what the config no longer asks for, and say how it went."""

import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from mwrc.answers.text import as_text
from mwrc.answers.words import Words
from mwrc.cache.files import SCRATCH
from mwrc.cache.parquet import read_provenance, read_table
from mwrc.claims.tally import tally
from mwrc.runner.ledger import CHUNKS, Ledger
from mwrc.runner.receipts import receipts_of


def closing_message(
    ledger: Ledger,
    page: Path,
    notes: Iterable[str],
    caveats: Mapping[tuple[str, str], str],
    named: Collection[str],
) -> str:
    """`page` shows all other results, and lies in their folder.

    `caveats` is by the kind and name of each study and sweep to speak of, and empty for one that
    has none. With `named` targets, the message is about those alone.
    """
    jobs = ledger.upstream_of([page.as_posix()])
    wanted = {path for job in jobs for path in job.outputs}
    current = [path for job in jobs if ledger.is_current(job) for path in job.outputs]
    lines = [*_answers(page.parent, caveats, current), *notes]
    if outdated := sum(Path(path).exists() for path in wanted - set(current)):
        lines.append(
            f"WARNING: {page.parent}/ is out of date in {outdated} of its files. "
            "A run without a target rebuilds them."
        )
    is_complete = bool(wanted) and len(current) == len(wanted)
    # Only the run that wrote the page tidies up: another, even a dry one, may run beside it.
    if is_complete and page.stat().st_mtime > ledger.started:
        retired = page.parent.with_suffix(".retired")
        if moved := _retire_leftovers(page.parent, retired, wanted):
            lines.append(f"Moved {moved} results that the config no longer has to {retired}/.")
    lines += _missed_tolerances(current)
    if named:
        pages = (page.parent / "pages" / f"{name}.html" for name in dict.fromkeys(named))
        lines += (f"The page: {own.resolve()}" for own in pages if own.as_posix() in current)
        return "\n".join(lines)
    findings = [path for path in sorted(wanted) if Path(path).parent == page.parent / "data/claims"]
    if findings and set(findings) <= set(current):
        lines.append(tally(read_table(*findings)))
    if page.as_posix() in current:
        lines.append(f"All results are on one page: {page.resolve()}")
    return "\n".join(lines)


def _answers(
    results: Path, caveats: Mapping[tuple[str, str], str], current: Collection[str]
) -> Iterator[str]:
    """Each one's answer if that is current, or else its caveat. A sweep repeats no caveat."""
    said = set()
    for (kind, name), caveat in caveats.items():
        answer = results / "answers" / f"{kind}_{name}.json"
        if answer.as_posix() in current:
            words = Words.from_json(answer.read_bytes())
            yield as_text(words.title, words.blocks)
        elif caveat and (kind == "study" or caveat not in said):
            yield f"{kind.capitalize()} {name}: {caveat}"
        said.add(caveat)


def _missed_tolerances(results: Iterable[str]) -> Iterator[str]:
    for path in results:
        if path.endswith(".parquet") and (missed := read_provenance(path).not_converged):
            yield f"WARNING: {path} did not converge in {missed} of its rows."


def _retire_leftovers(results: Path, retired: Path, wanted: Collection[str]) -> int:
    """Move our former results away. Files that no job wrote stay."""
    receipts, moved = receipts_of(results), 0
    of_release_1 = results / ".partial", SCRATCH / "orders"
    for scratch in (results / CHUNKS, receipts / CHUNKS, *of_release_1):
        shutil.rmtree(scratch, ignore_errors=True)
    for receipt in sorted(receipts.rglob("*.json")):
        name = receipt.relative_to(receipts).with_suffix("")
        if (results / name).as_posix() in wanted:
            continue
        if (results / name).is_file():
            (retired / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(results / name, retired / name)
            moved += 1
        receipt.unlink()
        for root in (results, receipts):
            with suppress(OSError):  # at the first folder that is not empty
                for folder in name.parents[:-1]:
                    (root / folder).rmdir()
    for folder in {Path(path).parent for path in wanted}:
        for draft in folder.glob(".*.partial"):  # of jobs that were killed
            draft.unlink(missing_ok=True)
    return moved
