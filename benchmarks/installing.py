"""The size of a default install, in a fresh environment."""

import subprocess
import venv
from collections.abc import Iterator
from pathlib import Path

from tables import Row

ROOT = Path(__file__).resolve().parent.parent


def install(folder: Path, _data: Path) -> Iterator[Row]:
    venv.create(folder, with_pip=True)
    subprocess.run([folder / "bin" / "python", "-m", "pip", "install", "--quiet", ROOT], check=True)
    megabytes = sum(path.lstat().st_blocks for path in folder.rglob("*")) * 512 / 1e6
    yield {"work": "`pip install .` in a fresh environment", "MB on disk": f"{megabytes:.0f}"}
