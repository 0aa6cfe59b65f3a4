import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import pytest

from hankel_exact import benchmarks
from proofs_checks.certificate import verify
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


_proved = cache(lambda text: verify(json.loads(text)))


@pytest.fixture(autouse=True)
def each_proof_once(monkeypatch):
    """Most forgeries leave the certificate as it is."""
    monkeypatch.setattr("proofs_checks.sets.instance.verify", lambda data: _proved(json.dumps(data)))


@pytest.fixture
def make(generate, tmp_path_factory):
    def made(family, **options):
        run = generate(family, tmp_path_factory.mktemp("set"), **options)
        assert not run.failures
        return benchmarks.load(run)

    return made


@pytest.fixture(scope="session")
def small_set(generate, tmp_path_factory):
    return generate("random", tmp_path_factory.mktemp("small"), **SMALL).path


@pytest.fixture
def whole(small_set, tmp_path):
    return Path(shutil.copytree(small_set, tmp_path / "whole"))
