"""Accepted certificates as one Lean 4 file that needs no library: each claim as a theorem about any ordered field.

The `.lean` files here are the lemmas that the proofs share. `steps` and `points` write the terms that use them, and
`theorems` states the claims.
"""

from collections.abc import Sequence
from itertools import accumulate

from attrs import frozen

from ..._exact.averaging import averaged
from ..._values.errors import NotFound, OverLimit, at
from ..._values.kernel import Limits
from ..._values.kernel import grammar as f
from ..._values.printable import printable
from ..accepted import Accepted, with_proof
from ..words import bound_is_claimed
from .size import MOST_WORK, work
from .spelling import Identifiers, source
from .theorems import Theorems

HEAD = """\
/- Written by Squarely, for Lean 4.33 with no library. Check it with `lean FILE`, which prints nothing if all is well.

The theorems are at the end of the file, and only their statements need to be read. They hold in every ordered field,
so in `Rat`, and in Mathlib's `ℝ`. -/
"""
OPTIONS = """\
set_option autoImplicit false
set_option linter.all false
set_option linter.unusedSectionVars false
set_option linter.unusedVariables false
set_option maxRecDepth 100000
set_option maxHeartbeats 4000000
"""
FIELD = """\
variable {{{0} : Type u}} [Lean.Grind.Field {0}] [LE {0}] [LT {0}] [Std.LawfulOrderLT {0}] [Std.IsLinearOrder {0}]
  [Lean.Grind.OrderedRing {0}]"""
PARTS = ("identities", "rounding", "division")


@frozen
class LeanFile:
    """For each certificate, the names of its `theorems`, and notes on what was `left_out`."""

    text: str
    theorems: list[list[str]]
    left_out: list[list[str]]


def lean_of(certificates: Sequence[Accepted], title: str, limits: Limits, others: Sequence[str] = ()) -> LeanFile:
    """The theorems stand in the namespace `Squarely.{title}`. `others` tell of claims that were not verified."""
    with at("the Lean file"):
        certificates = [with_proof(x, averaged(x.certificate, MOST_WORK // 20), limits) for x in certificates]
    if any(taken > MOST_WORK for taken in accumulate(amount for x in certificates for amount in work(x))):
        raise OverLimit(
            f"the certificate is too large for a Lean file: its proof takes more than {MOST_WORK:,} products of terms, "
            "as a dense Gram matrix of order 60 does. 'squarely check --verified' checks it with a verified program"
        )
    space, field = (
        f"Squarely.{Identifiers().fresh(title)}",
        Identifiers(x for c in certificates for x in c.names).fresh("R"),
    )
    scope, made, left_out = Identifiers([field]), list[Theorems](), list[list[str]]()
    for number, accepted in enumerate(certificates):
        made.append(Theorems(accepted, f"Certificate{number}", field, scope))
        left_out.append([])
        for index, (claim, _, pieces) in enumerate(accepted.claims()):
            label, (stated, omission) = claim.name or index, _coverage(claim, accepted.statement)
            left_out[-1] += [f"left out of the Lean file: {omission.format(f'claim {label}')}"] if omission else []
            if stated:
                made[-1].add(claim.name or f"claim{number + index}", claim, pieces)
    if not any(x.theorems for x in made):
        raise NotFound("no Lean file was written: each claim rests on a pseudoexpectation, which the export leaves out")
    parts = [source(f"{part}.lean") for part in PARTS if any(part in x.steps.parts for x in made)]
    lemmas = ["\n\n".join([f"namespace {x.space}", *x.lemmas, f"end {x.space}\n"]) for x in made if x.theorems]
    notes = [note for notes in left_out for note in notes] + list(others)
    sections = [
        HEAD + "".join(f"-- {printable(note)}\n" for note in notes),
        OPTIONS,
        f"namespace {space}\nuniverse u\n\nnamespace Proof\n",
        *parts,
        "/-! ### The certificate -/\n",
        *lemmas,
        "end Proof\n\n/-! ### The theorems -/\n",
        FIELD.format(field) + "\n",
        *(f"-- Digest {x.accepted.report['digest']}\n" + "\n\n".join(x.theorems) + "\n" for x in made if x.theorems),
        f"end {space}\n",
    ]
    return LeanFile("\n".join(sections), [[f"{space}.{name}" for name in x.names] for x in made], left_out)


def _coverage(claim: f.AnyClaim, statement: f.Statement) -> tuple[bool, str]:
    """Whether the claim gives a theorem, and what of it does not."""
    match claim:
        case f.Unprovable():
            return False, "{}, which rests on a pseudoexpectation"
        case f.Bracket() if bound_is_claimed(claim, statement):
            return False, "{}, a bracket, which rests on a pseudoexpectation"
        case f.Bracket():
            return True, "the bracket of {}, which rests on a pseudoexpectation; its bound is stated"
        case f.Inequality(degree=int()) | f.Infeasible(degree=int()):
            return True, "the degree of the proof of {}"
    return True, ""
