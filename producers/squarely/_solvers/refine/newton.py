"""Newton's method for A'X + objective = 0 and X F(z) + F(z) X = 0, in mixed precision.

Only the residuals are computed in `arb`. The equations are solved in doubles, with one factorisation
for many steps, and a step gains about twenty bits. Where the optimum is not unique the Jacobian is
singular, so X and F(z) are shifted in it by a small multiple of I. The steps then converge to some
optimum, provided that X + F(z) is definite there (strict complementarity).
"""

from collections.abc import Callable, Iterator

import numpy as np
from flint import arb

from ..interior_point.arithmetic import Array, NotDefinite, largest, log2, precise, symmetric, transposed
from ..interior_point.cholesky import factored
from ..interior_point.program import Program

LEAST_SHIFT = 1e-7
"""About the square root of the doubles' precision: the system's condition number is 1 / shift^2."""

FACTORISATIONS = 8
GOOD_GAIN, LEAST_GAIN = 8, 2
"""In bits a step."""


class Jacobian:
    """In the eigenvectors of X - F(z), the second equation couples dX and dF only entry by entry."""

    def __init__(self, program: Program, difference: Array, shift: float, check_time: Callable[[], None]) -> None:
        self.program = program
        spectra = [np.linalg.eigh(stack) for stack in program.stacks(difference)]
        self.vectors = program.flat(vectors for _, vectors in spectra)
        self.inverse_vectors = program.each(transposed, self.vectors)
        self.x_means, self.s_means = (
            program.flat(symmetric(np.maximum(sign * v, 0)[:, None, :].repeat(v.shape[1], 1)) for v, _ in spectra)
            + shift
            for sign in (1, -1)
        )
        weights = self.x_means / self.s_means
        bases, ratios = program.stacks(self.vectors), program.stacks(weights)

        def image(stack: int, member: int, rows: Array, columns: Array, values: Array) -> Array:
            q = bases[stack][member]
            return np.asarray(q @ ((q[rows].T * values) @ q[columns] * ratios[stack][member]) @ q.T)

        self.solve = factored(program.normal_matrix(weights, image, check_time), check_time)

    def step(self, dual: Array, complementarity: Array) -> tuple[Array, Array]:
        """The changes of z and X that cancel these two residuals."""
        program, turned = self.program, self._into(complementarity)
        dz = self.solve(dual - program.adjoint(self._out_of(turned / self.s_means), 1))
        dx = -self._out_of((turned + self.x_means * self._into(program.matrix(dz, 0))) / self.s_means)
        return dz, program.each(symmetric, dx)

    def _into(self, flat: Array) -> Array:
        return self.program.times(self.inverse_vectors, flat, self.vectors)

    def _out_of(self, flat: Array) -> Array:
        return self.program.times(self.vectors, flat, self.inverse_vectors)


def newton_steps(
    program: Program, z: Array, x: Array, check_time: Callable[[], None]
) -> Iterator[tuple[Array, Array, arb]]:
    """Yield z, X and the largest residual, for as long as the steps converge. Neither side is quite PSD."""
    z, x = precise(z), precise(x)
    jacobian, factorisations, previous, fresh = None, 0, np.inf, False
    while True:
        s = program.matrix(z)
        dual = program.adjoint(x, 1) + program.objective(x)
        complementarity = program.each(symmetric, program.times(x, s))
        residual = max(largest(dual), largest(complementarity))
        yield z, x, residual
        check_time()
        gain, previous = previous - log2(residual), log2(residual)
        if not residual > 0 or previous > 0:
            return
        # A new Jacobian helps only while the iterate still moves in the doubles' digits.
        renew = gain < GOOD_GAIN and factorisations < FACTORISATIONS and not (fresh and previous < -60)
        if jacobian is None or renew:
            shift = min(1e-3, max(LEAST_SHIFT, float(residual)))
            try:
                jacobian = Jacobian(program, (x - s).astype(float), shift, check_time)
            except NotDefinite:
                return
            factorisations, fresh = factorisations + 1, previous < -60
        elif gain < LEAST_GAIN:
            return
        unit = arb(2) ** int(previous)
        dz, dx = jacobian.step((dual / unit).astype(float), (complementarity / unit).astype(float))
        z, x = precise(z + precise(dz) * unit), precise(x + precise(dx) * unit)
