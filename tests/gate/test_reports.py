"""JUnit XML and GitHub's annotations. Names from users' files stay text in both, and on the terminal."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from flint import fmpq

import squarely
from gate_samples import edge, save
from support import run

ODD = '::warning::<a href="x">&,%0A\x1b[2J\n##[error]\udcff.json'


def test_junit_has_a_case_for_each_file_and_claim():
    save("t/a.json", edge(label="<b>&\x07"))
    save(f"t/{ODD}", edge(fmpq(1, 2)))
    Path("t/c.json").write_text("{")
    Path("t/d.sos").write_text("real x\nclaim one: x^2 >= 0\nproof x^2\nclaim x^4 >= 0\nproof x^4\n")
    assert run("check", "t", "--junit", "report.xml")[0] == 1
    suite = ElementTree.parse("report.xml").getroot().find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["5", "1", "1"]
    assert [(case.get("name"), case[0].tag, case[0].get("type")) for case in suite] == [
        ('t/::warning::<a href="x">&,%0A\\x1b[2J\\n##[error]\\udcff.json', "failure", "rejected"),
        ("t/a.json", "system-out", None),
        ("t/c.json", "error", "malformed"),
        ("t/d.sos: one", "system-out", None),
        ("t/d.sos: claim 2", "system-out", None),
    ]


def test_a_run_that_cannot_start_does_not_leave_the_last_report():
    assert run("check", save("a.json", edge()), "--junit", "report.xml")[0] == 0
    assert run("check", "a.json", "--junit", "report.xml", "--lock", "absent.lock")[0] == 2
    assert ElementTree.parse("report.xml").getroot().get("errors") == "1"


def test_a_report_never_replaces_an_input():
    before = save("t/a.json", edge()).read_bytes()
    assert run("check", "t", "--junit", "t/a.json")[0] == run("check", "t/a.json", "--junit", "t/a.json")[0] == 2
    assert Path("t/a.json").read_bytes() == before


def test_annotations_appear_only_under_github_actions_with_file_and_line(monkeypatch, tmp_path):
    save("t/a.json", edge())
    Path("t/b.sos").write_text("real x\n\nclaim x^2 >= ) 0\nproof x^2\n")
    assert "::error" not in run("check", "t", "--jobs", 1)[1]
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))
    monkeypatch.chdir("t")
    [command] = [line for line in run("check", ".", "--jobs", 1)[1].splitlines() if line.startswith("::")]
    assert command.startswith("::error file=t/b.sos,line=3,title=Squarely%3A malformed::")
    _, out, err = run("check", ".", "--json", "--jobs", 1)
    assert len([json.loads(line) for line in out.splitlines()]) == 2 and err == command + "\n"


def test_a_name_cannot_command_the_runner_or_the_terminal(monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    save(ODD, edge(fmpq(1, 2), label="##[group]"))
    line, command, _ = run("check", ".")[1].splitlines()
    assert line.isprintable() and not line.startswith("::") and "##[" not in line
    _, properties, _ = command.split("::", 2)
    assert command.isprintable() and [part.partition("=")[0] for part in properties.split(",")] == [
        "error file",
        "line",
        "title",
    ]
    assert "%250A" in properties
    out = run("check", ".", "--json")[1]
    assert "##[" not in out and json.loads(out)["file"] == ODD


def test_past_ten_annotations_the_summary_has_every_failure_with_its_line(monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "summary.md")
    Path("summary.md").write_text("An earlier command's.\n")
    Path("<b>|a.sos").write_text("real x\n" + "claim x^2 >= 0\nproof x^2\n" * 13)
    Path("p.sos").write_text("real y\n")
    out = run("check", "<b>|a.sos", "--problem", "p.sos")[1]
    assert re.findall(r"^::error file=<b>\|a.sos,line=(\d+),", out, re.M) == [str(2 + 2 * i) for i in range(10)]
    summary = Path("summary.md").read_text()
    assert summary.startswith("An earlier command's.\n### Squarely: 1 file, 13 results: 0 verified, 13 rejected")
    assert re.findall(r"^\| error \| \\<b\\>\\\|a\\.sos\\:(\d+) \|", summary, re.M) == [
        str(2 + 2 * i) for i in range(13)
    ]


@pytest.mark.parametrize("means", [(), ("--timeout", 600)])
def test_a_vacuous_claim_is_verified_with_a_warning_in_every_report(monkeypatch, means):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    Path("t").mkdir()
    rows = "boolean x y\nlow: x + y >= 2\nhigh: x + y <= 1\n"
    Path("t/a.sos").write_text(rows + "claim x >= 7\nproof 7*low + 7*high + x^2\n")
    code, out, _ = run("check", "t", "--junit", "report.xml", *means)
    line, command, last = out.splitlines()
    assert code == 0 and "(warning: the rows have no solution" in line and last == "1 file: 1 verified (1 vacuous)"
    assert command.startswith("::warning file=t/a.sos,line=4,title=Squarely%3A vacuous::")
    assert "vacuous" in ElementTree.parse("report.xml").findtext("testsuite/testcase/system-err")
    assert squarely.check("t/a.sos").vacuous and not squarely.check(save("b.json", edge())).vacuous
