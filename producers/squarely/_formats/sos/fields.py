"""The real field Q(t) that holds the algebraic numbers of a proof. Each is a polynomial in t, modulo t's own.

To adjoin a zero y of f, the element y + k*t generates Q(t)[y]/(f) for nearly every k. Its minimal polynomial is
factored, and the real zero is taken at which t and y are the numbers meant. Nothing here is trusted.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from attrs import frozen
from flint import arb, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from ..._values.budget import TermBudget
from ..._values.errors import OverLimit, Rejected
from ..._values.kernel import ZERO, Monomial, Polynomial, collect
from .expressions import Expander
from .names import Algebraic, Names

MOST_DEGREE = 128
T = fmpq_poly([0, 1])


@cache
def _real_zeros(coefficients: tuple[int, ...], precision: int) -> list[arb]:
    with ctx.workprec(precision):
        zeros: Any = fmpz_poly(list(coefficients)).complex_roots()
    return [zero.real for zero, _ in zeros if zero.imag.is_zero()]


def _exact(point: arb) -> fmpq:
    mantissa, exponent = point.man_exp()
    return mantissa * fmpq(2) ** int(exponent)


class RealRoot(NamedTuple):
    """A real zero of an irreducible polynomial, by its rank among them."""

    modulus: fmpq_poly
    rank: int

    def ball(self, precision: int) -> arb:
        return _real_zeros(tuple(map(int, self.modulus.numer().coeffs())), precision)[self.rank]

    def interval(self, precision: int) -> tuple[fmpq, fmpq]:
        """It holds no other zero."""
        middle, radius = _exact(self.ball(precision).mid()), _exact(self.ball(precision).rad())
        return middle - radius, middle + radius

    def sign(self, value: fmpq_poly) -> int:
        value, precision = value % self.modulus, 64
        while value.degree() > 0:
            with ctx.workprec(precision):
                if not (ball := value.numer()(self.ball(precision))).contains(0):
                    return 1 if ball > 0 else -1
            precision *= 2
        return (value[0] > 0) - (value[0] < 0)

    def within(self, value: fmpq_poly, low: fmpq | None, high: fmpq | None) -> bool:
        return (low is None or self.sign(value - low) >= 0) and (high is None or self.sign(high - value) >= 0)


def _zeros(p: fmpq_poly) -> Iterator[RealRoot]:
    for factor, _ in p.factor()[1]:
        yield from (RealRoot(factor, k) for k in range(len(_real_zeros(tuple(map(int, factor.numer().coeffs())), 64))))


@frozen
class Element:
    """A member of the field, with the operators that elimination needs."""

    value: fmpq_poly
    modulus: fmpq_poly

    def __bool__(self) -> bool:
        return not self.value.is_zero()

    def __sub__(self, other: "Element") -> "Element":
        return Element(self.value - other.value, self.modulus)

    def __mul__(self, other: "Element") -> "Element":
        return Element(self.value * other.value % self.modulus, self.modulus)

    def __rtruediv__(self, other: int) -> "Element":
        return Element(other * self.value.xgcd(self.modulus)[1], self.modulus)

    def __truediv__(self, other: "Element") -> "Element":
        return self * (1 / other)


class Field:
    """`images` has each constant that was adjoined. A t that is no constant of the proof gets a name among them."""

    def __init__(self, names: Names, budget: TermBudget) -> None:
        self.names, self.budget, self.constants = names, budget, names.constants
        self.zero = RealRoot(T, 0)
        self.images: dict[str, fmpq_poly] = {}

    @property
    def name(self) -> str:
        if (name := next((x for x, image in self.images.items() if image == T), None)) is None:
            name = self.names.unused("θ" + "'" * sum(x.startswith("θ") for x in self.constants))
            self.constants[name], self.images[name] = next(iter(self.constants.values())), T
        return name

    def split(self, monomial: Monomial) -> tuple[Monomial, Monomial]:
        """Its constants, and its variables."""
        return tuple(x for x in monomial if x in self.constants), tuple(x for x in monomial if x not in self.constants)

    def simplified(self, p: Polynomial) -> Polynomial:
        """With sqrt(2)^2 as 2. This needs no field, which for many radicals would be large."""
        terms = []
        for monomial, value in p.items():
            for x in set(monomial) & self.constants.keys():
                if power := self.constants[x].power:
                    times, left = divmod(monomial.count(x), power[0])
                    value *= self.budget.power(power[1], times)
                    monomial = tuple(sorted([y for y in monomial if y != x] + [x] * left))
            terms.append((monomial, value))
        return collect(terms)

    def sign(self, number: Polynomial) -> int:
        if len(number) == 1 and all(self.constants[x].power for monomial in number for x in monomial):
            return 1 if max(number.values()) > 0 else -1
        self.adjoin([number])
        return self.zero.sign(self.value(number))

    def value(self, number: Polynomial) -> fmpq_poly:
        """That of a polynomial in constants which were adjoined."""
        total, modulus = fmpq_poly(), self.zero.modulus
        for monomial, coefficient in number.items():
            self.budget.spend(len(monomial) * modulus.degree())
            term = fmpq_poly([coefficient])
            for x in monomial:
                term = term * self.images[x] % modulus
            total += term
        return total

    def written(self, value: fmpq_poly, monomial: Monomial = ()) -> Polynomial:
        name = self.name if value.degree() > 0 else ""
        return {tuple(sorted(monomial + (name,) * k)): c for k, c in enumerate(value.coeffs()) if c}

    def reduced(self, p: Polynomial) -> Polynomial:
        """With t as its only constant, to powers below the field's degree."""
        parts = (self.written(self.value(number), rest) for rest, number in self.coefficients(p).items())
        return {monomial: value for part in parts for monomial, value in part.items()}

    def coefficients(self, p: Polynomial) -> dict[Monomial, Polynomial]:
        """The number beside each monomial of the variables."""
        found: dict[Monomial, Polynomial] = {}
        for monomial, value in (self.simplified(p) if self.constants else p).items():
            constants, variables = self.split(monomial)
            found.setdefault(variables, {})[constants] = value
        return found

    def adjoin(self, polynomials: Iterable[Polynomial]) -> None:
        for name in sorted({x for p in polynomials for monomial in p for x in monomial} & self.constants.keys()):
            if name not in self.images:
                self._adjoin(name, self.constants[name])

    def _adjoin(self, name: str, number: Algebraic) -> None:
        span, powers = number.equation.span, dict[int, Polynomial]()
        for monomial, value in Expander(self.budget).polynomial(number.equation).items():
            if self.split(monomial)[1]:
                raise span.fault(f"the equation of {span.excerpt} holds a variable")
            powers.setdefault(monomial.count(name), {})[tuple(x for x in monomial if x != name)] = value
        self.adjoin(powers.values())
        f = [self.value(powers.get(k, {})) for k in range(max(powers, default=0) + 1)]
        if all(c.degree() < 1 for c in f) and (rational := fmpq_poly([c[0] for c in f])).degree() > 0:
            f = [fmpq_poly([c]) for c in (rational // rational.gcd(rational.derivative())).coeffs()]
        if len(f) < 2 or f[-1].is_zero():
            raise span.fault("division by zero" if number.low is None else f"{span.excerpt} is no zero of a polynomial")
        if (len(f) - 1) * self.zero.modulus.degree() > MOST_DEGREE:
            raise span.fault(f"the algebraic numbers need a field of degree above {MOST_DEGREE}", OverLimit)
        lead = f[-1].xgcd(self.zero.modulus)[1]
        found = [x for x in self._extensions([c * lead for c in f[:-1]]) if x[0].within(x[2], number.low, number.high)]
        if number.rank is not None or number.turn is not None:
            found.sort(key=lambda x: x[2](x[0].interval(1024)[0]))
            negative, upper = sum(x[0].sign(x[2]) < 0 for x in found), (len(f) - 1 - len(found)) // 2
            by_turn = [None, *range(negative, len(found)), *[None] * upper, *reversed(range(negative))]
            rank = number.rank if number.turn is None else dict(enumerate(by_turn)).get(number.turn)
            found = [] if rank is None else found[rank:][:1]
        if not found:
            raise span.fault(f"{span.excerpt} does not exist: its equation has no such real solution", Rejected)
        if len(found) > 1:
            raise span.fault(f"{span.excerpt} could be any of {len(found)} solutions: narrow its interval")
        self.zero, old, new = found[0]
        self.images = {x: self._composed(image, old) for x, image in self.images.items()}
        self.images[name] = new % self.zero.modulus

    def _composed(self, outer: fmpq_poly, inner: fmpq_poly) -> fmpq_poly:
        total = fmpq_poly()
        for coefficient in reversed(outer.coeffs()):
            total = (total * inner + coefficient) % self.zero.modulus
        return total

    def _extensions(self, f: Sequence[fmpq_poly]) -> list[tuple[RealRoot, fmpq_poly, fmpq_poly]]:
        """For each real zero y of y^n + f[n - 1]*y^(n - 1) + ...: a new t, and the old t and y as polynomials in it."""
        modulus, n = self.zero.modulus, len(f)
        if n == 1:
            return [(self.zero, T, -f[0])]
        size, nothing = n * modulus.degree(), [fmpq_poly()] * n
        for k in range(size**2):
            columns = [[fmpq_poly([1]), *nothing[1:]]]
            for _ in range(size):
                last = columns[-1]
                shifted = zip([nothing[0], *last], last, f, strict=False)
                columns.append([(below + k * T * c - last[-1] * a) % modulus for below, c, a in shifted])
            columns += [[T % modulus, *nothing[1:]], [nothing[0], fmpq_poly([1]), *nothing[2:]]]
            rows = [[c[i] for c in column for i in range(modulus.degree())] for column in columns]
            self.budget.spend(size**2 * (1 + max(x.height_bits() for x in rows[size]) // 64))
            try:
                solved = fmpq_mat(rows[:size]).transpose().solve(fmpq_mat(rows[size:]).transpose())
            except ZeroDivisionError:
                continue
            top, old, new = map(fmpq_poly, solved.transpose().tolist())
            ends = self.zero.interval(64)
            return [(zero, old, new) for zero in _zeros(T**size - top) if zero.within(old, *ends)]
        return []

    def enclosure(self, positive: Iterable[fmpq_poly]) -> tuple[fmpq, fmpq]:
        """Decimals around t, so close that `margin` is positive for each of these values."""
        values, modulus = list(positive), self.zero.modulus
        for digits in (2**k for k in count()):
            self.budget.hold(4 * digits * modulus.degree())
            low, high = (end * 10**digits for end in self.zero.interval(64 + 4 * digits))
            low, high = fmpq(low.floor(), 10**digits), fmpq(high.ceil(), 10**digits)
            if modulus(low) * modulus(high) < 0 and all(margin(value, low, high) > 0 for value in values):
                break
        return low, high


def margin(value: fmpq_poly, low: fmpq, high: fmpq) -> fmpq:
    """A lower bound on [low, high]: in powers of t - low, the constant, and each negative term at its worst."""
    shifted = value(T + low)
    return shifted[0] + sum((c * (high - low) ** k for k, c in enumerate(shifted.coeffs()) if k and c < 0), ZERO)


def handelman(value: fmpq_poly, low: fmpq, high: fmpq) -> dict[tuple[int, bool], fmpq]:
    """The value as a positive combination of the (t - low)^j, each perhaps times high - t.

    With s = t - low and w = high - low, a negative term uses w^k - s^k = (w - s)(w^(k - 1) + ... + s^(k - 1)).
    """
    weights = {(0, False): margin(value, low, high)}
    for k, c in list(enumerate(value(T + low).coeffs()))[1:]:
        if c > 0:
            weights[k, False] = c
        for j in range(k if c < 0 else 0):
            weights[j, True] = weights.get((j, True), ZERO) - c * (high - low) ** (k - 1 - j)
    return weights
