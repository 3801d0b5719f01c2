"""Symmetry, found with no group: coordinates that an optimum may keep equal (after Permenter and Parrilo).

Colour the coordinates by the objective. Take random points that are constant on colours, multiply their blocks, and
split the colours that the products tell apart. Once they are stable, the central path is constant on each colour.
Nothing trusts this: an answer is lifted to the whole model, and judged there.
"""

from collections.abc import Callable, Iterator

import numpy as np
from attrs import frozen
from scipy import sparse

from .sdp import Array, FloatSolution, Indices, Sdp
from .splitting import split

LARGEST_USEFUL_SHARE = 0.6
MOST_SPLIT_PRODUCTS = 3e9


@frozen
class Reduction:
    """A smaller program, whose coordinates are the colours. `lift_gram` takes its Gram matrices to the model's."""

    sdp: Sdp
    colours: Indices
    lift_gram: Callable[[Array], Array]

    def lift(self, solution: FloatSolution) -> FloatSolution:
        return FloatSolution(solution.point[self.colours], self.lift_gram(solution.gram))


def stable_colours(sdp: Sdp) -> Indices | None:
    """Each coordinate's colour, or None if there are too many colours to be of use."""
    colours, count, chance = np.unique(sdp.objective, return_inverse=True)[1], 0, np.random.default_rng(0)
    while count <= colours.max() < LARGEST_USEFUL_SHARE * len(colours):
        count = colours.max() + 1
        points = (sdp.stacked(sdp.entries(chance.standard_normal(count)[colours])) for _ in range(3))
        words = [
            a + a @ (b + b @ c / np.sqrt(a.shape[1])) / np.sqrt(a.shape[1]) for a, b, c in zip(*points, strict=True)
        ]
        marks = sdp.linear.T @ (sdp.weights * sdp.unstacked(words))
        order = np.lexsort((marks, colours))
        apart = (np.diff(colours[order]) != 0) | (np.diff(marks[order]) > 1e-11 * np.abs(marks).max())
        colours[order] = np.append(0, np.cumsum(apart))
    return colours if colours.max() < count else None


def reductions(sdp: Sdp) -> Iterator[Reduction]:
    """One coordinate for each colour; then that with its blocks split, unless they would be too dense."""
    colours = stable_colours(sdp)
    if colours is None:
        return
    merge = sparse.csr_array((np.ones(len(colours)), (np.arange(len(colours)), colours)))
    merged = Sdp(sdp.orders, sdp.constant, sparse.csr_array(sdp.linear @ merge), np.asarray(sdp.objective @ merge))
    yield Reduction(merged, colours, lambda gram: gram)
    if parts := split(merged, MOST_SPLIT_PRODUCTS):
        yield Reduction(parts[0], colours, parts[1])
