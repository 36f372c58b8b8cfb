"""A study's whole answer, from its facts to its words."""

from collections.abc import Callable, Iterator

from mwrc.answers.assumptions import assumptions_block
from mwrc.answers.changes import changes_blocks
from mwrc.answers.facts import Result, Sensitivity
from mwrc.answers.result import nodes_block, verdict_block
from mwrc.answers.schemes import schemes_block
from mwrc.answers.words import Block, Words
from mwrc.wording.study import describe_conditions


def blocks_of(result: Result, find_sensitivity: Callable[[], Sensitivity]) -> Iterator[Block]:
    """The result comes before `find_sensitivity` is called, as that search takes longest."""
    yield verdict_block(result)
    yield schemes_block(result)
    yield nodes_block(result)
    yield from changes_blocks(result, find_sensitivity())
    yield assumptions_block(result)


def words_of(result: Result, sensitivity: Sensitivity) -> Words:
    return Words(
        title=result.study.name,
        blocks=[block for block in blocks_of(result, lambda: sensitivity) if block],
        conditions=describe_conditions(result.study, result.snr_db),
    )
