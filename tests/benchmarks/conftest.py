import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from hankel_exact import benchmarks
from tests.benchmarks.runs import SMALL


@pytest.fixture(scope="session")
def samples():
    """A stored file of each version of each format."""
    return Path(__file__).parent / "samples"


@pytest.fixture
def copy_of(samples, tmp_path):
    return lambda name: Path(shutil.copytree(samples / "set-1" / name, tmp_path / name))


@pytest.fixture(scope="session")
def generate():
    """Generate in this process, which saves starting workers."""
    with ThreadPoolExecutor(1) as executor:
        yield lambda family, out, **options: benchmarks.generate(family, out, executor=executor, **options)


@pytest.fixture
def in_process(monkeypatch):
    """The same for a command."""
    monkeypatch.setattr(
        "hankel_exact.benchmarks.sets.generating.LocalProcesses", lambda _: ThreadPoolExecutor(1)
    )


@pytest.fixture
def generate_from(in_process):
    return benchmarks.generate_from


@pytest.fixture(autouse=True)
def few_starts(monkeypatch):
    """Measuring the difficulty takes far longer than solving."""
    monkeypatch.setattr("hankel_exact.benchmarks.local_search._STARTS", 2)


@pytest.fixture
def make(generate, tmp_path_factory):
    def made(family, **options):
        run = generate(family, tmp_path_factory.mktemp("set"), **options)
        assert not run.failures
        return benchmarks.load(run)

    return made


@pytest.fixture
def whole(generate, tmp_path):
    return generate("random", tmp_path / "whole", **SMALL).path
