"""A study's whole answer, from its facts to its words."""

from collections.abc import Callable, Iterator

from mwrc.answers.assumptions import assumptions_block
from mwrc.answers.changes import changes_blocks
from mwrc.answers.facts import Limits, Result
from mwrc.answers.result import nodes_block, schemes_block, verdict_block
from mwrc.answers.words import Block, Words
from mwrc.wording.study import describe_conditions


def blocks_of(result: Result, find_limits: Callable[[], Limits]) -> Iterator[Block]:
    """The result comes before `find_limits` is called, as that search takes longest."""
    yield verdict_block(result)
    yield schemes_block(result)
    yield nodes_block(result)
    yield from changes_blocks(result, find_limits())
    yield assumptions_block(result)


def words_of(result: Result, limits: Limits) -> Words:
    return Words(
        title=result.study.name,
        blocks=[block for block in blocks_of(result, lambda: limits) if block],
        conditions=describe_conditions(result.study, result.snr_db, result.schemes),
    )
