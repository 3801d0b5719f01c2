"""A sparse definite matrix as an exact sum of small definite ones, where its rows can be ordered into a narrow band.

The rows are eliminated in runs. Each run's part takes the run's own rows, and from the later rows that they touch just
enough to stay definite. The kernel then multiplies a few small matrices, and reads none of the zeros outside the band.
"""

import math

import numpy as np
from flint import fmpq, fmpz
from scipy import sparse

from .._values.kernel import Gram, Matrix, Monomial
from .hints import Integers, array_hint

LEAST_RUN = 48
WIDEST_SHARE = 10
"""The fill of a band wider than one part in so many costs the kernel more than the whole matrix does."""


def banded_grams(numerators: Integers, denominator: fmpz, basis: list[Monomial], least: fmpq) -> list[Gram] | None:
    """Hinted Gram forms that add up to this one, or None if that would not pay.

    Row 0 may be dense, and joins every part. `least` is a lower estimate of the numerators' least eigenvalue.
    """
    order = len(basis)
    if numerators.dtype == object or order < 6 * LEAST_RUN or np.count_nonzero(numerators) * WIDEST_SHARE > order**2:
        return None
    from scipy.sparse.csgraph import reverse_cuthill_mckee  # Slow to load, and most problems never come here.

    ranked = np.append(1 + reverse_cuthill_mckee(sparse.csr_array(numerators[1:, 1:] != 0), symmetric_mode=True), 0)
    rest = numerators[np.ix_(ranked, ranked)]
    first = (rest != 0).argmax(axis=1)
    width = int((np.arange(order) - first)[:-1].max())
    # A row other than row 0 is in two parts at most, and each leaves it the margin. Rounding must cost less than that.
    places = max(0, math.ceil(math.log2(8 * (width + 1) / float(least))))
    if width * WIDEST_SHARE > order or int(np.abs(rest).max()).bit_length() + places > 60:
        return None
    rest <<= places
    run, margin, parts = max(LEAST_RUN, 2 * width), float(least) / 4 * 2**places, []
    for start in range(0, order - 1, run):
        end = start + run if start + run < order - 1 else order
        later = end + np.flatnonzero(rest[end:, start:end].any(axis=1))
        rows, own = np.append(np.arange(start, end), later), end - start
        part = rest[np.ix_(rows, rows)]
        part[own:, own:] = _share(part[:own, :own], part[:own, own:], margin)
        rest[np.ix_(later, later)] -= part[own:, own:]
        if not (hint := array_hint(part, denominator << places)):
            return None
        parts.append(Gram(Matrix(part.tolist(), denominator << places), [basis[i] for i in ranked[rows]], hint))
    return parts


def _share(own: Integers, across: Integers, margin: float) -> Integers:
    """The least corner, in integers, with which the part has no eigenvalue much below the margin."""
    corner = across.T @ np.linalg.solve(own - margin * np.eye(len(own)), across.astype(float))
    return np.asarray(np.rint((corner + corner.T) / 2 + margin * np.eye(len(corner))), np.int64)
