"""Findings as a JUnit report: one test case a file or claim."""

from collections import Counter
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from .._values.printable import printable
from .examination import Finding


def junit_report(findings: Sequence[Finding], notices: Sequence[str] = ()) -> bytes:
    """A rejection is a failure, and any other verdict but `verified` an error. `notices` concern the whole run."""
    verdicts = Counter(result.verdict for finding in findings for result in finding.results)
    totals = {
        "name": "squarely",
        "tests": str(verdicts.total()),
        "failures": str(verdicts["rejected"]),
        "errors": str(verdicts.total() - verdicts["verified"] - verdicts["rejected"]),
        "time": f"{sum(finding.seconds for finding in findings):.3f}",
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, skipped="0")
    for finding in findings:
        file, count = printable(finding.file), len(finding.results)
        for index, result in enumerate(finding.results, 1):
            label = printable(result.report().get("name", f"claim {index}"))
            name, seconds = f"{file}: {label}" if count > 1 else file, f"{finding.seconds / count:.3f}"
            case = SubElement(suite, "testcase", classname="squarely", name=name, file=file, time=seconds)
            if result:
                SubElement(case, "system-out").text = printable(result.claim or "")
                if result.notes:
                    SubElement(case, "system-err").text = "\n".join(map(printable, result.notes))
            else:
                tag, reason = "failure" if result.verdict == "rejected" else "error", printable(result.reason or "")
                SubElement(case, tag, type=result.verdict, message=reason).text = reason
    if notices:
        SubElement(suite, "system-err").text = "\n".join(map(printable, notices))
    indent(root)
    report: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return report + b"\n"
