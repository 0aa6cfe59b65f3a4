"""The package as others get it."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
from pathlib import Path

import hankel_exact as he

ROOT = Path(__file__).parent.parent
PACKAGES = ("hankel_exact", "proofs_checks")
COMMANDS = """
import sys
from importlib.metadata import Distribution
from pathlib import Path

scripts = Distribution.at(next(Path("installed").glob("*.dist-info"))).entry_points
for sys.argv in (
    ["hankel-exact", "solve", "3 2; 2 1/2", "--certificate", "c.json"],
    ["hankel-exact", "lessons", "course"],
    ["hankel-check", "certificate", "c.json"],
):
    assert not scripts[sys.argv[0]].load()()
"""


def test_a_solve_loads_no_heavy_library():
    script = (
        "import sys, hankel_exact as he\n"
        "for norm in 'frobenius', 'spectral': he.approximate([[3, 2], [1, 5]], norm=norm).certificate()\n"
        "print(*{'sympy', 'scipy', 'matplotlib', 'proofs_checks'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_every_public_name_exists():
    assert all(hasattr(he, name) for name in he.__all__) and not hasattr(he, "approximation")


def test_it_installs_and_runs_outside_the_checkout(tmp_path):
    """The wheel is built from the source distribution, so what it carries, both do."""
    copy, target = tmp_path / "copy", tmp_path / "installed"
    for folder in (*PACKAGES, "notebooks"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "README.md"):
        shutil.copy(ROOT / name, copy)

    def python(script, *flags, **options):
        return subprocess.check_output([sys.executable, *flags, "-c", script], text=True, **options)

    python("from setuptools import build_meta; build_meta.build_sdist('..')", cwd=copy)
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:
        sdist.extractall(tmp_path / "sdist", filter="data")
    [unpacked] = (tmp_path / "sdist").iterdir()
    python("from setuptools import build_meta; build_meta.build_wheel('../..')", cwd=unpacked)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), target, "zip")

    sources = {path.relative_to(ROOT) for package in PACKAGES for path in (ROOT / package).rglob("*.py")}
    sources |= {path.relative_to(ROOT) for path in (ROOT / "proofs_checks").rglob("*.v")}
    assert all((target / path).exists() for path in [*sources, "hankel_exact/py.typed"])
    assert not (target / "notebooks").exists()
    paths = os.pathsep.join([str(target), sysconfig.get_path("purelib")])
    # -S leaves out the hook through which the checkout itself is installed.
    environment = {**os.environ, "PYTHONPATH": paths}
    assert "proved:" in python(COMMANDS, "-S", cwd=tmp_path, env=environment)
    written, lessons = (
        {path.name: path.read_bytes() for path in folder.glob("*.ipynb")}
        for folder in (tmp_path / "course", ROOT / "notebooks")
    )
    assert lessons and written == lessons
