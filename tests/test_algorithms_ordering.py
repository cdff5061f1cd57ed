"""`max`, `min` and sorts fork on their result, with Python's own ties."""

from fractions import Fraction
from math import factorial, inf, nan
from random import Random

import pytest
from attempts import at_one_size
from random_programs import holds

import checker as c
from checker.engines.budget import Budget
from checker.engines.formulas.algorithms.path_explorer import Paths
from checker.engines.formulas.formulas import Formulas
from checker.engines.formulas.solvers.models import Solution
from checker.engines.one_size.methods import Attempt
from checker.engines.one_size.shortcuts import disjuncts
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.scope import Size
from checker.language.tree import PROBLEM, Node

P = c.Problem.around(Node("problem", PROBLEM))
ITEMS = range(3)
RULES = [max, min]


class Backwards:
    def __init__(self, value):
        self.value = value

    def __lt__(self, other):
        return other.value < self.value


KEYS = {
    "utility": lambda u, o: u[0][o],
    "gap": lambda u, o: u[0][o] - u[1][o],
    "quotient": lambda u, o: 1 / (1 + u[0][o]),
    "pair": lambda u, o: (u[0][o], -u[1][o]),
    "later wins": lambda u, o: (u[0][o], o),
    "nested": lambda u, o: (o % 2 == 0, (u[0][o], "bca"[o])),
    "constants": lambda u, o: (u[0][0], 1, 0.5)[o],
    "infinities": lambda u, o: ((-inf, u[0][0], -inf)[o], (u[0][1], inf, u[0][2])[o]),
    "lengths differ": lambda u, o: (u[0][o], u[1][o])[: 1 + o // 2],
    "nan": lambda u, o: (u[0][0], u[0][1], nan)[o],
    "list": lambda u, o: [u[0][o], -o],
    "object": lambda u, o: Backwards(u[0][o]),
    "no utility": lambda u, o: o % 2,
}


def in_place(key, **options):
    order = [2, 0, 1]
    order.sort(key=key, **options)
    return order


CHOICES = {
    "max": lambda key: [max(ITEMS, key=key)],
    "min": lambda key: [min(iter([1, 2, 0]), key=key, default=None)],
    "arguments": lambda key: [max(2, 1, 0, key=key)],
    "sorted": lambda key: sorted(ITEMS, key=key),
    "reversed": lambda key: sorted(ITEMS, key=key, reverse=True),
    "first": lambda key: [sorted(ITEMS, key=key)[0]],
    "last reversed": lambda key: [sorted(ITEMS, key=key, reverse=True)[-1]],
    "sort": lambda key: in_place(key),
    "sort reversed": lambda key: in_place(key, reverse=True),
}


def agrees_with_python(function):
    node = c.algorithm(function).outcomes(P).node
    problem, random = SymbolicProblem(Question(node), Size(3, 3), Budget(60)), Random(0)
    outcomes = problem.encoder.encode(node, {}).guarded
    for _ in range(80):
        u = [[Fraction(random.randrange(3), 2) for _ in ITEMS] for _ in range(3)]
        point = Solution(dict(zip(sum(problem.unknowns, []), sum(u, []), strict=True)), [])
        reached = [a for guard, a in outcomes if holds(problem.formulas, guard, point)]
        assert [[list(a.bundle(i)) for i in range(3)] for a in reached] == [function(u)]


@pytest.mark.parametrize("key", KEYS.values(), ids=KEYS)
@pytest.mark.parametrize("choose", CHOICES.values(), ids=CHOICES)
def test_paths_agree_with_python_on_tables_with_ties(choose, key):
    def function(u):
        order = choose(lambda o: key(u, o))
        return [order[i : i + 1] for i in range(3)]

    agrees_with_python(function)


def seen_while_sorting(u):
    order = [0, 1, 2]
    order.sort(key=lambda o: u[0][o] * (1 - len(order)))  # Python empties the list meanwhile
    return order[0]


def with_a_shared_key(u):
    key = [0]
    return max(ITEMS, key=lambda o: (key.__setitem__(0, u[0][o]), key)[1])


def from_nothing(u):
    try:
        return min(o for o in ITEMS if u[0][o] > u[1][o])
    except ValueError:
        return 1


def at_both_ends(u):
    ranked = sorted(ITEMS, key=lambda o: u[0][o])
    return (ranked[0] + 2 * ranked[-1]) % 3


def at_one_end_and_whole(u):
    ranked = sorted(ITEMS, key=lambda o: u[0][o])
    return ranked.index((ranked[0] + 1) % 3)


def in_a_closure(u):
    ranked = sorted(ITEMS, key=lambda o: u[0][o])
    return (ranked[0] + (lambda: 2 * ranked[1])()) % 3


def under_another_name(u):
    (again := sorted)(ITEMS, key=lambda o: u[1][o])[0]
    return again(ITEMS, key=lambda o: u[0][o])[1]


ODD = {
    "second": lambda u: sorted(ITEMS, key=lambda o: u[0][o])[1],
    "end of another call": lambda u: (lambda order: order[1:])(sorted(ITEMS, key=lambda o: u[0][o]))[0],
    "sorted twice": lambda u: sorted(sorted(ITEMS, key=lambda o: u[0][o]), key=lambda o: u[1][o])[0],
    "both ends": at_both_ends,
    "one end and whole": at_one_end_and_whole,
    "closure": in_a_closure,
    "another name": under_another_name,
    "no key": lambda u: max((x, o) for o, x in enumerate(u[0]))[1],
    "index": lambda u: u[0].index(min(u[0])),
    "default": lambda u: max((o for o in ITEMS if u[1][o]), key=lambda o: u[0][o], default=2),
    "nested": lambda u: min(ITEMS, key=lambda o: max(u[0][o], u[1][o])),
    "held in a list": lambda u: RULES[1](ITEMS, key=lambda o: u[0][o]),
    "is the built-in": lambda u: (RULES[0] is max) + (RULES[0] is min) + {min: 1}[RULES[1]] * RULES.index(min),
    "seen while sorting": seen_while_sorting,
    "shared key": with_a_shared_key,
    "from nothing": from_nothing,
}


@pytest.mark.parametrize("pick", ODD.values(), ids=ODD)
def test_other_uses_agree_with_python(pick):
    agrees_with_python(lambda u: [[pick(u)], [], []])


def last_of_a_variable(left, row):
    ranked = sorted(left, key=lambda o: row[o])
    return ranked[-1]


PICKS = {
    "first of sorted": lambda left, row: sorted(left, key=lambda o: (row[o], -o), reverse=True)[0],
    "last of a variable": last_of_a_variable,
    "max": lambda left, row: max(left, key=lambda o: row[o]),
    "min of pairs": lambda left, row: min((-row[o], o) for o in left)[1],
}


@pytest.mark.parametrize("pick", PICKS.values(), ids=PICKS)
def test_round_robin_has_one_path_for_each_order_of_picks(pick, monkeypatch):
    def round_robin(u):
        left, bundles = list(range(4)), [[], []]
        for turn in range(4):
            left.remove(best := pick(left, u[turn % 2]))
            bundles[turn % 2].append(best)
        return bundles

    runs, follow = [], Paths._follow
    monkeypatch.setattr(Paths, "_follow", lambda *arguments: runs.append(1) or follow(*arguments))
    node = c.algorithm(round_robin).outcomes(P).node
    SymbolicProblem(Question(node), Size(2, 4), Budget(60)).encoder.encode(node, {})
    assert len(runs) == factorial(4)


@pytest.mark.parametrize(
    ("pick", "first_wins"),
    [
        (lambda row: max(ITEMS, key=lambda o: row[o]), True),
        (lambda row: min(ITEMS, key=lambda o: -row[o]), True),
        (lambda row: sorted(ITEMS, key=lambda o: row[o], reverse=True)[0], True),
        (lambda row: sorted(ITEMS, key=lambda o: row[o])[-1], False),
        (lambda row: max(ITEMS, key=lambda o: (row[o], o)), False),
    ],
)
def test_a_claim_that_turns_on_ties(pick, first_wins):
    """That she takes the first item whenever none is better."""
    chosen = c.algorithm(lambda u: [[pick(u[0])]])
    reference = c.algorithm(lambda u: [[0]] if u[0][0] >= u[0][1] and u[0][0] >= u[0][2] else [[]])

    def differs(a, b):
        return c.exists(a.bundle(0), lambda x: c.exists(b.bundle(0), lambda y: x != y))

    wanted = c.exists(chosen.outcomes(P), lambda a: c.exists(reference.outcomes(P), lambda b: differs(a, b)))
    found = at_one_size(Question(wanted.node), Size(1, 3), Budget(60))
    if first_wins:
        assert found == "proved"
    else:
        ((first, *others),) = found.utilities
        assert first == max(others)


def test_outcomes_that_are_asked_about_together_leave_none_out():
    f = Formulas()
    parts = [f.is_positive(f.variable(f.unknown())) for _ in range(18)]
    groups = disjuncts.alternatives(f, f.any(parts), together=4)
    assert len(groups) == 5
    assert sorted(-denied for group in groups for denied in f.asserted(-group)) == parts


def in_turns(turns, slip=None):
    """Picking by these turns. After the picks `slip`, the first agent gives her items to the second."""

    def pick(u):
        left, picks = list(range(len(turns))), []
        for i in turns:
            left.remove(best := max(left, key=lambda o: u[i][o]))
            picks.append(best)
        owners = [i or 1 for i in turns] if picks == slip else turns
        return [[o for o, owner in zip(picks, owners, strict=True) if owner == i] for i in range(3)]

    return Question((~c.forall(c.algorithm(pick).outcomes(P), c.ef1)).node)


def test_the_order_of_the_items_proves_round_robin(monkeypatch):
    """Each agent's picks answer those of another one for one, but for the other's first."""
    monkeypatch.setattr(Attempt, "apart", None)
    monkeypatch.setattr(Attempt, "as_a_whole", None)
    assert at_one_size(in_turns([0, 1, 2, 0, 1]), Size(3, 5), Budget(60)) == "proved"


@pytest.mark.parametrize(
    ("turns", "slip"), [([0, 1, 2, 0], [0, 1, 2, 3]), ([0, 1, 2, 0], [3, 2, 1, 0]), ([0, 1, 1, 2], None)]
)
def test_the_order_of_the_items_hides_no_unfair_outcome(turns, slip, monkeypatch):
    monkeypatch.setattr(disjuncts, "FEWEST", 2)
    assert isinstance(at_one_size(in_turns(turns, slip), Size(3, 4), Budget(60)), Witness)
