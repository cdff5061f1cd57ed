"""Plain Python functions as mechanisms."""

import json
import shutil
import textwrap
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from attempts import at_one_size
from conftest import ROOT

import checker as c
from checker.deciding.settings import Settings, question_of
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.solvers.models import among, solve
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.question import Question
from checker.language.scope import Size
from checker.language.tree import PROBLEM, Node
from checker.loading.claim_files import load

GOOD, BAD = "[[0], [1]]", "[[0, 1], []]"


@pytest.fixture
def claim(tmp_path):
    """That a function with this body gives both agents an item. The body starts on line 5."""

    def make(
        body,
        top="",
        statement="forall(f.outcomes(p), lambda a: exists(a.bundle(1)))",
        scope="@always(agents=2, items=2)",
    ):
        lines = textwrap.indent(textwrap.dedent(body).strip("\n"), "    ")
        source = (
            f"from checker import *\n{top}\n@algorithm\ndef f(u):\n{lines}\n{scope}\ndef claim(p): return {statement}\n"
        )
        (tmp_path / "f.py").write_text(source)
        return load([tmp_path / "f.py"])[0]

    return make


def rows(result):
    return [list(row) for row in result.witness.utilities]


ORDINARY = {
    "sorted": ("order = sorted(range(2), key=lambda o: (-u[0][o], o))\nreturn [order[:1], order[1:]]", ""),
    "index": ("o = u[0].index(max(u[0]))\nreturn [[o], [1 - o]]", ""),
    "heapq": (
        "heap = [(abs(x - y), o) for o, (x, y) in enumerate(zip(*u))]\nheapq.heapify(heap)\n"
        "return [{heapq.heappop(heap)[1]} for _ in u]",
        "import heapq",
    ),
    "infinity": (
        "best, at = float('-inf'), None\nfor o in range(2):\n    if u[0][o] > best: best, at = u[0][o], o\n"
        "return {0: [at], 1: [1 - at]}",
        "",
    ),
    "fractions": (
        f"return {GOOD} if Fraction(sum(u[0]), 2) <= max(u[0]) * Fraction(3, 3) else {BAD}",
        "from fractions import Fraction",
    ),
    "quotients": (f"t = sum(u[0])\nreturn {GOOD} if not t or u[0][0] / t + u[0][1] / t == 1 else {BAD}", ""),
    "squares": (f"return {GOOD} if u[0][0] ** 2 + u[0][1] ** 2 >= 2 * u[0][0] * u[0][1] else {BAD}", ""),
    "copying": (f"v = copy.deepcopy(u)\nu[0].clear()\nreturn {GOOD} if v[0][0] >= 0 else {BAD}", "import copy"),
    "printing": (f"print('rows', u, f'{{u[0][0]}} {{float(u[0][1]):.2f}}')\nreturn {GOOD}", ""),
    "logging": (f"log.warning('%s', u)\nreturn {GOOD}", "import logging; log = logging.getLogger('x')"),
    "a handler": (f"try:\n    u[0][0] / u[0][1]\nexcept ZeroDivisionError:\n    pass\nreturn {GOOD}", ""),
    "printing more": (
        "worth = lambda o: u[0][o]\nprint(f'{worth(0)}', sum(x for x in u[1]), ', '.join(str(x) for x in u[0]))\n"
        f"print([float(x) for x in u[0]])\npprint(u)\nreturn {GOOD}",
        "from pprint import pprint",
    ),
    "dataclasses": (
        "@dataclass(order=True)\nclass Bid:\n    value: Fraction\n    item: int\n"
        "return [[bid.item] for bid in sorted(Bid(x, o) for o, x in enumerate(u[0]))]",
        "from dataclasses import dataclass; from fractions import Fraction",
    ),
    "a class": (
        "return copy.deepcopy(Box()).bundles",
        f"import copy, functools; Box = type('Box', (), {{'bundles': functools.cached_property(lambda _: {GOOD})}})",
    ),
    "a distance": (f"return {GOOD} if u[0][0] + math.inf > u[0][1] > u[1][0] - math.inf else {BAD}", "import math"),
    "a queue": (f"q = queue.PriorityQueue()\nq.put(u[0][0])\nq.put(u[0][1])\nreturn {GOOD}", "import queue"),
    "recursion": (f"return {GOOD} if len(u) == 1 else f(u[1:])", ""),
    "a cache of ints": ("return [[same(0)], [same(1)]]", "import functools; same = functools.cache(lambda k: k)"),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_python_is_proved(claim, verdict, name):
    result = verdict(claim(*ORDINARY[name]), "z3")
    assert result.verdict == "proved", result.coverage.open


@pytest.mark.parametrize(
    "condition",
    [
        "389 * u[0][0] == 8191 * u[0][1] + u[1][0] and min(u[0] + u[1]) > 0",
        "u[0][0] == u[0][1] == u[1][1] > 1000",
        "u[0][0] < u[0][1] and u[1][0] < u[0][0] / 10**9 < u[1][1]",
        "u[0][0] * u[1][1] == 77 and u[0][0] - u[1][1] == 4",
    ],
)
def test_a_rare_path_is_found(claim, verdict, condition):
    result = verdict(claim(f"return {BAD} if {condition} else {GOOD}"), "z3")
    assert result.verdict == "refuted" and eval(condition, {"u": rows(result)})


# Each is wrong only where symbols cannot see it.
ESCAPES = {
    "float": ("float(u[0][0]) == 12345.5", "", "float"),
    "a float factor": ("u[0][0] * 0.5 == 12345.5", "", "float"),
    "sqrt": ("math.sqrt(u[0][0]) == 12345", "import math", "float"),
    "hash": ("u[0][0] in {12345}", "", "hashes"),
    "text": ("str(u[0][0]) == '12345'", "", "text"),
    "text in a print": ("print(len(seen := str(u[0][0]))) or seen == '12345'", "", "text"),
    "a float divisor in a print": ("print(1 / (5 - float(u[0][0])))", "", "float"),
    "int": ("int(u[0][0]) == 12345", "", "rounds"),
    "modulo": ("u[0][0] % 20000 == 12345", "", "rounds"),
    "denominator": ("u[0][0].denominator == 12345", "", "apart"),
    "type": ("type(u[0][0]).__name__ == 'Fraction' and u[0][0] == 12345", "", "uses type"),
    "numpy": ("np.array(u, float).max() == 12345", "import numpy as np", "float"),
    "more of numpy": ("np.unique(u)[0] == 12345", "import numpy as np", "use lists"),
    "an array of floats": ("np.full(2, float(u[0][0])).size == 12345", "import numpy as np", "float"),
    "round": ("round(u[0][0]) == 12345", "", "1,000 or more"),
    "weighted draws": ("random.choices([0, 1], [10**12, 1])[0]", "import random", "random.choice, shuffle"),
    "a seed": ("Random(1).randrange(2) == 2", "from random import Random", "no seed"),
    "too many draws": ("random.randrange(10**12) == 0", "import random", "10,000 ways"),
    "random": ("random.random() < 1e-12", "import random", "random"),
    "an own generator": ("box['g'].random() < 1e-12", "import random; box = {'g': random.Random()}", "random"),
    "numpy's generator": ("g.uniform() < 1e-12", "import numpy; g = numpy.random.default_rng()", "random"),
    "the clock": ("time() < 5", "from time import time", "time"),
}


@pytest.mark.parametrize("name", ESCAPES)
def test_an_escape_is_named_with_its_line_and_never_proved(claim, verdict, name):
    condition, top, words = ESCAPES[name]
    result = verdict(claim(f"return {BAD} if {condition} else {GOOD}", top), "z3")
    ((_, reason),) = result.coverage.open
    assert result.verdict == "unknown" and "f.py:5" in reason and words in reason


def test_an_escape_that_is_caught_still_counts(claim, verdict):
    body = f"try:\n    if hash(u[0][0]) == 12345: return {BAD}\nexcept BaseException:\n    pass\nreturn {GOOD}"
    assert verdict(claim(body), "z3").verdict == "unknown"


def test_state_between_calls_is_never_proved(claim, verdict):
    result = verdict(claim(f"calls.append(1)\nreturn {BAD} if len(calls) > 10**6 else {GOOD}", "calls = []"), "z3")
    assert result.verdict == "unknown" and "keeps state" in result.coverage.open[0][1]


@pytest.mark.parametrize(
    ("body", "top"),
    [
        ("first = {A() for _ in u}.pop()", "A = type('A', (), {})"),
        ("first = next(iter(set([A(), A()])))", "A = type('A', (), {})"),
        ("names = list({f'a{i}' for i in range(2)})", ""),
        ("with contextlib.redirect_stdout(io.StringIO()):\n    print(u)", "import contextlib, io"),
        ("import neighbour", ""),
    ],
)
def test_what_may_vary_unseen_is_never_proved(claim, verdict, tmp_path, body, top):
    (tmp_path / "neighbour.py").write_text("")
    assert verdict(claim(f"{body}\nreturn {GOOD}", top), "z3").verdict == "unknown"


def test_a_cache_does_not_answer_for_another_table(claim, verdict):
    top = (
        "import functools; Key = type('Key', (list,), {'__hash__': lambda _: 0, '__eq__': lambda *_: True}); "
        "tied = functools.cache(lambda row: row[0] == row[1])"
    )
    result = verdict(claim(f"return {GOOD} if tied(Key(u[0])) else {BAD}", top), "z3")
    assert result.verdict == "refuted" and len(set(rows(result)[0])) == 2


def test_state_in_an_installed_module_is_never_proved(shell, monkeypatch):
    shell.write(
        "def tied(row, memo={}): return memo.setdefault(0, not memo and row[0] == row[1])", "lib/remembering.py"
    )
    monkeypatch.setenv("PYTHONPATH", str(shell.folder / "lib"))
    shell.write(f"""
        import remembering
        f = algorithm(lambda u: {GOOD} if remembering.tied(u[0]) else {BAD})
        @always(agents=2, items=2)
        def fair(p): return forall(f.outcomes(p), lambda a: exists(a.bundle(1)))
    """)
    assert "keeps state" in shell.run("verify", "claim.py", "--engine", "z3").stdout


def test_a_claim_file_beside_the_package(shell):
    shutil.copytree(ROOT / "checker", shell.folder / "checker")
    shutil.copy(ROOT / "claims" / "algorithms" / "round_robin.py", shell.folder)
    assert shell.run("verify", "round_robin.py", "-k", "efficient").returncode == 0


def test_testing_takes_over(claim, verdict):
    result = verdict(claim(f"return {BAD} if float(u[0][0]) > 1.5 else {GOOD}"))
    assert (result.verdict, rows(result)) == ("refuted", [[2, 0], [0, 0]])


def test_a_random_function_is_refuted_by_an_outcome_and_proved_by_none(claim, verdict):
    coin, top = f"return random.choices([{GOOD}, {BAD}])[0]", "import random"
    assert verdict(claim(coin, top)).verdict == "refuted"
    rare, table = f"return {BAD} if random.random() < 1e-12 else {GOOD}", "@example([[1, 2], [3, 4]])"
    assert verdict(claim(rare, top, scope=table)).verdict == "unknown"
    assert verdict(claim(rare, top, "f.expected(p, utilitarian) == 5", table)).verdict == "unknown"


@pytest.mark.parametrize(
    ("body", "message", "table", "line"),
    [
        (f"1 / (u[0][0] - 7)\nreturn {GOOD}", "ZeroDivisionError", "[[7, 0], [0, 0]]", 5),
        (f"while u[1][0] > 20: pass\nreturn {GOOD}", "endless loop", "[[0, 0], [21, 0]]", 5),
        (f"return [[0], [0, 1]] if u[0][1] > u[0][0] else {GOOD}", "item 0 twice", "[[0, 1], [0, 0]]", 3),
        (f"if float(u[0][0]) > 3: exit(4)\nreturn {GOOD}", "SystemExit", "[[4, 0], [0, 0]]", 5),
        ("return None", "returned None", "[[0, 0], [0, 0]]", 3),
        ("return [[0], [-1]]", "returned item -1", "[[0, 0], [0, 0]]", 3),
        ("return [[0, 1]]", "1 bundles for 2 agents", "[[0, 0], [0, 0]]", 3),
    ],
)
def test_a_failure_comes_with_the_smallest_table(claim, verdict, body, message, table, line):
    with pytest.raises(c.ClaimError) as caught:
        verdict(claim(body))
    assert message in str(caught.value) and table in str(caught.value) and caught.value.where.line == line


def test_a_failure_outside_the_assumption_is_none(claim, verdict):
    scope = "@always(agents=2, items=2, assume=positive)"
    assert verdict(claim(f"1 / u[0][0]\nwhile not u[1][1]: pass\nreturn {GOOD}", scope=scope)).verdict == "proved"


def test_endlessly_many_paths_are_never_proved(claim, crew):
    def halving(loop):
        made = claim(f"x = u[0][0]\n{loop}\nreturn {GOOD}")
        return at_one_size(question_of(made, Settings(crew)), Size(2, 2), Budget(0.3))

    assert halving("for _ in range(6): x = x / 2 if x > 1 else x") == "proved"  # so the work is enough for a proof
    with pytest.raises(GaveUpError):
        halving("while x > 1: x /= 2")


def test_a_family_is_followed_for_every_eps(claim, verdict):
    body, scope = f"return {BAD} if 7 * u[0][0] == 2 else {GOOD}", "@example([[eps, 1], [1, 1]], eps=(0, 1))"
    assert rows(verdict(claim(body, scope=scope)))[0][0] == Fraction(2, 7)
    assert verdict(claim(body.replace("== 2", "== 9"), scope=scope)).verdict == "proved"
    assert verdict(claim(body.replace("u[0][0]", "float(u[0][0])"), scope=scope)).verdict == "unknown"


@pytest.mark.parametrize("seed", range(12))
def test_the_paths_agree_with_calling_the_function(seed):
    random = Random(seed)
    weights = [[random.randint(-2, 2) for _ in range(5)] for _ in range(4)]

    def function(u):
        w, x, y, z = (abs(k) - sum(a * b for a, b in zip(rest, u[0] + u[1], strict=True)) for k, *rest in weights)
        first = sorted(range(3), key=[(w, 1), (abs(x), 0), (max(y, z), 2)].__getitem__)[0]
        return [[0] * (first == 0) + [1] * (y == z), [0] * (first == 1) + [1] * (y < z)]

    p, budget = c.Problem.around(Node("problem", PROBLEM)), Budget(60)
    node = c.algorithm(function).outcomes(p).node
    problem = SymbolicProblem(Question(node), Size(2, 2), budget)
    f, outcomes = problem.formulas, problem.encoder.encode(node, {}).guarded
    for entries in random.sample(list(product(map(Fraction, range(3)), repeat=4)), 8):
        here = f.all(among(f, [x], [value]) for x, value in zip(sum(problem.unknowns, []), entries, strict=True))
        reached = [a for guard, a in outcomes if solve(f, f.both(here, guard), budget)]
        assert [[list(a.bundle(i)) for i in range(2)] for a in reached] == [function([entries[:2], entries[2:]])]


def test_as_a_library():
    @c.algorithm
    def dictator(u):
        return [list(range(len(u[0]))), []]

    assert dictator([[1], [2]]) == [[0], []]
    assert dictator.expected(c.Problem([[1, 2], [3, 1]]), c.utilitarian) == 3


NOISY = """
from neighbour import favourite

@algorithm
def first_picks(u):
    print("thinking")
    return [[best := favourite(u[0])], [o for o in range(len(u[0])) if o != best]]

@always(agents=2, items=[1, 2, 3, 4], expect="refuted")
def fair(p): return forall(first_picks.outcomes(p), ef1)

@always(agents=2, items=[1, 2])
def fair_for_two(p): return forall(first_picks.outcomes(p), ef1)
"""


@pytest.fixture
def noisy(shell):
    shell.write("def favourite(row): return row.index(max(row))", "neighbour.py")
    return shell.write(NOISY)


def test_prints_stay_out_and_certificates_say_what_they_show(shell, noisy):
    claims = shell.claims("verify", noisy, "--certificates", "out", "--workers", 2)
    assert claims["fair"]["witness"]["utilities"][0] == ["1"] * 4
    done = shell.run("replay", "out/fair.json")
    assert done.returncode == 0 and "taken on trust" in done.stdout
    done = shell.run("replay", "out/fair_for_two.json")
    assert done.returncode == 3 and "does not hold" in done.stdout
    document = json.loads((path := shell.folder / "out/fair.json").read_text())
    document["witness"]["utilities"][0][0] = "9"
    path.write_text(json.dumps(document))
    assert shell.run("replay", path).returncode == 1


def test_a_cluster_needs_no_copy_and_state_keeps_no_algorithm(shell, noisy, cluster):
    flags = ["--cluster", cluster[0], "--state", "state.json", "--agents", 2, "--items", "1-2"]
    assert shell.claims("hunt", noisy, *flags)["fair"]["verdict"] == "proved"
    shell.write("def favourite(row): return row.index(min(row)) if row[0] != 77 else 9", "neighbour.py")
    done = shell.run("hunt", noisy, *flags)
    assert done.returncode == 2 and "[[77], [0]]" in done.stderr
