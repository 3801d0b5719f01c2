"""The audit's table, its folder and its report."""

import os
from html.parser import HTMLParser
from pathlib import Path

import pytest

import squarely
from audit_samples import CYCLE, EDGE, SIZE, audited, claims_file
from support import run

OUT = ["--out", "out"]


def contents(folder="out"):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


class Report(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(Path("out/audit.html").read_text(encoding="utf-8"))

    def handle_starttag(self, name, attributes):
        self.tags.add(name)
        self.links += [value for key, value in attributes if key in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def test_the_table_has_a_row_a_claim_and_a_total():
    claims = ["theta: relaxation at degree 2 is 2.237", f"{SIZE} <= 2", "x1 <= 1\nproof e12", "x1*x2 <= 0 at degree 3"]
    code, out, err = run("audit", claims_file(CYCLE, *claims))
    assert (code, err) == (1, "")
    assert [" ".join(line.split()) for line in out.splitlines()[1::2]] == [
        "9 false theta: relaxation at degree 2 is 2.237",
        f"10 verified {SIZE} <= 2",
        "11 proof rejected x1 <= 1",
        "13 undecided x1*x2 <= 0 at degree 3",
        "",
    ]
    assert out.endswith("4 claims: 1 verified, 1 false, 1 proof rejected, 1 undecided\n")
    assert os.listdir() == ["claims.sos"]


def test_labels_give_safe_distinct_names_and_stay_text():
    labels = ["../../up", "<img src=x>", "Lemma é", "lemma e", "CON", "定理", "a" * 300]
    claims = [f"`{label}`: x <= 1" for label in labels]
    assert audited(EDGE, *claims, "wrong: x <= 0", options=OUT)[0] == 1
    stems = ["01-up", "02-img-src-x", "03-lemma-e", "04-lemma-e", "05-con", "06", f"07-{'a' * 60}", "08-wrong.disproof"]
    names = [f"claim-{stem}.json" for stem in stems]
    assert sorted(contents()) == ["audit.html", "audit.jsonl", *names] and sorted(os.listdir()) == ["claims.sos", "out"]
    report = Report()
    assert report.links == ["#line11", *names] and not report.tags & {"img", "script", "link"}
    assert all(label in report.text for label in labels) and "8 claims: 7 verified, 1 false" in report.text
    assert run("check", "out", "--problem", "claims.sos", "--jobs", "1")[0] == 0


def test_the_report_names_no_folder_of_this_machine(tmp_path):
    file = claims_file('problem "lost.col"\n', "x1 <= 1", name=tmp_path / "claims.sos")
    assert run("audit", file, *OUT)[0] == 2
    assert "line 1: lost.col is not a file" in Report().text and str(tmp_path) not in Report().text


def test_a_folder_named_like_a_numerator_leaves_the_figures_alone():
    Path("1").mkdir()
    assert run("audit", claims_file(EDGE, "not provable x <= 1/2 at degree 2", name="1/claims.sos"), *OUT)[0] == 0
    assert "negative on 1/2 - x" in Report().text


def test_a_second_audit_leaves_no_stale_certificate_and_keeps_other_files():
    audited(EDGE, "a: x <= 1", "b: y <= 1", options=OUT)
    Path("out/mine.json").write_text("mine")
    Path("out/audit.html").write_bytes(contents()["audit.html"].replace(b"\n", b"\r\n"))
    audited(EDGE, "a: x <= 0", options=OUT)
    assert sorted(contents()) == ["audit.html", "audit.jsonl", "claim-01-a.disproof.json", "mine.json"]
    assert contents()["mine.json"] == b"mine"


@pytest.mark.parametrize("earlier", [False, True])
@pytest.mark.parametrize("name", ["audit.html", "audit.jsonl", "claim-01.json", "claim-07-mine.json"])
def test_a_file_that_the_user_wrote_or_edited_is_never_replaced(name, earlier):
    Path("out").mkdir()
    if earlier:
        audited(EDGE, "x <= 1", options=OUT)
    Path("out", name).write_text("mine")
    before = contents()
    code, [report] = audited(EDGE, "y <= 1", options=OUT)
    assert code == 2 and name in report["reason"] and contents() == before


def test_a_file_that_cannot_be_read_leaves_the_earlier_audit_and_says_so():
    audited(EDGE, "x <= 1", options=OUT)
    before = contents()
    code, [report] = audited(EDGE, options=OUT)
    assert code == 2 and "still holds an earlier audit" in report["reason"] and contents() == before


def test_out_must_be_a_folder():
    code, [report] = audited(EDGE, "x <= 1", options=["--out", "claims.sos"])
    assert code == 2 and "no folder" in report["reason"] and Path("claims.sos").read_text().startswith(EDGE)


def test_an_interrupted_audit_leaves_no_report_and_can_be_run_again(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    claims = ["x <= 1", "relaxation at degree 2 is 1.0"]
    audited(EDGE, *claims, options=OUT)
    with monkeypatch.context() as patch:
        patch.setattr("squarely._audit.values.search_bound", interrupt)
        assert audited(EDGE, *claims, options=OUT)[0] == 130
    assert sorted(contents()) == ["audit.jsonl", "claim-01.json"]
    assert all(squarely.audit("claims.sos", out="out")) and len(contents()) == 4
