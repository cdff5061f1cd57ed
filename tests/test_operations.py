"""Each interpreter handles or refuses each operation, and each analysis assumes the worst of one that it lacks."""

import pytest

from checker.certifying import check
from checker.engines.analysis.bids import pin_bids, universal_reports
from checker.engines.analysis.symmetry import Symmetry, items_are_interchangeable
from checker.engines.any_size import translation
from checker.engines.formulas import encoder
from checker.engines.vector import interpreter
from checker.kernel.evaluation import Kernel
from checker.language import printing
from checker.language.errors import ClaimError
from checker.language.operations import OPERATIONS
from checker.language.runs import Recorded
from checker.language.scope import Size, check_enumerable
from checker.language.storing import restore, store
from checker.language.tree import Node, never_empty

P = Node("problem", "problem")
DATA = {
    "truth": True,
    "number": 1,
    "agent": 0,
    "item": 0,
    "variable": "x",
    "compare": "<",
    "allocate": ((0,),),
    "named": ("f", ()),
    "algorithm": Recorded("f", {}),
}


def rules(kind):
    return {name.removeprefix("op_") for name in dir(kind) if name.startswith("op_")} | {"variable"}


@pytest.mark.parametrize(
    ("handled", "refused"),
    [
        (rules(Kernel), set()),
        (set(check.OPERATIONS) | {"named"}, {"table", "given", "bids"}),  # no certificate holds those
        (rules(encoder.Encoder), encoder.REFUSED),
        (rules(interpreter.Interpreter) | interpreter.READ_IN_PLACE, interpreter.REFUSED),
        (rules(translation.Translator), translation.REFUSED),
    ],
    ids=["kernel", "check.py", "smt", "numpy", "general"],
)
def test_an_interpreter_handles_or_refuses_each_operation(handled, refused):
    assert handled | refused == set(OPERATIONS) and not handled & refused


def sample(op):
    wanted, (result,) = (part.split() for part in OPERATIONS[op].signature.replace("X", "item").split(">"))
    args = [Node("variable", sort, data="x") for sort in wanted if sort != "..."]
    if op == "payment":
        args[0] = sample("algorithm")
    if op == "heaviest_walk":
        args[2] = sample("total")
    return Node(op, result, tuple(args), DATA.get(op))


@pytest.mark.parametrize("op", OPERATIONS)
def test_each_operation_is_printed(op):
    assert all(printing.formula(sample(op)))


@pytest.mark.parametrize("op", [op for op in OPERATIONS if sample(op).sort.endswith("*") and op != "subsets"])
def test_each_domain_has_a_known_size(op):
    check_enumerable(sample(op), (Size(2, 2),))


def test_a_report_within_a_number_is_not_pinned():
    """A count of liars may need another report for each, and a proof that the others have none."""
    lie, agent = Node("variable", "problem", data="q"), Node("variable", "agent", data="i")
    some_lie = Node("exists", "truth", (Node("reports", "problem*", (P,)), lie, Node("truth", "truth", data=True)))
    liars = Node("count", "number", (Node("where", "agent*", (Node("agents", "agent*", (P,)), agent, some_lie)),))
    many = Node("compare", "truth", (liars, Node("number", "number", data=2)), ">=")
    assert pin_bids(many) is many and universal_reports(many) == {some_lie}
    assert pin_bids(some_lie) is not some_lie and not universal_reports(some_lie)


def test_an_unknown_operation_is_taken_for_the_worst():
    number, domain = Node("novel", "number", (P,)), Node("novel", "allocation*", (P,))
    assert number.may_fail and number.may_be_infinite and not never_empty(domain)
    assert Symmetry.of(number, Size(2, 2)) == (((0,), (1,)), ((0,), (1,))) and not items_are_interchangeable(number)
    lie = Node("variable", "problem", data="q")
    some_lie = Node("exists", "truth", (Node("reports", "problem*", (P,)), lie, Node("truth", "truth", data=True)))
    around = Node("novel", "truth", (some_lie,))
    assert pin_bids(around) is around and universal_reports(around) == {some_lie}
    with pytest.raises(ClaimError, match="limit"):
        check_enumerable(domain, (Size(2, 2),))
    with pytest.raises(ClaimError, match="not a term"):
        restore(store(number))
