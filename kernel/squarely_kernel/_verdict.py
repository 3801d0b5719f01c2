"""From a file to its verdict, and the digest of what it states (SPEC.md, sections 1 and 8)."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from json.encoder import encode_basestring_ascii as quoted
from os import PathLike
from typing import Any

import attrs
from flint import fmpq

from ._reader import read, read_past
from ._work import counted_steps, eliminations
from .grammar import Statement
from .polynomials import spell, spell_monomial
from .refusals import Budget, Limits, Refusal, at
from .rules._claims import Checker, Theorem, check_statement

EXIT_CODES = {"verified": 0, "rejected": 1, "malformed": 2, "over-limit": 3, "error": 5}
DEFAULT_LIMITS = Limits()
MOST_LISTED = 8


@attrs.frozen
class Verdict:
    """The kernel's answer. `report()` has the keys that `--json` prints."""

    verdict: str
    reason: str | None = None
    statement: Statement | None = attrs.field(default=None, repr=False)
    theorems: tuple[Theorem, ...] = attrs.field(default=(), repr=False)

    def report(self) -> dict[str, Any]:
        if (statement := self.statement) is None:
            return {"verdict": self.verdict, "reason": self.reason}
        assumptions = [f"{spell(row.polynomial)} = 0" for row in statement.rows if row.assumed]
        report: dict[str, Any] = {
            "verdict": self.verdict,
            "name": ", ".join(claim.name for claim in statement.claims if claim.name),
            "claim": sentence(statement, self.theorems, assumptions),
            "digest": hashlib.sha256(canonical(statement).encode()).hexdigest(),
            "proof_degree": max(theorem.degree or 0 for theorem in self.theorems),
            "rules": sorted({rule for theorem in self.theorems for rule in theorem.rules}),
            "assumptions": assumptions,
        }
        for key, value in (item for theorem in self.theorems for item in theorem.figures.items()):
            report[f"conditional_{key}" if assumptions and key != "attained" else key] = value
        return {key: value for key, value in report.items() if value}


def check(data: bytes, limits: Limits = DEFAULT_LIMITS) -> Verdict:
    """Check the bytes of a certificate. This is the only place that says `verified`."""
    try:
        certificate = read(data, limits)
        lemmas = counted_steps(certificate, limits)
        limits.enforce("elimination", eliminations(lemmas))
        check_statement(certificate)
        checker, theorems = Checker(lemmas, certificate.statement, Budget(**attrs.asdict(limits))), []
        for index, claim in enumerate(certificate.statement.claims):
            with at(f"claim {index}"):
                theorems.append(checker.theorem(claim, certificate.evidence[index]))
    except Refusal as refusal:
        return Verdict(refusal.verdict, str(refusal))
    except (RecursionError, MemoryError) as error:
        return Verdict("over-limit", f"the nesting or the memory is past Python's limit ({type(error).__name__})")
    return Verdict("verified", None, certificate.statement, tuple(theorems))


def check_file(path: str | PathLike[str], limits: Limits = DEFAULT_LIMITS) -> Verdict:
    try:
        with open(path, "rb") as file:
            data = read_past(limits.size, file)
    except OSError as error:
        return Verdict("malformed", f"cannot be read: {error.strerror}")
    return check(data, limits)


def sentence(statement: Statement, theorems: Iterable[Theorem], assumptions: list[str]) -> str:
    kinds = {"Boolean": statement.boolean, "real": statement.real}
    parts = [f"For {' and '.join(variables(kind, kinds[kind]) for kind in kinds if kinds[kind]) or 'no variables'}"]
    if rows := [row for row in statement.rows if not row.assumed]:
        listed = (f"{spell(row.polynomial)} {row.relation} 0" for row in rows)
        parts.append(f"with {len(rows)} rows" if len(rows) > MOST_LISTED else f"with {' and '.join(listed)}")
    if statement.matrices:
        parts.append(f"with {len(statement.matrices)} PSD matrix row{'s' * (len(statement.matrices) > 1)}")
    if assumptions:
        parts.append(f"assuming {' and '.join(assumptions)}")
    if statement.objective is not None:
        parts.append(f"and the objective {spell(statement.objective.polynomial)}")
    claims = [t.sentence + (f" (by {', '.join(sorted(t.rules))})" if t.rules else "") for t in theorems]
    return f"{', '.join(parts)}: {'; '.join(claims)}."


def variables(kind: str, names: Sequence[str]) -> str:
    listed = (spell_monomial((name,)) for name in names)
    return f"{len(names)} {kind} variables" if len(names) > MOST_LISTED else f"{kind} {', '.join(listed)}"


def canonical(value: Any) -> str:
    """One text for a statement, whatever its labels and the order of its lists and terms."""
    if fields := getattr(value, "__attrs_attrs__", None):
        texts = {f'"{x.name}":{canonical(getattr(value, x.name))}' for x in fields if x.name != "name"}
        return "{" + ",".join(sorted(texts - {'"matrices":[]'})) + "}"
    if isinstance(value, dict):
        return "[" + ",".join(sorted(f'["{c}",[{",".join(map(quoted, m))}]]' for m, c in value.items())) + "]"
    if isinstance(value, tuple):
        return "[" + ",".join(sorted(map(canonical, value))) + "]"
    return json.dumps(str(value) if isinstance(value, fmpq) else value)
