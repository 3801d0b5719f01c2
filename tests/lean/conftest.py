import os
import shutil
import subprocess

import pytest

from support import ROOT


@pytest.fixture(scope="session")
def project():
    """`kernel/lean`, built. Of two test processes, the second waits and then finds nothing left to do."""
    if not shutil.which("lake"):
        pytest.skip("Lean is not installed: `lake` is not on the PATH")
    fcntl, folder = pytest.importorskip("fcntl"), ROOT / "kernel" / "lean"
    with open(folder / "lakefile.toml") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        done = subprocess.run(["lake", "build", "--wfail"], cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


@pytest.fixture
def program(project, monkeypatch):
    """The checker, on the PATH."""
    folder = project / ".lake" / "build" / "bin"
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    return folder / "squarely-lean"


@pytest.fixture(autouse=True)
def with_an_empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
