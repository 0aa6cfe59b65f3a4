import copy
import gzip
import io
import pickle
import pickletools
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import joblib
import pytest
import sympy

import hankel_exact as he
from hankel_exact import pickles
from proofs_checks.certificate import verify
from tests.pickles.samples import PAIR, SAMPLES, view
from tests.support import holds

SLOW = "benchmark", "bisection", "intervals", "real rates"
FILES = sorted(Path(__file__).parent.glob("*.pickle.gz"))
STORED = {
    path.name.removesuffix(".pickle.gz"): pickle.loads(gzip.decompress(path.read_bytes())) for path in FILES
}


def stored(version, kind):
    return pickle.loads(STORED[version][kind][0])


@pytest.mark.parametrize(
    ("version", "kind"), [(version, kind) for version in STORED for kind in STORED[version]]
)
def test_a_stored_pickle_shows_what_it_showed_and_can_be_stored_again(version, kind):
    data, seen = STORED[version][kind]
    value = pickle.loads(data)
    assert holds(view(value), seen) and repr(value)
    assert holds(view(pickle.loads(pickle.dumps(joblib.load(io.BytesIO(data))))), seen)


def test_a_fresh_process_needs_no_import_first():
    code = (
        "import gzip, pickle, sys; "
        "samples = [data for path in sys.argv[1:] for data, _ in pickle.load(gzip.open(path)).values()]; "
        "print(len([pickle.loads(data) for data in reversed(samples)]))"
    )
    done = subprocess.run([sys.executable, "-c", code, *FILES], capture_output=True, text=True, check=True)
    assert int(done.stdout) == sum(map(len, STORED.values()))


@pytest.mark.parametrize("kind", [kind for kind in SAMPLES if kind != "families"])
def test_a_new_pickle_names_no_private_path(kind):
    value = stored("state-1", kind) if kind in SLOW else SAMPLES[kind]()
    data = pickle.dumps(value, protocol=2)
    named = {text for code, text, _ in pickletools.genops(data) if code.name == "GLOBAL" and "hankel" in text}
    assert named == {"hankel_exact restore"}
    assert view(pickle.loads(data)) == view(value)


@pytest.mark.parametrize("kind", [he.InputError, he.ExactUnavailable, he.NotLocated])
def test_an_exception_keeps_its_notes_and_names_no_private_path(kind):
    error = kind("a cause")
    error.add_note("a note")
    again = pickle.loads(data := pickle.dumps(error))
    assert (type(again), str(again), again.__notes__) == (kind, "a cause", ["a note"])
    assert b"hankel_exact." not in data


def test_a_textbook_number_alone_names_no_private_path():
    number = he.textbook.approximate(PAIR, digits=20).error
    assert pickle.loads(data := pickle.dumps(number)) == number and b"hankel_exact." not in data


def through_joblib(value):
    joblib.dump(value, file := io.BytesIO())
    return joblib.load(io.BytesIO(file.getvalue()))


def through_pickle(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    "copied",
    [
        copy.copy,
        copy.deepcopy,
        through_pickle,
        through_joblib,
        *(lambda _, v=v: stored(v, "complex") for v in STORED),
    ],
)
def test_a_copy_keeps_locations_exact_forms_and_equality(copied):
    original = he.approximate(PAIR, field="complex", digits=8)
    result = copied(original)
    assert result.to_dict(exact=True)["error_squared_minimal_polynomial"] == ["-47", "16"]
    assert result.z.exact() == (1 + sympy.sqrt(15) * sympy.I) / 4 and result.error**2 == Fraction(47, 16)
    assert result.error == original.error and hash(result.z) == hash(original.z)
    located = result.certificate(locate=True)
    assert located == original.certificate(locate=True) and verify(located)


@pytest.mark.parametrize("copied", [copy.copy, copy.deepcopy, through_pickle])
def test_a_number_alone_keeps_its_exact_form(copied):
    error = he.approximate(PAIR, field="complex", digits=8).error
    assert copied(error).exact() == sympy.sqrt(47) / 4
    assert copied(1 - error**2).exact() == sympy.Rational(-31, 16)


def test_a_released_fit_gains_what_a_new_one_has():
    for version, kind in (("0.1.0", "series"), ("0.2.0", "ring"), ("0.2.0", "dated")):
        old, new = stored(version, kind), SAMPLES[kind]()
        assert old.statistics.covariance == pytest.approx(new.statistics.covariance)
        time = "2021-04-02" if kind == "dated" else 2.25
        assert old.predict(time) == pytest.approx(new.predict(time))
    assert len(stored("0.1.0", "cadzow").modes) == 1


def test_a_pickle_of_a_later_version_is_refused_clearly():
    with pytest.raises(pickle.UnpicklingError, match="later release"):
        he.restore("Result", 2, {})


def test_every_stored_class_is_where_the_table_says():
    assert all(pickles.stored_class(name) for names in pickles.HOMES.values() for name in names.split())
