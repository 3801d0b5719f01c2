"""Both checkers give each file of the corpus its expected verdict."""

import re

import pytest

import second_checker
from kernel_samples import CORPUS, corpus, essence, expected, report

FILES, EXPECTED = corpus(), expected()


def named(verdict):
    return [name for name in FILES if name.startswith(f"{verdict}/")]


def test_each_file_is_listed_with_the_verdict_of_its_folder():
    assert {name: entry["verdict"] for name, entry in EXPECTED.items()} == {name: name.split("/")[0] for name in FILES}


def test_the_files_that_the_readme_names_are_here():
    mentioned = re.findall(r"`((?:rejected|malformed)/[\w-]+)`", (CORPUS / "README.md").read_text(encoding="utf-8"))
    assert mentioned and {f"{name}.json" for name in mentioned} <= FILES.keys()


@pytest.mark.parametrize("verdict", ["verified", "rejected", "malformed", "over-limit"])
def test_the_kernel(verdict):
    """The reason is compared too, so that no file is refused for a fault other than the one in its name."""
    for name in named(verdict):
        entry = dict(EXPECTED[name])
        found = report(FILES[name].read_bytes(), **entry.pop("limits", {}))
        if entry.get("reason") == "not JSON":  # The rest is in Python's words.
            found["reason"] = found["reason"].partition(": ")[0]
        assert found == entry, name


@pytest.mark.parametrize("verdict", ["verified", "rejected", "malformed"])
def test_the_second_checker(verdict):
    for name in named(verdict):
        assert essence(second_checker.check(FILES[name].read_bytes())) == essence(EXPECTED[name]), name
