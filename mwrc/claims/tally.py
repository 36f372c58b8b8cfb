"""The verdicts, counted."""

from mwrc.table import Table


def tally(findings: Table) -> str:
    differing = findings.where(verdict="differs").id.tolist()
    named = f" ({', '.join(differing)})" if differing else ""
    return (
        f"Claims: {len(findings.where(verdict='reproduced'))} reproduced, {len(differing)} "
        f"differ{'s' * (len(differing) == 1)}{named}, "
        f"{len(findings.where(verdict='not applicable'))} not applicable."
    )
