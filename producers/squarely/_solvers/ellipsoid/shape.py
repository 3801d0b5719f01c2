"""An ellipsoid in integers, and its central cut (Theorem C.1).

Grötschel, Lovász and Schrijver fix in advance a precision that covers the thinnest ellipsoid that
could arise, and enlarge each new ellipsoid to absorb the rounding. Here the thinnest axis is
measured, exactly, and the precision follows it. So at every cut it is one that is proven to suffice,
and no run has to be repeated with more bits.

The proof. Take coordinates in which the old ellipsoid is the unit ball, and let g be `guard`. The
direction of the cut is off by (sqrt(n) + 1) / 2^g at most. Every axis is at least 4^g units long,
and no rounding moves one by more than sqrt(n) * 2^g units. So the new centre and axes are within
16 sqrt(n) / 2^g < 1 / (256 n^2) of the exact ones, which are all longer than 1/2. The enlargement
by 1 / (64 n^2) covers that, and the volume still falls by the factor exp(-1 / (3n)).
"""

from typing import cast

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from ..gap import exponent

CUTS_BETWEEN_MEASURES = 32
"""For each dimension."""

RESERVE = 56
"""The bits that an axis can lose between two measures: ((n - 1) / (n + 1))^(16 n) > 2^-51."""


def cuts_needed(dimension: int, radius: fmpq, volume: fmpq) -> int:
    """After so many cuts, what began as a ball of this radius has at most this volume."""
    halvings = dimension * (exponent(radius) + 2) - exponent(volume)
    return 3 * dimension * max(1, halvings)


class Ellipsoid:
    """The points (centre + stretch / 2^guard * axes * u) / 2^places with |u| <= 1, in dimension 2 or more.

    It begins as the ball about the origin whose radius is given.
    """

    def __init__(self, dimension: int, radius: int) -> None:
        n = self.dimension = dimension
        self.guard = 3 * n.bit_length() + 16
        self.places = 0
        self.centre = [fmpz(0)] * n
        self.axes = fmpz_mat([[radius * (i == j) for j in range(n)] for i in range(n)])
        self.stretch = one = fmpz(1) << self.guard
        # A cut stretches every axis by n / sqrt(n^2 - 1), and takes a part off the one along the normal.
        self._growth = ((one * n) ** 2 // (n * n - 1)).isqrt() + one // (64 * n * n) + 2
        self._part = one - (one * one * (n - 1) // (n + 1)).isqrt()
        self._measure()

    def point(self) -> list[fmpq]:
        return [fmpq(x, fmpz(1) << self.places) for x in self.centre]

    def cut(self, normal: list[fmpz]) -> fmpz:
        """Keep the half in which <normal, z> is at least its value at the centre.

        Returns how much greater it could be in the old ellipsoid, rounded up, in units of the old `places`.
        """
        n, guard = self.dimension, self.guard
        image = fmpz_mat(1, n, normal) * self.axes
        length = (image * image.transpose())[0, 0].isqrt() + 1
        reach = (length * self.stretch >> guard) + 1
        direction = fmpz_mat(1, n, [(x << guard) // length for x in image.entries()])
        axis = (self.axes * direction.transpose()).entries()
        divisor = fmpz(n + 1) << 2 * guard
        self.centre = [c + x * self.stretch // divisor for c, x in zip(self.centre, axis, strict=True)]
        self.axes -= fmpz_mat(n, 1, [x * self._part >> 3 * guard for x in axis]) * direction
        self.stretch = (self.stretch * self._growth >> guard) + 1
        self._cuts_left -= 1
        if not self._cuts_left:
            self._measure()
        return reach

    def _measure(self) -> None:
        """Add places until no axis can fall below 4^guard units before the next measure."""
        doublings = self.stretch.bit_length() - self.guard - 1
        self.stretch = -(-self.stretch >> doublings)
        self.axes *= fmpz(1) << doublings
        inverse, denominator = cast(fmpq_mat, self.axes.inv()).numer_denom()
        thinnest = fmpq(abs(denominator), self.dimension * max(map(abs, inverse.entries())))
        more = max(0, 2 * self.guard + RESERVE - exponent(thinnest))
        self.axes *= fmpz(1) << more
        self.centre = [x << more for x in self.centre]
        self.places += more
        self._cuts_left = CUTS_BETWEEN_MEASURES * self.dimension
