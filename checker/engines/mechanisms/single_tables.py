"""A demand that relates no two tables is an ordinary question: is there a table on which every answer fails?"""

from checker.language.demands import Demand
from checker.language.templates import copied
from checker.language.tree import ALLOCATION, ALLOCATIONS, LOTTERY, NUMBER, PROBLEM, TRUTH, Node


def has_an_answer(demand: Demand) -> Node:
    """That some allocation, or some lottery, makes the statement true. It must be about one table."""
    return Node("exists", TRUTH, _over_answers(demand))


def best_answer(demand: Demand) -> Node:
    """The least number that any gives."""
    return Node("smallest", NUMBER, _over_answers(demand))


def _over_answers(demand: Demand) -> tuple[Node, Node, Node]:
    p = Node("problem", PROBLEM, model=demand.statement.model)
    answers = Node("partial_allocations" if demand.partial else "allocations", ALLOCATIONS, (p,))
    answer = Node("variable", LOTTERY if demand.randomized else ALLOCATION, data="answer")
    outcomes = Node("outcomes" if demand.randomized else "only", ALLOCATIONS, (answer,))
    if demand.randomized:
        answers = Node("lotteries", LOTTERY + "*", (answers,))

    def replacement(node: Node) -> Node | None:
        return outcomes if node.bare.op == "mechanism" else p if node.op == "problem" else None

    return answers, answer, copied(demand.statement, replacement)
