"""The manual's examples run as they are printed, and what it points to exists."""

import doctest
import os
import pkgutil
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib

import pytest

import squarely
from squarely._cli.main import COMMANDS
from support import CERTS, ROOT, run

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
TUTORIALS = [f"docs/tutorials/{use}.md" for use in ("verify", "audit", "gate")]
PROMPT = re.compile(r"^\$ (.*<<END\n(?:.*\n)*?END|.*)\n((?:(?!\$ ).*\n)*)", re.M)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.M | re.S)


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(CERTS, tmp_path / "certs")
    return tmp_path


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not installed")
@pytest.mark.parametrize("page", ["README.md", *(f"docs/{x}.md" for x in ("searching", "reals", "sdp")), *TUTORIALS])
def test_each_command_prints_what_the_page_shows(page, clone):
    """In the page, `...` stands for any text."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    steps = [step for block in blocks(page, "console") for step in PROMPT.findall(block)]
    assert len(steps) >= 3
    for command, shown in steps:
        done = subprocess.run(
            ["bash", "-c", command], cwd=clone, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert doctest.OutputChecker().check_output(shown, done.stdout, doctest.ELLIPSIS), done
        assert done.returncode == bool(re.search("rejected|false", shown)), done


def test_the_python_examples_run(clone):
    examples = blocks("docs/python.md", "python")
    assert examples
    for example in examples:
        subprocess.run([sys.executable, "-c", example], cwd=clone, check=True)


def test_each_public_name_and_command_is_listed():
    assert [name for name in squarely.__all__ if not re.search(rf"[`.]{name}[`(]", text_of("docs/python.md"))] == []
    assert [name for name in COMMANDS if f"`squarely {name} " not in text_of("docs/commands.md")] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text_of(page), flags=re.S)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", text_of(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles], file


def test_the_table_of_the_paper_names_real_functions_commands_and_tests():
    rows = [line.split(" | ")[1:] for line in text_of("docs/paper.md").splitlines() if "::test_" in line]
    assert rows
    for function, _, test in rows:
        assert callable(pkgutil.resolve_name("squarely." + function.strip("`")))
        file, name = test.strip("` |").split("::")
        assert f"def {name}(" in text_of(f"tests/{file}")
    for command in {command for _, commands, _ in rows for command in re.findall("`(.*?)`", commands)}:
        name, *options = command.split()
        usage = subprocess.run([sys.executable, "-m", "squarely", name, "--help"], capture_output=True, text=True)
        assert usage.returncode == 0 and all(option in usage.stdout for option in options), command


def test_the_picture_of_the_layers_is_the_contract_and_the_folders():
    pictured = [re.findall(r"(?<!\S)_\w+", line[:26]) for line in blocks("docs/development.md", "text")[0].splitlines()]
    contract = tomllib.loads(text_of("pyproject.toml"))["tool"]["importlinter"]["contracts"][0]["layers"]
    assert [" | ".join(names) for names in pictured if names] == contract[1:]
    folders = {path.parent.name for path in ROOT.glob("producers/squarely/*/__init__.py")}
    assert folders == {name for names in pictured for name in names}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_page_cites_a_latex_label_or_a_path_outside(page):
    assert not re.findall(r"\b(?:lem|thm|cor|prop|eq|def|rem):[a-z]|\.\./shared", text_of(page))


def test_the_certificates_in_the_repository_pass_their_lock():
    code, out, _ = run("check", CERTS, "--lock", CERTS / "claims.lock")
    assert code == 0, out
