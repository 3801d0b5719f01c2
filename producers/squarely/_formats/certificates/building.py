"""The Python interface for certificates made elsewhere: `certify`, `gram` and `squares` (docs/importing.md)."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..._values.budget import TermBudget
from ..._values.errors import Malformed, SquarelyError
from ..._values.kernel import DEFAULT_LIMITS, ONE, Limits, Row
from ..._values.problem import Problem
from ..._values.result import Result, refused
from ..sos.candidate import decide
from ..sos.expressions import difference
from ..sos.lists import Lists
from ..sos.proofs import Evidence, assemble
from .values import Part, ValueReader, several

_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}


def gram(basis: Iterable[Any], matrix: Any) -> Part:
    """The term v'Qv of a proof, for the polynomials v of `basis`. It can be added to and multiplied."""
    return Part("gram", (list(basis), matrix))


def squares(polynomials: Iterable[Any], *, weights: Iterable[Any] | None = None) -> Part:
    """The sum of the squares of `polynomials`, each times its weight. It can be added to and multiplied."""
    roots = list(polynomials)
    return Part("squares", ([1] * len(roots) if weights is None else list(weights), roots))


def certify(
    claim: Any,
    proof: Any,
    *,
    rows: Mapping[str, Any] | Iterable[Any] = (),
    boolean: Iterable[Any] | str = (),
    multiplier: Any = None,
    symmetry: Any = (),
    remainder: bool = False,
    round: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Result:
    """Have the kernel check that `proof` proves `claim` wherever the `rows` hold.

    Relations and polynomials are SymPy's, or text in the .sos format. A proof is made of those, of `gram` and of
    `squares`, and a list stands for its sum. Variables are real unless listed in `boolean`. With `remainder`, what
    the proof leaves of the claim is taken as further terms, each of which must be evidently nonnegative.
    With `symmetry`, a list of permutations such as {x: y, y: x}, the proof is averaged over the group they generate.
    Bad input gives a verdict, not an exception.
    """
    try:
        reader = ValueReader(TermBudget(limits))
        listing = boolean.replace(",", " ").split() if isinstance(boolean, str) else several(boolean)
        declared = [reader.variable(x) for x in listing]
        stated = reader.claim(claim)
        listed = tuple(reader.rows(rows))
        reader.start_proof(listed)
        tree = reader.tree(proof, "the proof")
        factor = None if multiplier is None else reader.tree(multiplier, "the multiplier")
        reader.names.settle()
        real = sorted(reader.names.variables.keys() - set(declared))
        problem = Problem(tuple(dict.fromkeys(declared)), tuple(real), listed, source="the rows")
        if remainder and (stated.row is None or factor):
            raise Malformed("remainder=True is for an inequality without a multiplier")
        evidence = Evidence([tree], factor, reader.generators(symmetry), remainder=remainder, round=round)
        candidate = assemble(problem, stated, evidence, Lists(None, reader.names, reader.budget))
        return decide(candidate, round=round, limits=limits)
    except SquarelyError as error:
        return refused(error)
    except RecursionError:
        return Result("over-limit", {"reason": "the nesting is past Python's limit"})


def problem_and_goal(claim: Any, given: Any = (), limits: Limits = DEFAULT_LIMITS) -> tuple[Problem, Row]:
    """Relations, SymPy's or as text, as a problem over the reals and a row to prove.

    A symbol that SymPy assumes positive, nonnegative, negative or nonpositive gets that as a row, since SymPy turns
    the same relation, if it is given, into True. Other assumptions are left out, which only weakens the hypotheses.
    """
    reader = ValueReader(TermBudget(limits))
    stated = reader.claim(claim)
    if stated.kind != "relation" or stated.row is None or stated.degree is not None:
        raise Malformed("the claim: expected a relation such as p >= 0")
    rows, notes = reader.rows(given, decided=True), []
    reader.names.settle()
    for name, symbol in sorted(reader.symbols.items()):
        if sign := next((sign for sign in _SIGNS if getattr(symbol, f"is_{sign}", None)), None):
            rows.append(difference({(name,): ONE}, _SIGNS[sign], {}))
            notes.append(f"{name} {_SIGNS[sign]} 0 is a row, as the symbol is {sign}")
        if getattr(symbol, "is_rational", None):
            notes.append(f"{name} ranges over real numbers, though the symbol is an integer or rational")
    real = tuple(sorted(reader.names.variables))
    return Problem((), real, tuple(rows), notes=tuple(notes), source="the given relations"), stated.row
