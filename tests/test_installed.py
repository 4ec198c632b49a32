"""The package works when installed away from the checkout, from a wheel and from a git URL alike."""

import os
import shutil
import subprocess

import pytest

from tests.support import ROOT, run_process


@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_installed(tmp_path, kind):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "addin", source / "addin")
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    options = "--no-deps", "--no-build-isolation", "--no-index"
    if kind == "wheel":
        assert run_process("-m", "pip", "wheel", *options, "-w", tmp_path, source).returncode == 0
        (what,) = tmp_path.glob("*.whl")
    else:
        for command in ("init", "add .", "-c user.name=test -c user.email=test@example.invalid commit -m test"):
            subprocess.run(["git", *command.split()], cwd=source, check=True, capture_output=True)
        what = f"git+{source.as_uri()}"
    assert run_process("-m", "pip", "install", *options, "--target", site, what).returncode == 0

    def python(*args):
        done = run_process(*args, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(site), "PYTHONUTF8": "1"})
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    def xlconvect(*args):
        return python("-m", "xlconvect", *args)

    assert python("-c", "import xlconvect; print(xlconvect.__file__)").startswith(str(site))
    assert (site / "xlconvect/__init__.pyi").exists()
    assert (
        xlconvect("eval", '=NU_PLATE(1e6,0.7,"mixed")', '=FLUID_PROP("engine oil","rho",26.85)') == "1299.48\n884.1\n"
    )
    xlconvect("new", "plate-water", "-o", "p.xlsx")
    assert "Q_a = 55,064 W" in xlconvect("calc", "p.xlsx")
    xlconvect("audit", "p.xlsx", "--html", "p.html")
    xlconvect("portable", "p.xlsx", "-o", "q.xlsx")  # CoolProp must also leave stderr clean at exit
    xlconvect("install", "excel", "--to", "built")
    xlconvect("install", "libreoffice", "--to", "built")
    assert sorted(path.name for path in (tmp_path / "built").iterdir()) == ["xlconvect.oxt", "xlconvect.xlam"]
