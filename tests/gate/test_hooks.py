"""The pre-commit hook under the real pre-commit, and the script of the GitHub action."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from gate_samples import EDGE, edge, save
from support import ROOT, run

pytest.importorskip("pre_commit")
yaml = pytest.importorskip("yaml")

SCRIPTS = Path(sys.executable).parent
pytestmark = pytest.mark.skipif(
    not all([shutil.which("git"), shutil.which("bash"), (SCRIPTS / "squarely").exists()]),
    reason="needs git, bash and an installed squarely",
)


def call(*command, cwd=".", **variables):
    environment = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    environment |= {"PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}", "PRE_COMMIT_HOME": os.path.abspath("cache")}
    return subprocess.run(command, cwd=cwd, env=environment | variables, capture_output=True, text=True)


def commit(folder):
    call("git", "add", "--all", cwd=folder)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    return call("git", *identity, "commit", "--message", "change", cwd=folder)


def published_hook(language):
    """A repository with this project's manifest, and a configuration that uses it."""
    call("git", "init", "--quiet", "hook")
    for name in (".pre-commit-hooks.yaml", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, "hook")
    for name in ("kernel", "producers") if language == "python" else ():
        shutil.copytree(ROOT / name, f"hook/{name}", ignore=shutil.ignore_patterns("__pycache__"))
    assert commit("hook").returncode == 0
    hook = {"id": "squarely", "language": language}
    revision = call("git", "rev-parse", "HEAD", cwd="hook").stdout.strip()
    return yaml.safe_dump({"repos": [{"repo": os.path.abspath("hook"), "rev": revision, "hooks": [hook]}]})


@pytest.mark.parametrize("configuration", ["own", "system", "python"])
def test_pre_commit_stops_a_weaker_bound_and_an_untracked_or_deleted_file(configuration):
    if configuration == "python" and not os.environ.get("SQUARELY_TEST_INSTALL"):
        pytest.skip("installs Squarely and its dependencies afresh: set SQUARELY_TEST_INSTALL=1")
    text = (ROOT / ".pre-commit-config.yaml").read_text() if configuration == "own" else published_hook(configuration)
    call("git", "init", "--quiet", "paper")
    Path("paper/.pre-commit-config.yaml").write_text(text)
    save("paper/certs/a.json", edge())
    assert run("lock", "paper/certs", "--out", "paper/certs/claims.lock")[0] == 0
    assert call(sys.executable, "-m", "pre_commit", "install", cwd="paper").returncode == 0
    first = commit("paper")
    assert first.returncode == 0 and "Passed" in first.stderr, first.stderr
    Path("paper/.gitignore").write_text("b.json\n")
    save("paper/certs/b.json", edge())
    assert run("lock", "paper/certs", "--out", "paper/certs/claims.lock", "--jobs", 1)[0] == 0
    untracked = commit("paper")
    assert untracked.returncode == 1 and "git does not track certs/b.json" in untracked.stderr
    save("paper/certs/a.json", edge(2))
    weaker = commit("paper")
    assert weaker.returncode == 1 and "certs/a.json: rejected" in weaker.stderr
    Path("paper/certs/a.json").unlink()
    deleted = commit("paper")
    assert deleted.returncode == 1 and "is missing" in deleted.stderr


def act(**inputs):
    """Run the action's last step as the runner does, with this Python's squarely in place of its own."""
    action = yaml.safe_load((ROOT / "action.yml").read_text())
    step = action["runs"]["steps"][-1]
    assert inputs.keys() <= action["inputs"].keys() and "${{" not in step["run"]
    values = {f"${{{{ inputs.{k} }}}}": inputs.get(k, v.get("default", "")) for k, v in action["inputs"].items()}
    Path("temp/squarely").mkdir(parents=True, exist_ok=True)
    if not Path("temp/squarely/bin").exists():
        Path("temp/squarely/bin").symlink_to(SCRIPTS)
    variables = {key: values[expression] for key, expression in step["env"].items()}
    variables |= {"RUNNER_TEMP": "temp", "RUNNER_OS": "Linux", "GITHUB_ACTIONS": "true"}
    return call("bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step["run"], **variables)


def test_the_action_passes_its_inputs_on_as_text():
    save("certs/a.json", edge())
    done = act()
    assert done.returncode == 0 and "::warning title=Squarely%3A warning::no lock was found" in done.stdout
    run("lock", "certs", "--out", "my lock")
    odd = "-$(touch made) b.json"
    save(odd, edge())
    done = act(paths=f"certs\n{odd}\n", lock="my lock", junit="report.xml", round="true", timeout="60", memory="1G")
    assert done.returncode == 1 and f"::error file={odd}," in done.stdout and "1 verified, 1 rejected" in done.stdout
    assert Path("report.xml").exists() and not Path("made").exists()
    assert act(**{"max-degree": "1"}).returncode == 1
    assert act(round="yes").returncode == 2
    run("lock", "certs", "--out", "certs/claims.lock")
    save("certs/a.json", edge(2))
    assert act().returncode == 1


def test_the_action_tells_how_to_read_the_problem():
    save("certs/a.json", edge())
    Path("p.txt").write_text(EDGE.replace("maximize", "minimize"))
    assert act(problem="p.txt", format="sos").returncode == 1
    assert act(problem="p.txt", format="sos", sense="max").returncode == 0


@pytest.mark.parametrize(
    "absent", ["certs/claims.lock", "certs/a.sos", "certs/q.txt", "p.sos", "certs/linked", "m/b.json"]
)
def test_git_must_track_all_that_a_locked_verdict_rests_on(absent, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    save("m/b.json", edge())
    Path("certs").mkdir()
    Path("certs/linked").symlink_to("../m")
    Path("p.sos").write_text("real x\n")
    Path("certs/q.txt").write_text("1\n")
    Path("certs/a.sos").write_text('problem "../p.sos"  # See "notes".\nclaim x^2 >= 0\nproof gram([x], "q.txt")\n')
    assert run("lock", "certs", "--out", "certs/claims.lock", "--jobs", 1)[0] == 0
    call("git", "init", "--quiet")
    call("git", "add", "--all")
    Path("certs/notes").write_text("These need not be tracked.")
    arguments = ("check", "certs", "--find-lock", "--tracked", "--jobs", 1)
    assert (done := run(*arguments))[0] == 0, done
    call("git", "rm", "--cached", absent)
    code, out, _ = run(*arguments)
    assert code == 1 and f"git does not track {absent}," in out
