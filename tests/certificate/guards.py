"""A pytest plugin that fails the run unless each guard of the checker is tripped for its own reason.

Load it with `-p tests.certificate.guards`. A guard is a `require` or a `raise` of a rejection. It counts as
tripped once a test has caught it with `pytest.raises(..., match=...)`.
"""

import ast
import traceback
from contextlib import contextmanager
from pathlib import Path

import pytest

TOP = Path(__file__).parents[2] / "proofs_checks" / "certificate"
REQUIRE = TOP / "core" / "rejection.py"
REFUSALS = {"require", "Rejected", "OverBudget", "Inconclusive"}
_tripped = set()


def untripped(tripped):
    for path in sorted(set(TOP.rglob("*.py")) - {REQUIRE}):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) in REFUSALS:
                lines = range(node.lineno, node.end_lineno + 1)
                if not any((str(path), line) in tripped for line in lines):
                    yield f"{path.relative_to(TOP)}:{node.lineno}: {ast.unparse(node.args[-1])}"


@pytest.fixture(autouse=True)
def _note_guards(request):
    raises = pytest.raises

    @contextmanager
    def noting(*arguments, **options):
        with raises(*arguments, **options) as caught:
            yield caught
        sites = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(caught.tb)]
        if options.get("match"):  # Reports carry this from the workers.
            request.node.user_properties.append(("guard", sites[-1 - (sites[-1][0] == str(REQUIRE))]))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pytest, "raises", noting)
        yield


def pytest_runtest_logreport(report):
    _tripped.update(tuple(site) for name, site in report.user_properties if name == "guard")


def pytest_sessionfinish(session):
    if not hasattr(session.config, "workerinput") and (missing := list(untripped(_tripped))):
        print("\n\nNo test trips these guards for their own reason:", *missing, sep="\n")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
