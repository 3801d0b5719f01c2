"""Files that are written whole or not at all."""

import gzip
import os
from pathlib import Path

from .errors import Malformed, SquarelyError


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace `path` in one step, compressed if its name ends in `.gz`. A failure leaves it as it was."""
    target = Path(os.path.realpath(path))
    if os.fspath(path).endswith(".gz"):
        data = gzip.compress(data, compresslevel=6, mtime=0)
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # A device or a pipe must not be replaced; a folder fails here.
            return
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError) as error:
        raise Malformed(f"{path}: cannot be written: {error.strerror}") from None
    except OSError as error:
        raise SquarelyError(f"{path}: cannot be written: {error.strerror}") from None
