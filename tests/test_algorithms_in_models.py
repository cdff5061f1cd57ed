"""Python functions as mechanisms, with chores, weights and values that do not add up."""

import json
from fractions import Fraction
from random import Random

import pytest
from test_models import MODELS, name, random_rows

import checker as c
from checker.engines.budget import Budget
from checker.engines.formulas.solvers.models import among, solve
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.question import Question
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table
from checker.language.errors import ClaimError
from checker.language.models import Model
from checker.language.rows import values_of, weight_of
from checker.language.runs import Run
from checker.language.scope import Size
from checker.language.specialising import specialised
from checker.language.storing import restore, store
from checker.language.tree import PROBLEM, Node, walk


def worth(v, bundle):
    return v(bundle) if callable(v) else sum(v[o] for o in bundle)


def by_shares(v, weights, m):
    if worth(v[0], [0]) >= weights[0] * worth(v[0], range(m)):
        return [[0], [1]]
    return [[1], [0]] if worth(v[1], {0, 1}) < worth(v[1], [1]) or weights[1] > Fraction(1, 2) else [[], [0, 1]]


def outcomes(function, model):
    return specialised(c.algorithm(function).outcomes(c.Problem.around(Node("problem", PROBLEM))).node.bare, model)


def by_hand(rows, model):
    weights = model.listed_weights or [weight_of(row) or Fraction(1) for row in rows]
    v = rows if model.additive else [lambda s, row=row: row.bundles[sum(2**o for o in s)] for row in rows]
    bundles = by_shares(v, [w / sum(weights) for w in weights], 2)
    return tuple(int(o in bundles[1]) for o in range(2))


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_the_kernel_the_paths_and_a_certificate_agree_with_a_direct_call(model):
    node, random = outcomes(by_shares, model), Random(1)
    problem = SymbolicProblem(Question(node), Size(2, 2), budget := Budget(60))
    f, paths = problem.formulas, problem.encoder.encode(node, {}).guarded
    for _ in range(4):
        rows = random_rows(random, model, 2, 2)
        owners = by_hand(rows, model)
        assert [a.owners for a in Kernel(Table.of(rows)).evaluate(node, {})] == [owners]
        numbers = [x * (model.sign or 1) for row in rows for x in values_of(row)[not model.additive :]]
        numbers += [weight_of(row) for row in rows if weight_of(row)]
        cells = zip([*sum(problem.values, []), *problem.weights], numbers, strict=True)
        here = f.all(among(f, [unknown], [x]) for unknown, x in cells)
        assert [a.owners for guard, a in paths if solve(f, f.both(here, guard), budget)] == [owners]
        stored = json.loads(json.dumps(store(node, runs={node.data.token: {rows: Run((owners,))}})))
        (restored,) = restore(stored)
        assert list(restored.data.records) == [rows]
        assert [a.owners for a in Kernel(Table.of(rows)).evaluate(restored, {})] == [owners]


def picking(u, weights):
    """Chakraborty, Igarashi, Suksompong and Zick (2021) prove it weighted EF1 for goods."""
    left, bundles = list(range(len(u[0]))), [[] for _ in u]
    while left:
        i = min(range(len(u)), key=lambda i: len(bundles[i]) / weights[i])
        bundles[i].append(best := max(left, key=lambda o: u[i][o]))
        left.remove(best)
    return bundles


def has_a_counterexample(function, model, notion, size):
    f = c.algorithm(function)
    claim = c.always(agents=size[0], items=size[1], **model._asdict())(lambda p: c.forall(f.outcomes(p), notion))
    problem = SymbolicProblem(Question(Node("not", "truth", (claim.statement,))), Size(*size), Budget(60))
    holds, fault = problem.encoder.isolated(problem.question.wanted, {})
    root = problem.formulas.both(problem.assumed, problem.formulas.any([holds, fault]))
    return solve(problem.formulas, root, problem.budget) is not None


@pytest.mark.parametrize(
    ("model", "fails"), [(Model(weights=c.ANY), False), (Model("chores"), False), (Model("mixed"), True)]
)
def test_a_picking_sequence_is_ef1_except_for_mixed_items(model, fails):
    assert has_a_counterexample(picking, model, c.ef1, (2, 3 - fails)) == fails


def test_the_function_is_only_called_on_tables_of_the_model():
    def careful(v, *, weights):
        assert v[0]([0]) <= v[0]([1, 0, 1]) and min(weights) > 0 and sum(weights) == 1 and len(v[0]) == 2
        return [[0], [1]]

    assert not has_a_counterexample(careful, Model("goods", False, c.ANY), lambda a: c.exists(a.bundle(0)), (2, 2))
    assert has_a_counterexample(careful, Model("mixed", False), lambda a: c.exists(a.bundle(0)), (2, 2))


def test_a_default_is_kept_unless_the_model_has_weights():
    def heaviest(u, weights=(2, 1), m=1):
        return [[m] if weight == max(weights) else [] for weight in weights]

    for weights, owner in ((None, 0), ((Fraction(1), Fraction(3)), 1)):
        (a,) = Kernel(Table.of([[1, 1], [1, 1]])).evaluate(outcomes(heaviest, Model(weights=weights)), {})
        assert a.owners == (None, owner)


def test_a_reported_table_is_of_the_model_too():
    f = c.algorithm(by_shares)
    claim = c.always(agents=2, items=2, additive=False)(lambda p: c.strategy_proof(f, p))
    assert {node.model for node in walk(claim.statement) if node.op == "algorithm"} == {Model(additive=False)}


@pytest.mark.parametrize(
    "record",
    [
        [[["-1"]], [[0]], True],
        [[["0", "1"]], [[0]], True, {"by_bundle": True, "weights": None}],
        [[["1"]], [[0]], True, {"by_bundle": False, "weights": []}],
    ],
)
def test_a_recorded_run_of_another_model_is_refused(record):
    stored = json.loads(json.dumps(store(outcomes(by_shares, Model()))))
    stored["nodes"][-1][3][1].append(record)
    with pytest.raises(ClaimError, match="recorded run"):
        restore(stored)
