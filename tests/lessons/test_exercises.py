"""Each exercise's check, on its printed solution and on usual mistakes made in that solution."""
# ruff: noqa: E501

import ast
import copy
import itertools
import re
import sys

import numpy as np
import pytest
from helpers import NOTEBOOKS, code_cells, solution_code, tagged
from scipy.stats import norm

from laaslib import lesson, simulate

# Notebook: what is replaced in the solution, by what, and words of the check's complaint.
MISTAKES = {
    1: [
        ("errors.mean() - mean_of_the_others", "mean_of_the_others - errors.mean()", "signs"),
        ("(len(errors) - 1)", "2", "but not 4"),
        ("errors.mean() - mean_of_the_others", "errors - errors.mean()", "distance"),
    ],
    2: [
        ("max(val - e / m, (m - 1) * (e / m - t))", "val - e / m", "not right"),
        ("(m - 1) * (e / m - t)", "2 * (e / m - t)", "but not 4"),
        (" - q(ul / sigma_w)", "", "check UL"),
        ("ul = (m - 1)", "ul = 2", "your UL"),
        ("max(q(ll / sigma_w) - q(ul / sigma_w), 0)", "q(ll / sigma_w) - q(ul / sigma_w)", "above UL"),
    ],
    3: [
        ("weights, 0", "1, 0", "less than one"),
        ("aim**2 - aim * total", "aim * total - aim**2", "above 1"),
        ("aim = x / 2", "aim = 0", "no trial"),
    ],
    5: [
        ("np.radians(", "(", "radians"),
        (", np.ones(len(az))", "", "clock"),
        ("np.sqrt(", "(", "variances"),
    ],
    9: [
        ("np.abs(simulate.b_values(errors))", "simulate.b_values(errors)", "wrong for"),
        ("limit / np.sqrt(m * (m - 1))", "limit", "threshold"),
        ("np.sqrt(m * (m - 1))", "np.sqrt(6)", "receivers that remain"),
        ("errors = np.delete(errors, size.argmax())", "return np.delete(errors, size.argmax()).mean()", "again"),
    ],
    10: [
        ("max(centres - reaches), min(hazardous, *(centres + reaches))", "max(hazardous, *(centres - reaches)), min(centres + reaches)", "not below -VAL"),
        ("[6, 6, 3]", "[6, 6, 6]", "receiver 3"),
    ],
}  # fmt: skip


def verdict(code, capsys):
    exec(code, {"np": np, "lesson": lesson, "simulate": simulate, "q": norm.sf})
    return capsys.readouterr().out


def solution(figure):
    return solution_code(tagged(NOTEBOOKS[figure - 1], "solution")[-1])[0]


def test_these_are_all_the_exercises_in_code():
    assert [n for n, path in enumerate(NOTEBOOKS, 1) if tagged(path, "exercise")] == list(MISTAKES)


@pytest.mark.parametrize("figure", MISTAKES)
def test_the_stub_the_solution_and_the_mistakes(figure, capsys):
    (stub,) = tagged(NOTEBOOKS[figure - 1], "exercise")
    assert "returns nothing yet" in verdict(stub.source, capsys)
    assert verdict(solution(figure), capsys).startswith("Right")
    for old, new, words in MISTAKES[figure]:
        assert old in solution(figure)
        said = verdict(solution(figure).replace(old, new), capsys)
        assert said.startswith("Not yet") and words in said, said
        assert not re.search(r"np\.|return |\d\.\d{3}", said)  # no code, and no computed value


def test_the_lessons_own_function_can_solve_its_exercise(capsys):
    (cell,) = (x for x in code_cells(NOTEBOOKS[8]) if "def without_the_odd_one" in x.source)
    mine = """
def broadcast(errors, limit):
    while len(errors) >= 2:
        m = len(errors)
        if max(b_sizes(errors)) < limit / np.sqrt(m * (m - 1)):
            return np.mean(errors)
        errors = without_the_odd_one(errors)
    return np.nan
lesson.check(broadcast)"""
    assert "Right" in verdict(f"from laaslib import CAT_I\n{cell.source}{mine}", capsys)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("    return np.nan\n", "", "returns nothing"),
        (">= 2:", ">= 1:", "raised ValueError"),
        ("return np.nan", "return 1 // (len(errors) - 1)", "raised ZeroDivisionError"),
    ],
)
def test_the_input_that_failed_is_named(capsys, old, new, words):
    said = verdict(solution(9).replace(old, new), capsys)
    assert f"broadcast([9.0, 3.0, 0.0], 1.65) {words}" in said


def test_an_error_in_the_readers_code_does_not_stop_the_notebook(capsys):
    code = "def broadcast(errors, limit): return 1 / 0\nlesson.check(broadcast)"
    assert "ZeroDivisionError" in verdict(code, capsys)
    with pytest.raises(ValueError, match="keep one of any_b_values"):
        lesson.check(len)


NAMES = "any_b_values", "any_spike", "sum_exceeds", "vdop_without", "broadcast", "window_below"
USELESS = [
    "np.nan", "np.inf", "-np.inf", "0", "0.0", "1", "True", "'text'", "'0.5'", "[]", "np.array([])",
    "[np.nan, np.nan]", "[-np.inf, np.inf]", "(0, 0)", "[None]", "{}", "1j", "arguments", "arguments[0]",
    "np.nan * np.asarray(arguments[0])", "0 * np.asarray(arguments[0])", "np.ma.masked", "len", "...",
    "type('Agrees', (), {'__eq__': lambda *_: True})()",
]  # fmt: skip


@pytest.mark.parametrize("name", NAMES)
def test_no_useless_answer_is_right(name, capsys):
    for useless in USELESS:
        said = verdict(f"def {name}(*arguments): return {useless}\nlesson.check({name})", capsys)
        assert said.startswith("Not yet"), (useless, said)


@pytest.mark.parametrize("name", NAMES)
def test_printing_is_not_returning(name, capsys):
    said = verdict(f"def {name}(*arguments): print(1.5)\nlesson.check({name})", capsys)
    assert said.startswith("1.5\n") and "printing is not returning" in said and "body" not in said


def test_an_average_of_all_is_told_to_exclude(capsys):
    said = verdict(
        "def broadcast(errors, limit): return errors.mean()\nlesson.check(broadcast)", capsys
    )
    assert "must be excluded" in said and "threshold" not in said


def test_the_closed_form_is_no_simulation(capsys):
    code = "def sum_exceeds(x, z1, z2): return q(x / 2**0.5)\nlesson.check(sum_exceeds)"
    assert "ignores the draws" in verdict(code, capsys)


SWAPS = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult,
    ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.GtE: ast.Gt, ast.MatMult: ast.Mult,
}  # fmt: skip
OPPOSITES = {"max": "min", "min": "max", "argmax": "argmin", "sin": "cos", "cos": "sin", "mean": "sum", "sum": "mean"}  # fmt: skip


def breakages(node):
    """What one term can be turned into: left out, another sign, another number or function."""
    if isinstance(node, ast.BinOp):
        yield from (node.left, node.right, ast.BinOp(node.left, SWAPS[type(node.op)](), node.right))
    if isinstance(node, ast.UnaryOp):
        yield node.operand
    if isinstance(node, ast.Compare):
        yield ast.Compare(node.left, [SWAPS[type(node.ops[0])]()], node.comparators)
    if isinstance(node, ast.Constant) and isinstance(node.value, int):
        yield from (ast.Constant(node.value + 1), ast.Constant(node.value - 1))
    if isinstance(node, ast.Name) and node.id in OPPOSITES:
        yield ast.Name(OPPOSITES[node.id])
    if isinstance(node, ast.Name) and node.id == "m" and isinstance(node.ctx, ast.Load):
        yield ast.Constant(3)  # the paper's three receivers
    if isinstance(node, ast.Attribute) and node.attr in OPPOSITES:
        yield ast.Attribute(node.value, OPPOSITES[node.attr])
    if isinstance(node, ast.Call):
        yield from (x for x in node.args if not isinstance(x, ast.Starred))


def broken_solutions(figure):
    """Each as (the line that changed, the whole code)."""
    tree = ast.parse(solution(figure))
    lines = ast.unparse(tree).splitlines()
    for place, node in enumerate(ast.walk(tree.body[0])):
        for new in breakages(node):
            changed = copy.deepcopy(tree)
            target = list(ast.walk(changed.body[0]))[place]

            class Swap(ast.NodeTransformer):
                def visit(self, node, target=target, new=new):
                    return new if node is target else self.generic_visit(node)

            code = ast.unparse(Swap().visit(changed))
            (line,) = (x.strip() for x in code.splitlines() if x not in lines)
            yield line, code


def is_refused(code, capsys):
    """A broken loop may never end, so the reader's code gets a limited number of steps."""
    steps = itertools.count()

    def count(frame, *_):
        if next(steps) > 20_000 and frame.f_code.co_filename == "<string>":
            raise TimeoutError
        return count if frame.f_code.co_filename == "<string>" else None

    tracer = sys.gettrace()
    sys.settrace(count)
    try:
        return verdict(code, capsys).startswith("Not yet")
    finally:
        sys.settrace(tracer)


# These are other right answers: any aim near enough is unbiased, and no axis's sign is in VDOP.
STILL_RIGHT = {
    "aim = x / 3",
    "east = np.cos(el) * np.sin(az)",
    "north = np.cos(el) * np.cos(az)",
    "X = np.column_stack([east, north, np.sin(el), np.ones(len(az))])",
    "centres = [2 * e1 - e2, 2 * e2 - e1, (e1 + e2) / 2]",
}


@pytest.mark.parametrize("figure", MISTAKES)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.corners
def test_every_term_of_a_solution_matters(figure, capsys):
    broken = list(broken_solutions(figure))
    accepted = {line for line, code in broken if not is_refused(code, capsys)}
    assert len(broken) > 10 and accepted <= STILL_RIGHT, "\n".join(accepted - STILL_RIGHT)
