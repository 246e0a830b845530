"""A tolerance has a name, so that a reader knows what it allows for."""

import ast
from pathlib import Path

ROOT = Path(__file__).parent.parent
_CLOSENESS = {"rel_tol", "abs_tol", "rtol", "atol", "xtol"}
_UNDERFLOW = 1e-100  # Such a number only keeps a logarithm or a quotient finite.


def _bare_tolerances(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Compare) or (isinstance(node, ast.keyword) and node.arg in _CLOSENESS):
            numbers = (each.value for each in ast.walk(node) if isinstance(each, ast.Constant))
            if any(isinstance(number, float) and _UNDERFLOW < number < 0.005 for number in numbers):
                yield node.lineno


def test_it_finds_a_bare_tolerance():
    assert list(_bare_tolerances("a < b - 1e-6\na < b - SLACK\nisclose(a, b, rel_tol=1e-3)\na < 0.15")) == [1, 3]


def test_no_calculation_compares_with_a_bare_tolerance():
    packages = ("calcs/framework", "calcs/iso13704", "calcs/rules", "calcs/sheets", "calcs/datasets", "materials")
    paths = [ROOT / "calcs/b31_3.py", *(path for package in packages for path in (ROOT / package).rglob("*.py"))]
    assert [f"{path}:{line}" for path in paths for line in _bare_tolerances(path.read_text(encoding="utf-8"))] == []
