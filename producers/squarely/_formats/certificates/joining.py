"""Several checked claims about one problem, as one certificate."""

from collections.abc import Sequence

from attrs import evolve

from ..._values.errors import malformed
from ..._values.kernel import AnyClaim, Certificate, Conclusion, Limits, Step, read
from ..._values.result import Result, judge


def joined(results: Sequence[Result], source: str, limits: Limits) -> Result:
    """The kernel's verdict on all the imported proofs together. Their steps cite rows only."""
    if len(results) == 1:
        return results[0]
    parts = [read(result.certificate or b"", limits) for result in results]
    problem = evolve(parts[0].statement, claims=())
    steps, claims, evidence = list[Step](), list[AnyClaim](), []
    for part in parts:
        if evolve(part.statement, claims=()) != problem:
            raise malformed(source, None, "a certificate is about one problem, and this file has several: split it")
        for pieces in part.evidence:
            evidence.append([evolve(x, step=x.step + len(steps)) for x in pieces if isinstance(x, Conclusion)])
        claims += part.statement.claims
        steps += part.steps
    return judge(Certificate(1, evolve(problem, claims=claims), steps, evidence), limits)
