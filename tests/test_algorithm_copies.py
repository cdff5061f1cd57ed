"""A verdict is about the user's function, and not about a copy of it or a model of what it calls."""

import pickle
import sys
from collections import Counter
from fractions import Fraction
from random import Random

import pytest
import random_programs
from test_purity import TABLE, declared, program

from checker.language.runs import Run
from checker.programs import known
from checker.programs.packing import is_users_module
from checker.programs.set_order import is_reordered, layout, rebuilt


def test_random_programs_act_as_in_plain_python():
    assert Counter(map(random_programs.check, range(30)))["followed"] >= 26


def test_a_copy_of_a_set_keeps_its_order_through_later_changes():
    random, exact = Random(0), 0
    for _ in range(200):
        original = {random.randrange(40) for _ in range(random.randrange(9))}
        original = random.choice([original, original | {1, 9}, original - {3}, set(original)])
        original.discard(random.randrange(40))
        if is_reordered(copy := rebuilt(set, list(original), layout(original))):
            continue
        exact += 1
        for member in random.sample(range(40), 12):
            for each in (original, copy):
                each.add(member) if member % 3 else each and each.pop()
            assert list(copy) == list(original)
    assert exact >= 180


@pytest.mark.parametrize(
    "text",
    [
        "return next([[i], [1 - i]] for i, _ in PAIRS)\n---\nPAIRS = {(0, 0), (0, 2), (1, 1)}",
        "for i, _ in {(0, 0), (0, 2), (1, 1)}: return [[i], [1 - i]]",
        "s = {(0, 1), (1, 0), (1, 1)} | {(1, o) for o in range(2)}\ns.add((0, 0))\n"
        "return [[list(s).index((0, 0)) % 2], []]",
        "if issubclass(float, numbers.Real): return [[1], [0]]\n---\nimport numbers",
        "if isinstance(repr, functools.partial): return [[1], [0]]",
        "class A: order = sorted\nreturn [[o] for o in A().order([1, 0])]",
        "return [[int(hasattr(A, 'x'))], []]\n---\nclass A:\n    __slots__ = ('x', 'y')",
    ],
)
def test_the_outcome_is_that_of_the_function_itself(text):
    body, _, top = text.partition("\n---\n")
    lines = "".join(f"\n    {line}" for line in [*body.splitlines(), "return [[0], [1]]"])
    bundles = declared(f"{top}\ndef f(u):{lines}")["f"](TABLE)
    owners = tuple(next((i for i in range(2) if o in bundles[i]), None) for o in range(2))
    assert program(text).run(TABLE, lambda: None) == Run((owners,))


POPPED = "\n---\nS = {0, 1, 2}\nS.pop()"


def test_a_set_with_no_exact_copy_serves_for_membership_alone():
    assert program(f"assert 1 in S and sorted(S) == [1, 2]{POPPED}").run(TABLE, lambda: None) == Run(((0, 1),))
    run = program(f"list(S | {{0}}){POPPED}").run(TABLE, lambda: None)
    assert not run.outcomes and "order cannot be copied" in run.doubt


@pytest.mark.parametrize(
    "top",
    [
        "class A:\n    k = 0\n    def __getstate__(self): return {}\nx = A()\nx.k = 1",
        "class A(dict):\n    def __setitem__(self, k, v): super().__setitem__(k, v + 1)\nx = [A(k=1)]",
        "class A(set): pass\nx = A([8, 0])",
        "class A:\n    def __reduce__(self): return int, ()\nclass x: part = A()",
    ],
)
def test_a_copy_that_differs_decides_nothing(top):
    run = program(f"x\n---\n{top}").run(TABLE, lambda: None)
    assert not run.outcomes and "uses x, whose copy differs" in run.doubt


def test_an_algorithm_may_call_one_that_is_no_plain_function():
    text = "return g(u)\n---\ng = algorithm(functools.partial(lambda u, o: [[o], [1 - o]], o=1))"
    assert program(text).run(TABLE, lambda: None) == Run(((1, 0),))


def test_a_faulty_model_shows_in_the_way_that_a_run_takes(monkeypatch):
    """Both runs return the same on the table that is tried, and only the real one compares a utility."""
    monkeypatch.setitem(known._models(), id(callable), known.Modelled(callable, lambda _: False))
    text = "if callable(len) and u[0][0] == 12345: return [[1], [0]]"
    assert "does not act the same" in program(text).run(TABLE, lambda: None).doubt
    monkeypatch.setattr(
        random_programs, "source", lambda _: f"{random_programs.START}def f(u):\n    {text}\n    return [[0], [1]]"
    )
    assert "does not act on symbols as it does on numbers" in random_programs.check(0)


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are evaluated at once")
def test_annotations_may_name_what_is_not_defined():
    f = declared("""
        @dataclasses.dataclass
        class Bid: worth: Later
        def best(row: Row): return Bid(max(row)).worth
        @algorithm
        def f(u: list[Row]): return [[u[0].index(best(u[0]))], []]
    """)["f"]
    assert pickle.loads(pickle.dumps(f._program)).run([[Fraction(1)], [Fraction(2)]], lambda: None) == Run(((0,),))


@pytest.mark.parametrize(("record", "files", "is_users"), [(False, 3, True), (True, 3, False), (False, 120, False)])
def test_a_library_on_the_path_is_not_copied(tmp_path, monkeypatch, record, files, is_users):
    (tmp_path / "graphs").mkdir()
    for name in ["__init__", *(f"part{k}" for k in range(files))]:
        (tmp_path / "graphs" / f"{name}.py").touch()
    if record:
        (tmp_path / "graphs-1.dist-info").mkdir()
        (tmp_path / "graphs-1.dist-info" / "RECORD").write_text("graphs/__init__.py,,\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert is_users_module(__import__("graphs")) == is_users
    del sys.modules["graphs"]
