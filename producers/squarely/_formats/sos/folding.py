"""Products, powers and roots of trees, with their numbers worked out."""

from attrs import frozen
from flint import fmpq, fmpz

from ..._values.budget import TermBudget
from ..._values.kernel import ONE, ZERO
from .names import Algebraic, Names
from .syntax import Node, Power, Sum, Term, Times, children, constant
from .tokens import Span


def is_number(node: Node, names: Names) -> bool:
    """Whether it is made of rational and algebraic numbers alone."""
    if isinstance(node, Term):
        return all(x in names.constants for x in node.monomial)
    return isinstance(node, Sum | Times | Power) and all(is_number(x, names) for x in children(node))


def integer(node: Node) -> int:
    if (value := constant(node)) is None or value.q != 1:
        raise node.span.fault(f"{node.span.excerpt} is not an integer")
    return int(value.p)


@frozen
class Folder:
    """In a `proof` one may divide by a polynomial, and an irrational number becomes a name among the constants."""

    names: Names
    budget: TermBudget
    proof: bool

    def multiplied(self, factors: list[Node], span: Span) -> Node:
        value, monomial, others = ONE, list[str](), list[Node]()
        for factor in factors:
            if isinstance(factor, Term):
                value = self.budget.held(value * factor.value) if value != 1 else factor.value
                monomial += factor.monomial
                self.budget.limits.enforce("degree", len(monomial))
            else:
                others.append(factor)
        term = Term(span, value, tuple(sorted(monomial)))
        return Times(span, [term, *others]) if others else term

    def remainder(self, left: Node, right: Node, span: Span) -> Node:
        if not integer(right):
            raise span.fault("division by zero")
        return Term(span, fmpq(integer(left) % integer(right)))

    def power(self, base: Node, exponent: fmpq, span: Span) -> Node:
        return self.raised(base if exponent.q == 1 else self.root(base, int(exponent.q), span), int(exponent.p), span)

    def raised(self, base: Node, exponent: int, span: Span) -> Node:
        if (value := constant(base)) is not None:
            if exponent < 0 and not value:
                raise span.fault("division by zero")
            return Term(span, self.budget.power(value, exponent))
        self.budget.limits.enforce("degree", abs(exponent))
        if exponent < 0:
            if not self.proof:
                raise span.fault(f"division by {base.span.excerpt}, which is not a number")
            if is_number(base, self.names):
                return self.raised(self.inverse(base, span), -exponent, span)
            self.names.quotients = True
        if exponent < 0 or not isinstance(base, Term):
            return Power(span, base, exponent)
        self.budget.limits.enforce("degree", len(base.monomial) * exponent)
        self.budget.spend(len(base.monomial) * exponent)
        return Term(span, self.budget.power(base.value, exponent), tuple(sorted(base.monomial * exponent)))

    def inverse(self, number: Node, span: Span) -> Node:
        match number:
            case Term(value=value, monomial=(radical,)) if value and (power := self.names.constants[radical].power):
                return Term(span, 1 / (value * power[1]), (radical,) * (power[0] - 1))
        name = self.names.unused(f"inverse{len(self.names.constants)}'")
        equation = Sum(span, [Times(span, [Term(span, ONE, (name,)), number]), Term(span, -ONE)])
        return self.named(name, Algebraic(equation), span)

    def root(self, node: Node, index: int, span: Span) -> Node:
        """The nonnegative root. That of a fraction is a fraction times the root of an integer with few powers in it."""
        value, scale, power = constant(node), ONE, None
        if not is_number(node, self.names):
            raise span.fault(f"{span.excerpt} is not a polynomial")
        if value is not None and value < 0:
            raise span.fault(f"{span.excerpt} is the root of a negative number")
        if value is not None and index <= value.height_bits() + 1:
            root = fmpq(value.p.root(index), value.q.root(index))
            if root**index == value:
                return Term(span, root)
        if not self.proof:
            raise span.fault(
                f"{span.excerpt} is irrational, as only a number in a proof may be: state its digits, or a row"
            )
        self.budget.limits.enforce("degree", index)
        name = f"radical{len(self.names.constants)}'"
        if value is not None:
            radicand, scale = (value.p * self.budget.power(fmpq(value.q), index - 1)).p, fmpq(1, value.q)
            for prime in map(fmpz, range(2, 200)):
                while not radicand % prime**index:
                    radicand, scale = radicand // prime**index, scale * prime
            node, power = Term(span, fmpq(radicand)), (index, fmpq(radicand))
            name = f"sqrt({radicand})" if index == 2 else f"root({radicand},{index})"
        name = self.names.unused(name)
        equation = Sum(span, [Term(span, -ONE, (name,) * index), node])
        return self.multiplied(
            [Term(span, scale), self.named(name, Algebraic(equation, ZERO, power=power), span)], span
        )

    def named(self, name: str, number: Algebraic, span: Span) -> Term:
        self.names.constants.setdefault(name, number)
        return Term(span, ONE, (name,))
