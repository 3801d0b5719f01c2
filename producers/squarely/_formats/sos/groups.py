"""Permutations of the variables: sums over a group, and the groups that a bare `Σ` may mean."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, permutations, product
from math import factorial

from ..._values.budget import TermBudget
from ..._values.kernel import Monomial, Polynomial
from .folding import Folder
from .names import Names, spin_variable
from .ranges import name_range
from .syntax import FileName, Node, Orbit, RowName, Sum, Term, rebuilt, tree_of
from .tokens import Scanner, Span

Permutation = Mapping[str, str]

NODE = 10  # What a copy of a node costs, in terms.
MOST_PERMUTED = 6
MOST_MIXED = 64


def cyclic_group(variables: Sequence[str], budget: TermBudget) -> list[Permutation]:
    budget.spend(len(variables) ** 2)
    return [dict(zip(variables, [*variables[k:], *variables[:k]], strict=True)) for k in range(len(variables))]


def symmetric_group(variables: Sequence[str], budget: TermBudget) -> list[Permutation]:
    budget.spend(NODE * len(variables) * factorial(min(len(variables), 20)))
    return [dict(zip(variables, images, strict=True)) for images in permutations(variables)]


def read_generators(scanner: Scanner, names: Names, budget: TermBudget) -> list[Permutation]:
    """Products of disjoint cycles, parted by commas: `(x1..x5), (x y)(u v)`."""
    generators = []
    while scanner.kind != "end":
        span, pairs = scanner.here(), list[tuple[str, str]]()
        while scanner.kind == "(" or not pairs:
            scanner.expect("(", "a cycle such as (x y z)")
            cycle: list[str] = []
            while not (cycle and scanner.accept(")")):
                name = scanner.expect("quoted" if scanner.kind == "quoted" else "name", "a variable")
                cycle += name_range(name, scanner.advance(), span, budget) if scanner.accept("..") else [name]
                scanner.accept(",")
            pairs += zip(cycle, [*cycle[1:], cycle[0]], strict=True)
        generators.append(permutation(pairs, names, span))
        if scanner.kind != "end":
            scanner.expect(",")
    return generators


def permutation(pairs: Sequence[tuple[str, str]], names: Names, span: Span) -> Permutation:
    def variable(word: str) -> str:
        name = names.variable(word) or word
        if (found := spin_variable(name) if name in names.aliases else name) not in names.variables:
            raise span.fault(f"{word} is not a variable")
        return found

    g = {variable(x): variable(y) for x, y in pairs}
    if len(g) < len(pairs) or g.keys() != set(g.values()):
        raise span.fault("a generator must be a permutation, in which each variable is moved once")
    return g


def moved(monomial: Monomial, g: Permutation) -> Monomial:
    return tuple(sorted(map(g.get, monomial, monomial)))


def image(p: Polynomial, g: Permutation) -> Polynomial:
    return {moved(monomial, g): value for monomial, value in p.items()}


def orbit_sums(
    p: Polynomial, generators: Sequence[Permutation], budget: TermBudget, *, spread: bool = False
) -> Polynomial:
    """Each orbit's sum of coefficients, on one of its monomials; or `spread` over all, which gives p's average."""
    sums: Polynomial = {}
    waiting = dict(p)
    while waiting:
        first, total = waiting.popitem()
        orbit, seen = [first], {first}
        for monomial in orbit:
            budget.spend(len(generators))
            for g in generators:
                if (other := moved(monomial, g)) not in seen:
                    seen.add(other)
                    orbit.append(other)
                    total += waiting.pop(other, 0)
        if total:
            sums |= dict.fromkeys(orbit, total / len(orbit)) if spread else {min(orbit): total}
    return sums


def over_group(orbit: Orbit, group: Sequence[Permutation], folder: Folder) -> Node:
    def renamed(node: Node, g: Permutation) -> Node:
        folder.budget.spend(NODE)
        if isinstance(node, Term):
            return Term(node.span, node.value, moved(node.monomial, g))
        if isinstance(node, RowName):
            row = folder.names.listed[node.index]
            wanted = image(row.polynomial, g), row.relation
            found = (i for i, x in enumerate(folder.names.listed) if (x.polynomial, x.relation) == wanted)
            return next((RowName(node.span, index) for index in found), tree_of(wanted[0], node.span))
        if isinstance(node, FileName):
            raise node.span.fault("a file cannot be named inside a sum over a group")
        return rebuilt(node, lambda below: renamed(below, g))

    copies = [renamed(orbit.body, g) for g in group]
    return folder.multiplied(copies, orbit.span) if orbit.product else Sum(orbit.span, copies)


def readings(trees: Sequence[Node], target: Polynomial, folder: Folder) -> Iterator[list[Node]]:
    """The trees with each `Σ` and `∏` written out: first all over one group, and then over different ones."""

    def written(choice: Sequence[Sequence[Permutation]]) -> tuple[list[Node], int]:
        met = count()

        def expand(node: Node) -> Node:
            node = rebuilt(node, expand)
            return over_group(node, choice[next(met) % len(choice)], folder) if isinstance(node, Orbit) else node

        return list(map(expand, trees)), next(met)

    groups, orbits = list[list[Permutation]](), 0
    for group in _likely_groups(list(folder.names.variables), target, folder.budget):
        if sorted(sorted(g.items()) for g in group) not in [sorted(sorted(g.items()) for g in x) for x in groups]:
            groups.append(group)
            reading, orbits = written([group])
            yield reading
    for kinds in (groups, groups[:2]):
        if len(kinds) ** orbits <= MOST_MIXED:
            mixed = (choice for choice in product(kinds, repeat=orbits) if any(x is not choice[0] for x in choice))
            yield from (written(choice)[0] for choice in mixed)
            return


def _likely_groups(variables: list[str], target: Polynomial, budget: TermBudget) -> Iterator[list[Permutation]]:
    """The cyclic group, the symmetric one and the claim's own, on all the variables and then on the claim's."""
    used = {x for monomial in target for x in monomial}
    for listed in (variables, sorted(variables), [x for x in variables if x in used]):
        yield cyclic_group(listed, budget) or [{}]
        if len(listed) <= MOST_PERMUTED:
            yield (every := symmetric_group(listed, budget))
            budget.spend(len(every) * len(target))
            yield [g for g in every if image(target, g) == target]
