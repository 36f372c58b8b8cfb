"""The verdicts, counted."""

from mwrc.table import Table

_BASES = {"stated": "as stated", "our threshold": "by our threshold", "calibrated": "calibrated"}


def tally(findings: Table) -> str:
    """Each fact counts once, but no claim that differs is left out."""
    facts = findings.take((findings.repeats == "") | (findings.verdict == "differs"))
    reproduced = facts.where(verdict="reproduced")
    by_basis = (f"{len(reproduced.where(basis=basis))} {words}" for basis, words in _BASES.items())
    differing = facts.where(verdict="differs").id.tolist()
    named = f" ({', '.join(differing)})" if differing else ""
    verb = "differs" if len(differing) == 1 else "differ"
    repeats = len(findings) - len(facts)
    return (
        f"Claims: {len(reproduced)} reproduced ({', '.join(by_basis)}), "
        f"{len(differing)} {verb}{named}, "
        f"{len(facts.where(verdict='not applicable'))} not applicable."
    ) + (f" Repeats, not counted: {repeats}." if repeats else "")
