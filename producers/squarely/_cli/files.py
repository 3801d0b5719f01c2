"""What the commands that take many files share: their options, a line a result, and the total."""

import argparse
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from .._gate.examination import Finding
from .._gate.survey import Means
from .._values.result import Result
from .main import EXIT_CODES
from .output import abridged, condition, labelled

LONGEST_CLAIM = 420
LONGEST_REASON = 1500
MOST_NAMED = 100
UNITS = {"k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


def add_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a certificate, or a folder to search")
    add_round(parser)
    group = parser.add_argument_group("running")
    group.add_argument("--jobs", type=positive, metavar="N", help="files at a time; the default is one a core")
    add_caps(group, "file")
    group.add_argument("--scheduler", metavar="ADDRESS", help="check on the Dask cluster with this scheduler")


def add_caps(parser: "argparse._ActionsContainer", unit: str) -> None:
    parser.add_argument("--timeout", type=seconds, metavar="SECONDS", help=f"the most time for one {unit}")
    parser.add_argument(
        "--memory", type=size, metavar="SIZE", help=f"the most memory for one {unit}, such as 500M or 2G"
    )


def add_round(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--round", action="store_true", help="make a floating-point certificate exact first")


def means_from(options: argparse.Namespace) -> Means:
    return Means(jobs=options.jobs, timeout=options.timeout, memory=options.memory, scheduler=options.scheduler)


def positive(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or not int(text):
        raise argparse.ArgumentTypeError(f"expected a positive integer, found {text!r}")
    return int(text)


def seconds(text: str) -> float:
    try:
        if 0 < (value := float(text.removesuffix("s"))) < float("inf"):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a positive number of seconds, found {text!r}")


def size(text: str) -> int:
    match = re.fullmatch(r"([0-9]{1,12}(?:\.[0-9]+)?) ?([kmgt])(?:i?b)?", text.lower())
    if not match or not float(match[1]):
        raise argparse.ArgumentTypeError(f"expected a size with its unit, such as 500M or 2G, found {text!r}")
    return int(float(match[1]) * UNITS[match[2]])


def one_line(result: Result) -> Iterator[str]:
    report = result.report()
    file, name = report["file"], f" ({report['name']})" if "name" in report else ""
    if result:
        detail = abridged(report.get("meaning", result.claim or ""), LONGEST_CLAIM)
    else:
        reason = re.sub(rf"^{re.escape(file)}:([0-9]+):", r"line \1:", result.reason or "")
        detail = abridged(reason.removeprefix(f"{file}: "), LONGEST_REASON)
    notes = "".join(f" ({labelled(note)})" for note in (condition(result), *result.notes) if note and note != detail)
    yield f"{file}{name}: {result.verdict}: {detail}{notes}"


def total(findings: Sequence[Finding]) -> str:
    """Such as "3 files, 5 results: 4 verified (1 vacuous), 1 rejected"."""
    files, results = sum(bool(x.results) for x in findings), [result for x in findings for result in x.results]
    verdicts, vacuous = Counter(x.verdict for x in results), sum(x.vacuous for x in results)
    counts = [f"{verdicts[name]} {name}" for name in EXIT_CODES if verdicts[name] or name == "verified"]
    counts[0] += f" ({vacuous} vacuous)" if vacuous else ""
    several = f", {len(results)} results" if len(results) != files else ""
    return f"{files} file{'s' if files != 1 else ''}{several}: {', '.join(counts)}"


def passed_over(findings: Sequence[Finding], *, every: bool) -> Iterator[str]:
    """A line for each reason, with the count and the names."""
    for reason in sorted({finding.passed_over for finding in findings} - {""}):
        names = [finding.file for finding in findings if finding.passed_over == reason]
        listed = names if every or len(names) <= MOST_NAMED else [*names[:MOST_NAMED], "and more, which -v names"]
        yield f"passed over {len(names)} ({reason}): {', '.join(listed)}"
