"""What must not be taken in silence: a claim mistyped as a row, and a file from elsewhere."""

import os

import pytest

from pasted import check_text
from squarely._formats.certificates import check_any
from squarely._formats.sos.problem import read_sos_problem

SLIP = "real x\n{}: x >= 1\nclaim x >= 0\nproof (x - 1) + 1"


@pytest.mark.parametrize(
    "name", ["claim1", "Claim_A", "CLAIM", "Claim", "claim[2]", "claim.1", "main-claim", "myClaim", "cliam2"]
)
def test_a_row_named_like_a_claim_is_refused(tmp_path, name):
    result = check_text(tmp_path, SLIP.format(name))
    assert result.verdict == "malformed" and "proof.sos:2: " in result.reason
    assert f"claim {name}: " in result.reason and f"`{name}`:" in result.reason
    assert check_text(tmp_path, SLIP.format(f"`{name}`")).notes == (
        f"{name} is a row, so it is assumed and not proved",
    )


def test_unless_a_proof_cites_it_or_there_is_no_claim(tmp_path):
    assert check_text(tmp_path, "real x\nclaim1: x >= 1\nclaim x >= 0\nproof 1 + claim1")
    for proof in ("(x - 1) + 1  # claim1", "1 + claim12"):
        text = f"real x\nclaim1: x >= 1\n`claim12`: x >= 1\nclaim x >= 0\nproof {proof}"
        assert check_text(tmp_path, text).verdict == "malformed"
    assert read_sos_problem("real x\nclaim1: x >= 1", "f").rows[0].name == "claim1"
    assert check_text(tmp_path, "real x\nclaim1: x >= 1\nproblem\nclaim 1 >= 0\nproof 1").verdict == "malformed"


@pytest.mark.parametrize(
    ("name", "noted"),
    [("lemma3", True), ("Theorem_1", True), ("goal", True), ("clam", True), ("budget", False), ("core", False)],
)
def test_a_row_named_like_a_result_is_noted(tmp_path, name, noted):
    result = check_text(tmp_path, SLIP.format(name))
    assert result and any(f"{name} is a row" in note for note in result.notes) == noted


def test_a_row_below_a_claim_is_noted(tmp_path):
    assert "line 4 is a row" in check_text(tmp_path, "real x\nclaim x >= 0\nproof x\nx >= 0").notes[0]


@pytest.mark.parametrize("slip", ["  claim x >= 7", "Claim x >= 7", "claim: x >= 7", "claimx >= 7", "\tx >= 7"])
def test_no_line_is_swallowed(tmp_path, slip):
    assert check_text(tmp_path, f"real x\nx >= 0\n{slip}\nclaim x >= 0\nproof x").verdict == "malformed"


def test_a_comment_that_ends_in_a_backslash_joins_nothing(tmp_path):
    (tmp_path / "f.sos").write_text("real x\nclaim 1 >= 0\nproof 1 # so \\\nclaim x >= 0\n")
    assert [result.verdict for result in check_any(tmp_path / "f.sos")] == ["verified", "not-found"]


@pytest.mark.parametrize(
    "line",
    ['problem "{}"\nclaim 1 >= 0\nproof 1', 'problem "{}" format sos\nclaim 1 >= 0\nproof 1']
    + [f"real x\nclaim x^2 >= 0\nproof {proof}" for proof in ('gram([x], "{}")', 'squares("{}")', '"{}"')],
)
@pytest.mark.parametrize(
    "content", ["hunter2 swordfish\n", "1 hunter2 2\n3 4 5\n", "-(x + 271828)^2\n", "[1, hunter2]"]
)
def test_a_file_outside_the_working_directory_is_never_quoted(tmp_path, monkeypatch, line, content):
    (inside := tmp_path / "inside").mkdir()
    (tmp_path / "secret").write_text(content)
    (inside / "link").symlink_to(tmp_path / "secret")
    monkeypatch.chdir(inside)
    for path, name in [
        ("f.sos", "../secret"),
        ("f.sos", "link"),
        ("f.sos", tmp_path / "secret"),
        ("../f.sos", "secret"),
    ]:
        (inside / path).write_text(line.format(name))
        (result,) = check_any(path)
        assert not result and not any(word in result.reason for word in ("hunter2", "swordfish", "271828"))


def test_a_file_inside_it_is(tmp_path):
    (tmp_path / "p.sos").write_text("real x\nx >= hunter2")
    assert "p.sos:2: hunter2" in check_text(tmp_path, 'problem "p.sos"\nclaim 1 >= 0\nproof 1').reason


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes here")
@pytest.mark.parametrize("text", ['problem "pipe"\nclaim 1 >= 0\nproof 1', 'claim 1 >= 0\nproof gram([1], "pipe")'])
def test_a_named_file_must_be_regular(tmp_path, text):
    os.mkfifo(tmp_path / "pipe")
    assert "is not a file" in check_text(tmp_path, text).reason


def test_options_of_a_problem_line(tmp_path):
    (tmp_path / "edge.col").write_text("p edge 2 1\ne 1 2\n")
    text = 'problem "edge.col" {}\nclaim x1 + x2 <= 1\nproof (1 - x1 - x2)'
    assert check_text(tmp_path, text.format("sense min")) and not check_text(tmp_path, text.format("max-cut"))
    assert "stands twice" in check_text(tmp_path, text.format("sense min sense max")).reason
