"""Finding `squarely-lean`, or building it once from the sources that ship in the package."""

import hashlib
import os
import platform
import shutil
import subprocess
import tempfile
from pathlib import Path

from ..._values.errors import SquarelyError
from ..._values.progress import stage

PROGRAM = "squarely-lean.exe" if os.name == "nt" else "squarely-lean"
PATTERNS = ("lakefile.toml", "lean-toolchain", "Main.lean", "Squarely/**/*.lean")


def checker() -> Path:
    """The program on the PATH, or else the one in the user's cache, which is built if it is not there."""
    if found := shutil.which(PROGRAM):
        return Path(found).absolute()
    files = sources()
    key = hashlib.sha256(repr((platform.system(), platform.machine(), files)).encode()).hexdigest()[:16]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute()
    program = cache / "squarely" / f"lean-{key}" / PROGRAM
    if not program.is_file():
        try:
            build(files, program)
        except OSError as error:
            raise SquarelyError(f"{PROGRAM} could not be built in {program.parent}: {error}") from None
    return program


def sources() -> dict[str, bytes]:
    """The Lake project by its files' names: a wheel holds it beside this file, and a clone in `kernel/lean`."""
    here = Path(__file__).resolve().parent
    for folder in (here / "sources", here.parent.parent.parent.parent / "kernel" / "lean"):
        if (folder / "lakefile.toml").is_file():
            paths = sorted(path for pattern in PATTERNS for path in folder.glob(pattern))
            return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    raise SquarelyError(f"the sources of {PROGRAM} are missing from this installation: install Squarely again")


def build(files: dict[str, bytes], program: Path) -> None:
    """Each build has a folder of its own and ends in one rename, so that two at once do no harm."""
    version = files["lean-toolchain"].decode().strip().rpartition(":v")[2]
    advice = (
        f"Install Lean {version} with `micromamba install -c conda-forge lean4={version}` or with elan "
        f"(https://lean-lang.org/install), so that `lake` is on the PATH; or put a built {PROGRAM} on the PATH"
    )
    lake = shutil.which("lake")
    if lake is None:
        raise SquarelyError(f"--verified needs Lean, which was not found. {advice}")
    program.parent.mkdir(parents=True, exist_ok=True)
    with stage("building the verified checker, once"), tempfile.TemporaryDirectory(dir=program.parent) as folder:
        for name, text in files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(text)
        command = [os.path.abspath(lake), "build"]
        run = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        if run.returncode:
            lines = (run.stdout + run.stderr).decode(errors="replace").splitlines()
            cause = next((line for line in lines if "error" in line), f"exit code {run.returncode}")
            raise SquarelyError(f"`lake build` failed for {PROGRAM} ({cause:.300}). {advice}")
        os.replace(Path(folder, ".lake", "build", "bin", PROGRAM), program)
