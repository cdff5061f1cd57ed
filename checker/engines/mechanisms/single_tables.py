"""A demand that relates no two tables is an ordinary question: is there a table on which every answer fails?"""

from checker.language.demands import Demand
from checker.language.templates import copied
from checker.language.tree import ALLOCATION, ALLOCATIONS, LOTTERY, PROBLEM, TRUTH, Node


def has_an_answer(demand: Demand) -> Node:
    """That some allocation, or some lottery, makes the statement true. It must be about one table."""
    p = Node("problem", PROBLEM, model=demand.statement.model)
    answers = Node("partial_allocations" if demand.partial else "allocations", ALLOCATIONS, (p,))
    answer = Node("variable", LOTTERY if demand.randomized else ALLOCATION, data="answer")
    outcomes = Node("outcomes" if demand.randomized else "only", ALLOCATIONS, (answer,))
    if demand.randomized:
        answers = Node("lotteries", LOTTERY + "*", (answers,))

    def replacement(node: Node) -> Node | None:
        return outcomes if node.bare.op == "mechanism" else p if node.op == "problem" else None

    return Node("exists", TRUTH, (answers, answer, copied(demand.statement, replacement)))
