"""Find LibreOffice, and run its programs on one profile within a time limit."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from xlconvect.files import Failure

_TIMEOUT_SECONDS = 180


def program_folder() -> Path | None:
    usual = [
        Path(os.environ.get("PROGRAMFILES", "/"), "LibreOffice/program"),
        Path("/Applications/LibreOffice.app/Contents/MacOS"),
    ]
    found = shutil.which("soffice") or shutil.which("libreoffice")
    return Path(found).resolve().parent if found else next((folder for folder in usual if folder.is_dir()), None)


def _default_profile() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")


class Office:
    """This runs LibreOffice with the user's own profile, or with the one given."""

    def __init__(self, profile: Path | None = None) -> None:
        folder = program_folder()
        if folder is None:
            raise Failure(
                "LibreOffice is not found; install it (Debian: libreoffice-calc python3-uno), or put soffice on PATH"
            )
        self.folder, self.profile = folder, (profile or _default_profile()).resolve()
        # For root, unopkg installs only for all users. With a profile given, that stays inside the profile.
        self.shared = hasattr(os, "geteuid") and os.geteuid() == 0
        self.options = [f"-env:UserInstallation={self.profile.as_uri()}"]
        if profile and self.shared:
            self.options.append(f"-env:UNO_SHARED_PACKAGES_CACHE={(self.profile / 'shared').as_uri()}")

    def running(self) -> bool:
        return (self.profile / ".lock").exists()

    def run(self, program: str, *args: str | Path) -> tuple[int, str]:
        """Run a program, and return its exit code and output.

        The launcher can hang and ignore SIGTERM, so on a timeout its whole process group is killed.
        """
        # LibreOffice's Python takes the first python3 on PATH for its home, and ours may be another version.
        path = os.environ.get("PATH", "") if sys.platform == "win32" else f"{os.defpath}:{os.environ.get('PATH', '')}"
        command = [shutil.which(program, path=self.folder) or program, *map(str, args), *self.options]
        with tempfile.TemporaryFile() as log:
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env={**os.environ, "PATH": path},
                start_new_session=True,
            )
            try:
                process.wait(_TIMEOUT_SECONDS)
            except subprocess.TimeoutExpired:
                raise Failure(f"LibreOffice's {program} did not finish in {_TIMEOUT_SECONDS} s") from None
            finally:
                if process.poll() is None:
                    with suppress(OSError):
                        if sys.platform == "win32":
                            process.kill()
                        else:
                            os.killpg(process.pid, signal.SIGKILL)
                    process.wait()
            log.seek(0)
            return process.returncode, log.read().decode(errors="replace")

    def unopkg(self, *args: str | Path) -> tuple[int, str]:
        if self.shared:
            args += ("--shared",)
        return self.run("unopkg", *args)

    def convert(self, kind: str, folder: Path, *files: Path) -> None:
        self.run("soffice", "--headless", "--convert-to", kind, "--outdir", folder, *files)
