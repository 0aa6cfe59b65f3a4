"""The package as others get it."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import hankel_exact as he

ROOT = Path(__file__).parent.parent
PACKAGES = ("hankel_exact", "proofs_checks")


def test_a_solve_loads_no_heavy_library():
    script = (
        "import sys, hankel_exact as he\n"
        "for norm in 'frobenius', 'spectral': he.approximate([[3, 2], [1, 5]], norm=norm).certificate()\n"
        "print(*{'sympy', 'scipy', 'matplotlib', 'proofs_checks'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_every_public_name_exists():
    assert all(hasattr(he, name) for name in he.__all__) and not hasattr(he, "approximation")


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_installs_and_runs_outside_the_checkout(source, tmp_path):
    copy, target = tmp_path / "copy", tmp_path / "installed"
    for package in PACKAGES:
        shutil.copytree(ROOT / package, copy / package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)

    def run(*command, **options):
        return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout

    pip, offline = (sys.executable, "-m", "pip"), ("--no-deps", "--no-build-isolation", "--no-index")
    if source == "wheel":
        run(*pip, "wheel", *offline, "--wheel-dir", tmp_path, copy)
        [requirement] = tmp_path.glob("*.whl")
    else:
        for step in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Copy"],
        ):
            run("git", *step, cwd=copy)
        requirement = f"git+{copy.as_uri()}"
    run(*pip, "install", *offline, "--no-compile", "--target", target, requirement)

    sources = {path.relative_to(ROOT) for package in PACKAGES for path in (ROOT / package).rglob("*.py")}
    sources |= {path.relative_to(ROOT) for path in (ROOT / "proofs_checks").rglob("*.v")}
    assert all((target / path).exists() for path in [*sources, "hankel_exact/py.typed"])
    # -S leaves out the hook through which the checkout itself is installed.
    paths = os.pathsep.join([str(target), sysconfig.get_path("purelib")])
    python, options = (sys.executable, "-S"), {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": paths}}
    run(*python, target / "bin/hankel-exact", "solve", "3 2; 2 1/2", "--certificate", "c.json", **options)
    lessons = {path.name for path in (ROOT / "hankel_exact").glob("lessons/notebooks/*.ipynb")}
    assert lessons and lessons == set(os.listdir(target / "hankel_exact/lessons/notebooks"))
    assert "proved" in run(*python, target / "bin/hankel-check", "certificate", "c.json", **options)
