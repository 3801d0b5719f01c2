"""What a folder's search checks and what it passes over, and that a lock leaves no way round."""

import bz2
import gzip
import lzma
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path
from xml.etree import ElementTree

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import squarely
from gate_samples import edge, save
from squarely._values.kernel import serialise
from support import run, run_json

FALSE_SOS = b"real x\nclaim x^2 >= 1\nproof x^2\n"
FALSE_JSON = serialise(edge(fmpq(1, 2)))
FALSE_CERTSDP = b'{"variables": ["x"], "basis": [[1]], "gram_matrix": [["-1"]], "polynomial": []}'
LOCK = "certs/claims.lock"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("bad.sos.gz", gzip.compress(FALSE_SOS)),
        ("bad.SOS.bz2", bz2.compress(FALSE_SOS)),
        ("bad.json.xz", lzma.compress(FALSE_JSON)),
        ("bad.txt", FALSE_SOS),
        ("bad.txt", FALSE_SOS.decode().encode("utf-16")),
        ("bad", gzip.compress(FALSE_JSON)),
        ("bad.cert", FALSE_JSON[:40]),
        ("bad.out", FALSE_CERTSDP),
        ("bad.sos", FALSE_JSON),
        ("bad.js", b'{"description": "2-graph; maximize 2:12 density", "bound":'),
        (".json", b""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_folder_gives_each_certificate_the_verdict_that_it_gets_alone(name, content):
    save("t/a.json", edge())
    Path("t", name).write_bytes(content)
    code, [alone] = run_json("check", f"t/{name}")
    in_folder = run_json("check", "t", "--jobs", 1)
    assert code == in_folder[0] != 0 and alone in in_folder[1]


def test_what_is_passed_over_is_counted_and_named_in_every_report():
    save("t/a.json", edge())
    Path("t/README.md").write_text("Write this:\n\n```\nreal x\nclaim x^2 >= 0\nproof x^2\n```\n")
    Path("t/app.js").write_text('const q = certificate["qdash_matrices"];\n')
    Path("t/figure.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    Path("t/open.sos").write_text("real x\nclaim x >= 7\n")
    lines = [
        "passed over 1 (claims with no proof): t/open.sos",
        "passed over 2 (no certificate): t/README.md, t/app.js",
        "passed over 1 (not readable as text): t/figure.png",
    ]
    code, out, _ = run("check", "t", "--junit", "report.xml", "--jobs", 1)
    assert (code, out.splitlines()[1:]) == (0, [*lines, "1 file: 1 verified"])
    assert ElementTree.parse("report.xml").findtext("testsuite/system-err").splitlines() == lines
    _, out, err = run("check", "t", "--json", "--jobs", 1)
    assert (len(out.splitlines()), err.splitlines()) == (1, lines)
    assert run("check", "t", "t/open.sos", "--jobs", 1)[0] == 4
    with pytest.warns(UserWarning, match="t/open.sos"):
        assert all(squarely.check_all("t"))


@pytest.mark.parametrize("path", ["certs", "certs/", "certs/linked", "./certs/../certs", "elsewhere", "."])
@pytest.mark.parametrize("name", ["a.sos", ".hidden/a.sos", "a.txt"])
def test_a_locked_file_under_a_linked_folder_gets_a_verdict_without_its_proof(path, name):
    Path("elsewhere/.hidden").mkdir(parents=True)
    save("certs/b.json", edge())
    Path("certs/linked").symlink_to("../elsewhere")
    file = Path("certs/linked", name)
    file.write_text("real x\nclaim x^2 >= 0\nproof x^2\n")
    assert run("lock", "certs", file, "--out", LOCK, "--jobs", 1)[0] == 0
    file.write_text("real x\nclaim x^2 >= 1\n")
    code, reports = run_json("check", path, "--lock", LOCK, "--junit", "report.xml", "--jobs", 1)
    assert code == 4 and [report["verdict"] for report in reports if report["file"].endswith(name)] == ["not-found"]
    assert name in Path("report.xml").read_text()


FILES = ["certs/a.sos", "certs/deep/b.sos", "certs/linked/c.sos", "certs/.hidden/d.sos", "certs/linked/.e/f.txt"]
ONE, TWO = "claim x^2 >= 0\nproof x^2\n", "claim x^2 + 1 >= 0\nproof x^2 + 1\n"
TEXT = f"real x\n{ONE}{TWO}"
CHANGED = [
    "",
    "real x\n",
    f"real x\n{ONE}",
    f"real x\n{ONE}{ONE}",
    TEXT.replace("+ 1", "+ 2"),
    TEXT.replace("real", "boolean"),
    TEXT.replace("real x\n", "real x\nx >= 5\n"),
    TEXT.replace(">= 0\nproof x^2 + 1", "> 0\nproof x^2 + 1"),
    TEXT.replace("proof", "# proof").replace(">= 0", ">= 9"),
    "".join(f"# {line}\n" for line in TEXT.splitlines()),
    "\0",
    serialise(edge()).decode(),
]


def moved_behind_a_link(path, name):
    shutil.move(path, name)
    path.symlink_to(Path(name).resolve())


DISGUISES = {
    "compressed": lambda file, _: file.write_bytes(gzip.compress(file.read_bytes())),
    "renamed": lambda file, _: file.rename(f"{file}.old"),
    "deleted": lambda file, _: file.unlink(),
    "a folder": lambda file, _: (file.unlink(), save(file / "a.json", edge())),
    "a broken link": lambda file, _: (file.unlink(), file.symlink_to("nowhere")),
    "a link": moved_behind_a_link,
    "below a link": lambda file, name: moved_behind_a_link(file.parent, name),
    "below a hidden link": lambda file, name: moved_behind_a_link(file.parent, f".{name}"),
    "seen by another way first": lambda file, name: Path(f"certs/0{name}").symlink_to(file.parent.resolve()),
}


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(FILES),
    st.sampled_from(CHANGED),
    st.lists(st.sampled_from(sorted(DISGUISES)), max_size=3),
    st.sampled_from(["certs", "./certs/", ".", "alias", "absolute"]),
    st.sampled_from([f"--lock={LOCK}", "--find-lock"]),
)
def test_no_edit_that_changes_or_removes_a_claim_passes_the_lock(file, text, disguises, path, lock):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name in ("certs", "elsewhere"):
            Path(name).mkdir()
        Path("certs/linked").symlink_to(Path("elsewhere").resolve())
        Path("alias").symlink_to("certs")
        for name in map(Path, FILES):
            name.parent.mkdir(exist_ok=True)
            name.write_text(TEXT)
        arguments = ("check", Path("certs").resolve() if path == "absolute" else path, lock, "--jobs", 1)
        assert run("lock", *FILES, "--out", LOCK, "--jobs", 1)[0] == run(*arguments)[0] == 0
        Path(file).write_text(text)
        for index, name in enumerate(disguises):
            if Path(file).is_file():
                DISGUISES[name](Path(file), f"moved{index}")
        assert run(*arguments)[0] in (1, 2, 4)


def test_locks_are_found_in_below_and_above_the_paths():
    for name in ("certs/one/a.json", "certs/two/b.json", "other/c.json"):
        save(name, edge())
    Path("certs/yarn.lock").write_text("# Another program's.\n")
    code, out, _ = run("check", "certs", "--find-lock", "--jobs", 1)
    assert code == 0 and "warning: no lock was found" in out
    for folder, lock in (("certs/one", "certs/one/my.lock"), ("certs/two", "top.lock"), ("other", "other.lock")):
        assert run("lock", folder, "--out", lock)[0] == 0
    code, out, _ = run("check", "certs", "--find-lock", "--jobs", 1)
    assert code == 0 and "warning" not in out and "other.lock" not in out
    for file in ("certs/one/a.json", "certs/two/b.json"):
        save(file, edge(2))
        assert run("check", "certs", "--find-lock", "--jobs", 1)[0] == run("check", file, "--find-lock")[0] == 1
        save(file, edge())
    Path(LOCK).write_text("")
    assert run("check", "certs", "--find-lock")[0] == 2
