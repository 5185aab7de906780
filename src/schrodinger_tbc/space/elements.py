"""An axis in pieces, which share their end nodes. A field need be smooth only within each."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.space.line import Line, Lobatto


class Elements(Line):
    is_mirrored = False

    def __init__(self, pieces: Sequence[Lobatto]) -> None:
        self.pieces, self.interval = pieces, (pieces[0].interval[0], pieces[-1].interval[1])
        starts = np.cumsum([0, *(len(piece) - 1 for piece in pieces)])
        self.spans = [
            slice(start, start + len(p)) for start, p in zip(starts, pieces, strict=False)
        ]
        self.points, self.weights = np.zeros((2, starts[-1] + 1))
        for piece, span in zip(pieces, self.spans, strict=True):
            self.points[span] = piece.points
            self.weights[span] += piece.weights

    def restriction(self, piece: Lobatto, span: slice) -> Real:
        """The factors from the whole line's scaled values to a piece's."""
        return np.sqrt(piece.weights / self.weights[span])

    def cardinals(self, x: Real) -> Real:
        matrix = np.zeros((len(x), len(self)))
        owners = np.searchsorted([piece.interval[1] for piece in self.pieces[:-1]], x)
        for index, (piece, span) in enumerate(zip(self.pieces, self.spans, strict=True)):
            matrix[owners == index, span] = piece.cardinals(x[owners == index])
        return matrix

    @cached_property
    def stiffness(self) -> Real:
        matrix = np.zeros((len(self), len(self)))
        for piece, span in zip(self.pieces, self.spans, strict=True):
            factors = self.restriction(piece, span)
            matrix[span, span] += factors[:, None] * piece.stiffness * factors
        return matrix

    @cached_property
    def top_modes(self) -> Real:
        return np.vstack(
            [
                np.pad(
                    piece.top_modes * self.restriction(piece, span),
                    [(0, 0), (span.start, len(self) - span.stop)],
                )
                for piece, span in zip(self.pieces, self.spans, strict=True)
            ]
        )
