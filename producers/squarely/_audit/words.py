"""What the table and the report say of a result."""

import re
from collections import Counter
from collections.abc import Iterable

from .._show.words import counted
from .._values.result import Result

STANDINGS = ("verified", "false", "proof rejected", "undecided", "malformed", "over-limit", "error")


def standing(result: Result) -> str:
    """The outcome, unless the verdict has something else to tell."""
    if result.verdict == "rejected":
        return "false" if result.report()["outcome"] == "false" else "proof rejected"
    return "undecided" if result.verdict == "not-found" else result.verdict


def explanation(result: Result) -> str:
    report = result.report()
    if result:
        return f"{report['evidence']}{', as given' if 'proof' in report else ''}"
    return re.sub(rf"(?<!\S){re.escape(report['file'])}:(?=[0-9])", "line ", report["reason"].removeprefix("false: "))


def tally(standings: Iterable[str]) -> str:
    """Such as "6 claims: 5 verified, 1 false"."""
    counts = Counter(standings)
    parts = (f"{counts[word]} {word}" for word in STANDINGS if counts[word] or word == "verified")
    return f"{counted(counts.total(), 'claim')}: {', '.join(parts)}"
