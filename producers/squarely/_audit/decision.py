"""One result a claim: its proof is checked if it has one, and otherwise certificates are sought."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from .._formats.sos.claims import StatedClaim
from .._formats.sos.document import Entry
from .._formats.sos.proofs import check_claim
from .._search.choice import is_boolean
from .._search.vacuity import with_vacuity
from .._show.words import clipped
from .._values.errors import NotFound, OverLimit, SquarelyError, refusal_for
from .._values.kernel import spell_monomial
from .._values.problem import Problem
from .._values.progress import stage
from .._values.result import Result, amended, refused, statement_in
from .comparison import Ruling, ruling
from .effort import Effort, capped
from .expansion import expansion_evidence
from .folder import OutputFolder

SEARCH_KEYS = ("reason", "unprovable_at_degree")
LONGEST_POINT = 400


def decisions(entries: Sequence[Entry], effort: Effort, folder: OutputFolder | None) -> Iterator[Result]:
    """A result for each entry, as soon as it is known. The folder gets its report after the last."""
    if folder is not None:
        folder.clear()
    with capped(effort) as call:
        for number, entry in enumerate(entries, 1):
            try:
                with stage(f"claim {number} of {len(entries)}"):
                    result = call(_decided, entry, effort)
            except SquarelyError as error:
                result = refused(error, outcome="undecided")
            yield _labelled(result, entry) if folder is None else folder.record(entry, _labelled(result, entry))
    if folder is not None:
        folder.finish()


def _labelled(result: Result, entry: Entry) -> Result:
    head = {
        "file": entry.file,
        "name": entry.name or None,
        "line": entry.line,
        "problem": entry.section.name or None,
        "stated": entry.text,
    }
    facts = {key: value for key, value in result.report().items() if key not in ("verdict", "notes", *head)}
    notes = tuple(dict.fromkeys((*entry.section.problem.notes, *result.notes)))
    return amended(evolve(result, facts=head | facts, notes=notes))


def _decided(entry: Entry, effort: Effort) -> Result:
    if isinstance(entry.claim, SquarelyError):
        return refused(entry.claim, outcome="undecided")
    result = _checked_or_searched(entry.section.problem, entry.claim, effort.afresh())
    return with_vacuity(result, effort.limits) if entry.claim.kind == "relation" else result


def _checked_or_searched(problem: Problem, claim: StatedClaim, effort: Effort) -> Result:
    if not claim.proofs:
        return _searched(problem, claim, effort)
    try:
        given = check_claim(problem, claim, round=effort.round, limits=effort.limits)
    except Exception as error:
        given = refused(_fault(error))
    if given and (found := ruling(problem, claim, given)):
        return amended(_ruled(given, found), *given.notes, proof="verified")
    if given:
        given = refused(SquarelyError(f"{claim.place}: the kernel accepted a statement that is not the claim"))
    return _beside_failure(given, _searched(problem, claim, effort))


def _beside_failure(given: Result, searched: Result) -> Result:
    """A proof that fails says nothing of its claim. The outcome is the search's, and the verdict is not `verified`."""
    report = searched.report()
    outcome, detail = report["outcome"], report.get("evidence", searched.reason)
    reason = f"the proof is {given.verdict}: {given.reason}. The claim itself is {outcome}: {detail}"
    verdict = "rejected" if outcome == "false" else given.verdict
    return amended(evolve(searched, verdict=verdict), proof=given.verdict, reason=reason)


def _searched(problem: Problem, claim: StatedClaim, effort: Effort) -> Result:
    """The first certificate that decides the claim, or else why the search ended and what is known by then."""
    known: list[str] = []
    notes: list[str] = []
    refusals: list[Result] = []
    failure: SquarelyError = NotFound("the search ended")
    try:
        for result in _evidence(problem, claim, effort):
            found = ruling(problem, claim, result)
            if found and found.outcome != "undecided":
                return _ruled(result, found)
            known += [found.evidence] if found else []
            notes += result.notes
            if result.verdict in ("over-limit", "error"):
                refusals.append(result)
    except Exception as error:
        failure = _fault(error)
    last = refusals[-1] if refusals and isinstance(failure, NotFound) else refused(failure)
    reason = "; ".join([*known[-1:], (last.reason or "").removeprefix("undecided: ")])
    if last.verdict == "malformed":
        reason = f"{claim.place}: {reason}"
    return Result(last.verdict, {"outcome": "undecided", "reason": reason}, notes=tuple(notes))


def _evidence(problem: Problem, claim: StatedClaim, effort: Effort) -> Iterator[Result]:
    """The numeric libraries are loaded only here."""
    if claim.row is not None and claim.kind != "not sos":
        yield from expansion_evidence(problem, claim.row, effort.limits)
    if claim.kind == "optimum":
        from .optimum import optimum_evidence as evidence
    elif claim.kind == "not sos":
        from .reals import square_evidence as evidence
    elif not is_boolean(problem):
        from .reals import real_evidence as evidence
    elif claim.kind == "relaxation":
        from .values import value_evidence as evidence
    else:
        from .relations import relation_evidence as evidence
    yield from evidence(problem, claim, effort)


def _ruled(result: Result, found: Ruling) -> Result:
    """A search's own verdict and remarks were about its own question, which the ruling has replaced."""
    evidence, true = (
        found.evidence + ("" if "bound" in result.report() else _where(result)),
        found.outcome == "verified",
    )
    result = amended(evolve(result, verdict="verified" if true else "rejected", notes=()), **dict.fromkeys(SEARCH_KEYS))
    return amended(result, outcome=found.outcome, evidence=evidence, reason=None if true else f"false: {evidence}")


def _where(result: Result) -> str:
    """The counterexample in words, if the result has one."""
    report = result.report()
    if "point" in report:
        listed = ", ".join(f"{spell_monomial((name,))} = {value}" for name, value in report["point"].items())
    elif "counterexample" in report:
        ones = ", ".join(spell_monomial((name,)) for name in report["counterexample"])
        listed = ones and f"{ones} = 1"
    else:
        return ""
    statement = statement_in(result)
    if statement and len(report.get("point", ())) == len(statement.boolean) + len(statement.real) > 0:
        return f", with {clipped(listed, LONGEST_POINT)}"
    return (
        f", with {clipped(listed, LONGEST_POINT)} and every other variable = 0"
        if listed
        else ", with every variable = 0"
    )


def _fault(error: Exception) -> SquarelyError:
    return OverLimit("the memory ran out") if isinstance(error, RecursionError) else refusal_for(error)
