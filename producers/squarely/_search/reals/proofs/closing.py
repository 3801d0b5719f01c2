"""From terms that add up to 0 in a frame's coordinates, to identities in the problem's own variables."""

from attrs import evolve
from flint import fmpq_mat

from ...._values.kernel import HOLDS
from ..algebra.ideal import Ideal
from ..algebra.system import Form, RealSystem, Side, degree_of
from ..gram.reduction import Terms
from .argument import Identity, Summand
from .shapes import GoalModel


def balanced(system: RealSystem, identity: Identity) -> Identity | None:
    """With the multiples of the linear equations that the identity lacks, if that is all it lacks."""
    linear = [h for h in system.equations if degree_of(h) <= 1]
    missing = identity.value - sum(summand.value(system) for summand in identity.summands)
    rest, taken = Ideal(system.ring, linear).divide(missing - sum(a * h for a, h in identity.multiples))
    multiples = [*identity.multiples, *((a, linear[k]) for k, a in sorted(taken.items()) if a)]
    return None if rest else evolve(identity, multiples=multiples)


def settled(system: RealSystem, goal: Side) -> Identity | None:
    """A goal that is a fitting constant modulo the linear equations. If those contradict one another, any goal is."""
    ideal = Ideal(system.ring, [h for h in system.equations if degree_of(h) <= 1])
    one = system.ring.constant(1)
    rest = ideal.normal(goal.form) if ideal.normal(one) else one
    value = rest.leading_coefficient() if rest else 0
    if degree_of(rest) or not HOLDS[goal.relation](value, 0):
        return None
    return balanced(system, Identity(goal.form, [Summand((), [[one]], fmpq_mat([[value]]))] if rest else []))


class Relation:
    """The terms of `goal`, which have the goal's negation as a factor, and the `others` add up to 0."""

    def __init__(self, model: GoalModel, terms: Terms) -> None:
        self.model, self.system, outward = model, model.system, model.frame.outward
        self.goal: list[Summand] = []
        self.others: list[Summand] = []
        for block, gram in terms:
            factors = tuple(model.sides[k] for k in block.cited)
            summand = Summand(factors, [list(map(outward, vector)) for vector in block.vectors], gram, block.matrix)
            (self.goal if model.sides[-1] in factors else self.others).append(summand)
        taken = model.ideal.divide(sum(block.value(gram) for block, gram in terms))[1] if model.curved else {}
        self.multiples = [(-outward(a), model.curved[k]) for k, a in sorted(taken.items()) if a]

    def contradiction(self) -> Identity:
        """0 as the sum of all terms."""
        return self._identity(self.system.ring.constant(0), self.goal + self.others, self.multiples)

    def quotient(self) -> tuple[Identity, Identity]:
        """A multiplier s, whose largest coefficient is 1, and s times the goal."""
        negation = self.model.sides[-1]
        parts = [evolve(s, factors=tuple(f for f in s.factors if f is not negation)) for s in self.goal]
        multiplier: Form = sum(part.value(self.system) for part in parts)
        scale = max(map(abs, multiplier.coeffs()), default=1)
        parts, others = ([evolve(s, gram=s.gram / scale) for s in group] for group in (parts, self.others))
        multiples = [(a / scale, h) for a, h in self.multiples]
        product = self._identity(multiplier / scale * self.model.goal.form, others, multiples)
        return Identity(multiplier / scale, parts), product

    def _identity(self, value: Form, summands: list[Summand], multiples: list[tuple[Form, Form]]) -> Identity:
        identity = Identity(value, summands, multiples)
        if len(self.model.curved) < len(self.system.equations):
            identity = balanced(self.system, identity) or identity
        stated = [(a, h) for a, h in identity.multiples if not any(h is b for b in self.system.boolean_equations)]
        return evolve(identity, multiples=stated)
