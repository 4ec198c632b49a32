"""Write files whole or not at all, and say in one line when a job cannot be done."""

import os
import shutil
import sys
from pathlib import Path


class Failure(Exception):
    """This is raised when a job cannot be done. Its message is one line that names the cause."""


def check_free(path: Path, force: bool, *originals: Path) -> None:
    """Refuse to write over one of the originals, a folder or, without `force`, any existing file."""
    if path.exists() and any(original.exists() and path.samefile(original) for original in originals):
        raise Failure(f"{path} is the original, which is never changed; give another name")
    if path.is_dir():
        raise Failure(f"{path} is a folder; give a file name")
    if path.exists() and not force:
        raise Failure(f"{path} exists; add --force to replace it")


def write_whole(path: Path, data: bytes, force: bool = True) -> None:
    """Write a temporary file and then rename it, so that a failure leaves no partial file."""
    check_free(path, force)
    target = path.resolve()
    if sys.platform == "win32" and target.exists() and not os.access(target, os.W_OK):
        # Refuse now: the temporary file would take on the read-only mode, and could then not be deleted.
        raise Failure(f"cannot write {path}: it is read-only")
    temporary = target.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        temporary.write_bytes(data)
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        hint = "; if it is open in a spreadsheet program, close it" if isinstance(error, PermissionError) else ""
        raise Failure(f"cannot write {path}: {error.strerror}{hint}") from None
    finally:
        if temporary.exists():
            temporary.unlink()
