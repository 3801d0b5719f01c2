"""The two ways to write a model as: minimise <C, X> subject to <A_i, X> = b_i and X PSD.

With X the Gram matrices there is a constraint for each free moment. With X the moment blocks there
is one for each entry that is not a free moment. An interior-point method wants the shorter list.
"""

import numpy as np
from attrs import frozen
from scipy import sparse

from .sdp import Array, FloatSolution, Indices, Sdp


@frozen
class StandardForm:
    """C and each row of `constraints` are vectors of entries. `own` is None if X is the Gram matrices."""

    cost: Array
    constraints: sparse.csr_array
    sides: Array
    own: Indices | None

    def solution(self, x: Array, multipliers: Array, slack: Array) -> FloatSolution:
        """From X, and the y and Z = C + sum of y_i A_i of the dual program."""
        return FloatSolution(multipliers, x) if self.own is None else FloatSolution(x[self.own], slack)


def constraint_count(sdp: Sdp) -> int:
    free = len(sdp.objective)
    return min(free, len(sdp.constant) - free) if np.all(sdp.own_entries >= 0) else free


def standard_form(sdp: Sdp) -> StandardForm:
    count, free = len(sdp.constant), len(sdp.objective)
    if constraint_count(sdp) == free:
        return StandardForm(sdp.constant, sparse.csr_array(sdp.linear.T), -sdp.objective, None)
    own = sdp.own_entries
    others = np.setdiff1d(np.arange(count), own)
    select = sparse.csr_array((np.ones(free), (np.arange(free), own)), shape=(free, count))
    equations = sparse.eye_array(count, format="csr")[others] - sdp.linear[others] @ select
    constraints = sparse.csr_array(equations @ sparse.diags_array(1 / sdp.weights))
    return StandardForm(-np.bincount(own, sdp.objective, count) / sdp.weights, constraints, sdp.constant[others], own)
