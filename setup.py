"""Ship notebooks/ inside the package. pyproject.toml cannot add a folder to the packages that it finds."""

from setuptools import find_namespace_packages, setup

found = find_namespace_packages(include=["hankel_exact*", "proofs_checks*"], exclude=["*.__pycache__"])
setup(packages=[*found, "hankel_exact.notebooks"], package_dir={"hankel_exact.notebooks": "notebooks"})
