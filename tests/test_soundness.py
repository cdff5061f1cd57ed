"""Z3's encoding against the kernel, on seeded random statements."""

from itertools import product
from random import Random

import naive
import pytest
from attempts import at_one_size
from generating import statement

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.solvers.models import among, solve
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.question import Question
from checker.kernel.evaluation import Kernel, UndecidedError
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.scope import Size
from checker.language.terms import UndefinedError
from checker.language.tree import TRUTH, Node, repeated

SIZES = [Size(2, 2), Size(2, 2), Size(2, 1), Size(3, 1), Size(1, 2)]


def by_kernel(node, rows):
    try:
        return Kernel(Table.of(rows), remember=repeated(node)).evaluate(node, {})
    except UndefinedError:
        return "undefined"


def by_z3(problem, holds, fault, rows):
    f = problem.formulas
    cells = zip(sum(problem.unknowns, []), sum(rows, []), strict=True)
    pinned = f.all(among(f, [unknown], [entry]) for unknown, entry in cells)
    if solve(f, f.both(pinned, fault), problem.budget):
        return "undefined"
    possible = [
        answer for answer, root in ((True, holds), (False, -holds)) if solve(f, f.both(pinned, root), problem.budget)
    ]
    (only,) = possible
    return only


STYLES = {"plain": {}, "views": {"related": True}, "unknowns": {"related": True, "reals": True, "depth": 1}}


@pytest.mark.parametrize(("style", "batch"), [*product(["plain"], range(4)), *product(["views", "unknowns"], range(2))])
def test_pinned_encoding_agrees_with_the_kernel(style, batch):
    seen = []
    for seed in range(40 * batch, 40 * batch + 40):
        random, node = Random(seed), statement(seed, **STYLES[style])
        size = random.choice(SIZES)
        try:
            problem = SymbolicProblem(Question(node), size, Budget(3))
            holds, fault = problem.encoder.isolated(node, {})
            for _ in range(3):
                rows = naive.random_table(random, *size)
                seen.append(by_z3(problem, holds, fault, rows))
                assert seen[-1] == by_kernel(node, rows), (seed, rows)
        except (GaveUpError, UndecidedError):
            continue
    assert len(seen) > (80 if style == "plain" else 50) and {True, False} <= set(seen)


@pytest.mark.parametrize("batch", range(6))
def test_a_proved_statement_has_no_counterexample_on_a_grid(batch):
    proofs = 0
    for seed in range(1000 + 30 * batch, 1030 + 30 * batch):
        node = statement(seed, linear=seed % 3 > 0, anonymous=seed % 2 > 0, related=batch >= 4)
        try:
            outcome = at_one_size(Question(Node("not", TRUTH, (node,))), Size(2, 2), Budget(1))
        except (GaveUpError, UndefinedError):
            continue
        if isinstance(outcome, Witness):
            assert by_kernel(node, outcome.utilities) is False, seed
            continue
        proofs += 1
        for a, b, c, d in product([0, 1, 3], repeat=4):
            assert by_kernel(node, naive.table([[a, b], [c, d]])) is True, (seed, a, b, c, d)
    assert proofs >= 3
