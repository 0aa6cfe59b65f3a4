"""No rule can work without paying: long arithmetic is done only by metered numbers, or inside core/."""

import ast
import json
import operator
import subprocess
import sys
from fractions import Fraction
from importlib.machinery import SourceFileLoader
from pathlib import Path

ROOT = Path(__file__).parents[2]
TOP = ROOT / "proofs_checks" / "certificate"
RULES = sorted({*TOP.glob("*.py"), *TOP.glob("rules/**/*.py")} - {TOP / "rules" / "signs" / "kernels.py"})
UNMETERED = {"isqrt", "gcd", "lcm", "comb", "mul", "floordiv", "unpaid_dot", "unpaid_inner"}
OPERATIONS = {"Mult": "mul", "FloorDiv": "floordiv", "Mod": "mod", "Div": "truediv", "Pow": "pow"}
OPERATIONS |= {"LShift": "lshift", "Add": "add", "Sub": "sub"}


def test_rules_neither_pay_by_hand_nor_import_unmetered_arithmetic():
    for path in RULES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and not node.module.endswith("core.numbers"):
                names = {alias.name for alias in node.names}
                assert not names & UNMETERED and not any(n.startswith("charge") for n in names), path


def test_no_rule_multiplies_long_numbers_that_are_not_metered(pytestconfig):
    command = [sys.executable, "-B", "-m", "tests.certificate.test_metering"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=pytestconfig.rootpath, check=True)
    count, unpaid = json.loads(done.stdout)
    assert count > 10_000 and unpaid == []


def test_the_audit_tells_metered_numbers_from_plain_ones():
    from proofs_checks.certificate.core.numbers import Integer, Rational

    for name, first, second in [("mul", 3**50, 3**50), ("pow", 3, 999), ("lshift", 1, 99)]:
        assert is_unpaid(name, first, second) and not is_unpaid(name, Integer(first), second)
    assert is_unpaid("add", Fraction(1), 1) and not is_unpaid("add", Rational(1), 1)


def is_unpaid(name, first, second):
    kinds = {type(first), type(second)}
    if kinds != {int}:
        return Fraction in kinds
    if name == "pow":
        return second > 1 and second * (abs(first).bit_length() - 1) > 128
    if name == "lshift":
        return second > 64
    return name not in ("add", "sub") and min(first.bit_length(), second.bit_length()) > 32


def audit():
    """Check the stored samples with every operator of the rules watched."""
    unpaid, count, get_code = set(), [0], SourceFileLoader.get_code

    def watched(name, first, second):
        count[0] += 1
        if is_unpaid(name, first, second):
            unpaid.add(f"{sys._getframe(1).f_code.co_filename}:{sys._getframe(1).f_lineno}")
        return getattr(operator, name)(first, second)

    class Watch(ast.NodeTransformer):
        def visit_BinOp(self, node):
            self.generic_visit(node)
            if name := OPERATIONS.get(type(node.op).__name__):
                call = ast.Call(
                    ast.Name("_watched", ast.Load()), [ast.Constant(name), node.left, node.right], []
                )
                return ast.copy_location(call, node)
            return node

    def code(loader, name):
        if Path(loader.path) not in RULES:
            return get_code(loader, name)
        tree = Watch().visit(ast.parse(loader.get_source(name)))
        return compile(ast.fix_missing_locations(tree), loader.path, "exec")

    sys.modules["builtins"]._watched, SourceFileLoader.get_code = watched, code
    from proofs_checks.certificate import verify

    for path in (ROOT / "tests").glob("*/samples/**/*.json"):
        if path.parts[len(ROOT.parts) + 1] in ("certificate", "models", "signs"):
            verify(json.loads(path.read_text()))
    return count[0], sorted(unpaid)


if __name__ == "__main__":
    print(json.dumps(audit()))
