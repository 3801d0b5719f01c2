"""JSON files: which program's form each is in."""

from collections.abc import Iterator

from ..._values.errors import SquarelyError, at, malformed
from ..._values.kernel import Limits
from ..._values.result import Result, refused
from ..flagmatic import check_flagmatic, is_flagmatic
from .entries import JsonEntry, read_json
from .native import check_native


def check_json(data: bytes, text: str, source: str, round: bool, limits: Limits) -> Iterator[Result]:
    root = read_json(text, source, limits)
    if "squarely" in root:
        del root
        yield check_native(data, limits)
        return
    if is_flagmatic(root.value):
        yield check_flagmatic(root.value, source, limits)
        return
    entries = root.members() if isinstance(root.value, list) and root.value else [root]
    if "goal" in entries[0] and "certificate" in entries[0]:
        advice = """state each as rows in a .sos file, with 'claim infeasible' and 'proof isabelle "..."'"""
        raise malformed(source, None, f"goals in Isabelle's notation are not read: {advice}")
    from ..sos.candidate import decide
    from .certsdp import certsdp_candidate, is_certsdp
    from .printouts import printout_candidate

    if not any(_is_printout(entry) or is_certsdp(entry) for entry in entries):
        entries = entries[:1]  # A list of data gets one refusal, and not one a member.
    for entry in entries:
        try:
            if _is_printout(entry):
                candidate = printout_candidate(entry, source, limits)
            else:
                with at(source):
                    if not is_certsdp(entry):
                        raise entry.fault(
                            'not a certificate: it has no "squarely" key, nor a form of CertSDP or Flagmatic'
                        )
                    candidate = certsdp_candidate(entry, source, limits)
            yield decide(candidate, round=round, limits=limits)
        except SquarelyError as error:
            yield refused(error)


def _is_printout(entry: JsonEntry) -> bool:
    return "output" in entry and "polynomial" in entry
