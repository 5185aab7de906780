"""A boundary family times a time scheme: the levels of one block."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import Split, join, split
from schrodinger_tbc.methods.stepping.boundary import Boundary, Discretisation
from schrodinger_tbc.methods.stepping.interior import Interior, trace_of
from schrodinger_tbc.methods.stepping.schemes import TR
from schrodinger_tbc.space.grid import Block


def levels(
    family: type[Boundary], block: Block, time: Discretisation, initial: Complex
) -> Iterator[Split]:
    """Yield the block at levels 0, 1, … Each is overwritten by a later one."""
    boundary = family(block, time, trace_of(block, initial))
    interior = Interior(block, time, boundary, initial)
    older = field = split(initial)
    yield field
    if time.scheme.two_step:
        boundary.record(interior.trace)
        field = next(
            islice(levels(family, block, replace(time, scheme=TR, nt=2), initial), 1, None)
        )
        interior.accept(join(field))
        yield field
    while True:
        boundary.record(interior.trace)
        interior.advance(field, older)
        older, field = field, older
        yield field
