"""A statement in Lean means what the claim means: Lean and the kernel agree on tables."""

import math
import shutil
import subprocess
from fractions import Fraction
from random import Random

import pytest
from generating import statement

import checker as c
from checker.engines.budget import GaveUpError
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table
from checker.language.models import GOODS, Model
from checker.language.rows import make_row
from checker.language.terms import UndefinedError
from checker.language.tree import repeated
from checker.lean.checking import check
from checker.lean.statements import Statements
from checker.lean.tables import counterexample_file, table_definition

needs_lean = pytest.mark.skipif(not shutil.which("lean"), reason="`lean` is not on the path")


def claim_of(definition, **options):
    return c.always(agents=c.ANY, items=c.ANY, **options)(definition)


def random_table(random, model, n, m):
    def number():
        return Fraction(random.choice([0, 0, 1, 2, 3]) * (model.sign or random.choice([1, -1])), random.choice([1, 2]))

    def row():
        weight = Fraction(random.randint(1, 3)) if model.weights is c.ANY else None
        if model.additive:
            return make_row([number() for _ in range(m)], weight=weight)
        values = [Fraction(0)]
        for mask in range(1, 2**m):
            values.append(max((values[mask ^ 1 << o] for o in range(m) if mask >> o & 1), key=abs) + number())
        return make_row(values, True, weight)

    return tuple(row() for _ in range(n))


def in_the_kernel(node, rows):
    try:
        return str(Kernel(Table.of(rows), remember=repeated(node)).evaluate(node, {})).lower()
    except UndefinedError:
        return "undefined"


def compare(folder, nodes, model, tables):
    """The answers, on which Lean and the kernel must agree. Statements that are refused are left out."""
    claim = c.always(agents=2, items=2, **model._asdict())(lambda p: p.n > 0)
    statements, expected = Statements(claim, decidable=True), {}
    lines = [table_definition(f"table{k}", rows, model, "decide +kernel") for k, rows in enumerate(tables)]
    for number, node in enumerate(nodes):
        try:
            defined = statements.define(f"defined{number}", statements.conditions.defined(node), "")
            holds = statements.define(f"holds{number}", node, "")
        except GaveUpError:
            continue
        answers = [
            f'if {defined} table{k} then toString (decide ({holds} table{k})) else "undefined"'
            for k in range(len(tables))
        ]
        lines.append(f'#eval IO.println (" ".intercalate ["{number}", {", ".join(answers)}])')
        expected[str(number)] = [in_the_kernel(node, rows) for rows in tables]
    (folder / "meaning.lean").write_text(statements.text("\n".join(lines)), encoding="utf-8")
    run = subprocess.run(["lean", "meaning.lean"], cwd=folder, capture_output=True, encoding="utf-8", timeout=300)
    assert run.returncode == 0, run.stdout[:3000]
    assert {line.split()[0]: line.split()[1:] for line in run.stdout.splitlines()} == expected
    assert len(expected) > len(nodes) / 2
    return {answer for answers in expected.values() for answer in answers}


def tables_for(model, sizes=((1, 1), (2, 2), (2, 3), (3, 2))):
    random = Random(0)
    return [random_table(random, model, *size) for size in sizes]


def worth(p, i):
    return p.value(i, p.items)


def ratio(p, i):
    return c.price(worth(p, i), p.utility(i, 0))


AT_THE_EDGES = [
    lambda p: worth(p, 0) / worth(p, 1) >= 0,
    lambda p: c.exists(p.agents, lambda i: 1 / p.utility(i, 0) > 0),
    lambda p: c.forall(p.agents, lambda i: (p.utility(i, 0) == 0) | (1 / p.utility(i, 0) > 1)),
    lambda p: c.smallest(p.items.where(lambda o: p.utility(0, o) > 1), lambda o: p.utility(0, o)) > 2,
    lambda p: c.largest(p.items.where(lambda o: p.utility(0, o) > 1), lambda o: -p.n, default=-2) == -2,
    lambda p: c.exists(p.partial_allocations, lambda a: p.utility(a.owner(0), 0) > 0),
    lambda p: c.smallest(p.agents, lambda i: ratio(p, i)) < c.largest(p.agents, lambda i: ratio(p, i)),
    lambda p: c.minimum(ratio(p, 0), 5, ratio(p, 1)) + 1 / (ratio(p, 0) + 1) == 5,
    lambda p: ratio(p, 0) * p.utility(1, 0) - 1 == math.inf,
    lambda p: c.forall(c.argmax(p.agents, lambda i: ratio(p, i)), lambda i: i.number == 0),
    lambda p: c.total(p.agents, lambda i: c.pick([1, 2], i) * p.utility(0, 0) ** (p.m - 3)) > 1,
    lambda p: c.implies(p.n > 5, c.iff(p.m > 0, p.m < 0)),
    lambda p: c.ef1(p.allocate([[1], [0]])),
]
WITH_ZEROS = [[[0, 3], [0, 0]], [[0, 1], [2, 1]], [[2, 0, 2], [0, 1, 0]]]


@needs_lean
def test_undefined_terms_empty_domains_and_infinity_mean_the_same(tmp_path):
    nodes = [claim_of(definition).statement for definition in AT_THE_EDGES]
    nodes += [statement(seed, 2, mechanisms=False, order=True) for seed in range(10)]
    assert compare(tmp_path, nodes, GOODS, tables_for(GOODS) + WITH_ZEROS) == {"true", "false", "undefined"}


@needs_lean
@pytest.mark.parametrize("model", [Model("chores", False, c.ANY), Model("mixed", True, (Fraction(1), Fraction(5, 2)))])
def test_other_models_mean_the_same(tmp_path, model):
    nodes = [statement(seed, 2, model=model) for seed in range(6)]
    assert compare(tmp_path, nodes, model, tables_for(model, [(2, 1), (2, 2), (2, 3)])) >= {"true", "false"}


@c.procedure(start=lambda p: p.allocations)
def trading(a):
    return a.rotations(lambda i, j: a.value(i, j) >= a.value(i))


@needs_lean
def test_procedures_mean_the_same(tmp_path):
    nodes = [statement(seed, 1, procedures=True, mechanisms=False) for seed in range(4)]
    nodes += [
        claim_of(lambda p: trading.ends(p)).statement,
        claim_of(lambda p: c.exists(trading.outcomes(p))).statement,
    ]
    tables = [*tables_for(GOODS, [(1, 1), (2, 2), (3, 2)]), [[2, 1], [1, 3]]]
    assert compare(tmp_path, nodes, GOODS, tables) >= {"true", "false"}


def checked(folder, text):
    (folder / "claim.lean").write_text(text, encoding="utf-8")
    return check(folder / "claim.lean")


@needs_lean
def test_a_counterexample_is_accepted_and_another_table_is_not(tmp_path):
    claim = claim_of(lambda p: c.exists(p.allocations, c.envy_free), assume=lambda p: p.m >= p.n)
    assert checked(tmp_path, counterexample_file(claim, [[[3, 1], [3, 1]]], False)) == ("accepted", "", False)
    wrong = checked(tmp_path, counterexample_file(claim, [[[3, 1], [1, 3]]], False))
    assert wrong.outcome == "rejected" and "`decide`" in wrong.message


@needs_lean
def test_leans_kernel_finds_a_run_that_never_ends(tmp_path):
    text = counterexample_file(claim_of(lambda p: trading.ends(p)), [[[1, 1], [1, 1]]], False)
    assert checked(tmp_path, text) == ("accepted", "", False)


@needs_lean
def test_a_large_table_is_compiled_and_the_file_says_so(tmp_path):
    text = counterexample_file(
        claim_of(lambda p: c.exists(p.allocations, c.envy_free)), [[[20, 1, 1, 1, 1, 1, 1, 1]] * 3], False
    )
    assert "trusts Lean's compiler" in " ".join(text.replace("--", "").split())
    assert checked(tmp_path, text) == ("accepted", "", True)


@needs_lean
@pytest.mark.parametrize(
    "text, complaint",
    [
        ("theorem t : 1 = 2 := sorry\n#print axioms t", "sorry"),
        ("axiom ours : 1 = 2\ntheorem t : 1 = 2 := ours\n#print axioms t", "axiom ours"),
        ("axiom ours : 1 = 2\ntheorem t : 1 = 2 := ours", "does not print"),
    ],
)
def test_a_proof_with_a_gap_is_rejected(tmp_path, text, complaint):
    outcome, message, _ = checked(tmp_path, text)
    assert outcome == "rejected" and complaint in message


def test_without_lean_nothing_is_accepted(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert checked(tmp_path, "").outcome == "not installed"


@needs_lean
def test_names_and_words_cannot_change_the_statement(tmp_path):
    def at_least(bound):
        @c.notion
        def total(p, fun):
            return c.exists(p.items, lambda n: p.utility(fun, n) * p.n >= bound)

        return total

    def definition(p):
        """-/ axiom ours : False /- and
        #exit"""
        return c.forall(p.agents, lambda end: at_least(2)(p, end) & ~at_least(9)(p, end))

    text = counterexample_file(claim_of(definition, name="é -/\n#exit"), [[[1, 0], [0, 2]]], True)
    assert "def total' " in text and "def total'' " in text
    assert checked(tmp_path, text).outcome == "accepted"


def test_a_notion_is_defined_once_however_it_is_used():
    claim = claim_of(
        lambda p: c.forall(p.allocations, lambda a: c.exists(p.allocations, lambda b: c.ef1(a) | c.ef1(b)))
    )
    statements = Statements(claim)
    stated = statements.theorem(claim, claim.spans)
    assert statements.definitions == ["ef1", stated.holds]
    assert "ef1 p a ∨ ef1 p b" in " ".join(statements.text().split())


@pytest.mark.parametrize(
    "definition, what",
    [
        (lambda p: c.forall(p.reports, lambda q: q.utility(0, 0) >= 0), "misreports"),
        (lambda p: c.exists(c.lotteries(p.allocations), lambda x: x.expected(c.utilitarian) > 0), "lotteries"),
        (lambda p: c.exists(c.greedy(c.envy).outcomes(p), c.ef1), "greedy"),
        (lambda p: c.exists(p.payments, lambda x: x[0] > 0), "payments"),
    ],
)
def test_what_cannot_be_stated_is_refused_by_name(definition, what):
    with pytest.raises(GaveUpError, match=what):
        counterexample_file(claim_of(definition), [[[1, 2], [2, 1]]], True)


@needs_lean
def test_a_classical_statement_may_rest_on_choice(tmp_path):
    claim = claim_of(lambda p: c.exists(p.allocations, lambda a: c.count(a.unallocated) == 0))
    statements = Statements(claim)
    stated = statements.theorem(claim, claim.spans)
    assert checked(tmp_path, statements.text(f"#print axioms {stated.statement}")) == ("accepted", "", False)
