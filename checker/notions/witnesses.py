"""What the author's mechanism must be on related problems, which no check over the tables in scope reaches."""

from collections.abc import Callable
from functools import cache

from checker.language.errors import mistake
from checker.language.problems import Agent, Problem
from checker.language.templates import copied
from checker.language.terms import Number, truth_node, wrap
from checker.language.tree import BINDERS, TRUTH, Node, is_of_reals, walk
from checker.notions.mechanisms import Mechanism


class Watched(Mechanism):
    """It pays nothing, but the tree shows where it was asked to."""

    def payment(self, p: Problem, i: Agent | int) -> Number:
        return self.expected(p, lambda a: 0)


def runs_on_views(statement: Node) -> bool:
    return any(node.op == "mechanism" and node.args[0].views for node in walk(statement))


def wherever_it_runs(statement: Node, witness: Mechanism, condition: Callable[[Problem], object]) -> object:
    """That the condition holds of each related problem on which the statement runs f, if f is the witness."""

    def holds(node: Node) -> Node:
        if not runs_on_views(node):
            return truth_node(True)
        op, args = node.op, node.operands
        if op == "mechanism":
            return _both(holds(args[0]), truth_node(condition(wrap(args[0]))))
        if op in ("and", "or", "implies") and len(args) > 1:
            rest = holds(Node(op, TRUTH, args[1:]) if args[2:] else args[1])
            return _both(holds(args[0]), _if(_not(args[0]) if op == "or" else args[0], rest))
        if op == "when":
            return _both(holds(args[0]), _if(args[0], holds(args[1])), _if(_not(args[0]), holds(args[2])))
        if op not in BINDERS or not runs_on_views(args[2]):
            return _both(*map(holds, args))
        if op in ("greedy", "states", "runs") or (args[0].op == "where" and is_of_reals(args[0])):
            raise mistake("a witness cannot be checked on the related problems that this statement runs f on")
        each = Node("forall", TRUTH, (*args[:2], holds(args[2])))
        each_anew = copied(each, lambda part: part if part.op == "problem" or part in each.free else None)
        return _both(holds(args[0]), each_anew, *map(holds, args[3:]))

    @cache
    def with_the_witness(node: Node) -> Node:
        args = tuple(map(with_the_witness, node.args))
        if node.op == "mechanism":
            return witness.outcomes(wrap(args[0])).node
        return node if args == node.args else node.with_args(*args)

    return wrap(with_the_witness(holds(statement)))


def _both(*parts: Node) -> Node:
    kept = tuple(part for part in parts if part.op != "truth" or not part.data)
    return Node("and", TRUTH, kept) if len(kept) > 1 else kept[0] if kept else truth_node(True)


def _if(guard: Node, then: Node) -> Node:
    return then if then.op == "truth" and then.data else Node("implies", TRUTH, (guard, then))


def _not(node: Node) -> Node:
    return Node("not", TRUTH, (node,))


def check_ignores_numbers(definition: Node, statement: Node) -> None:
    """A related problem keeps its numbers, but f must treat it like the same problem numbered from 0."""
    if not any(node.op == "mechanism" and "without" in node.args[0].views for node in walk(statement)):
        return
    for sort in sorted({node.args[1].sort for node in walk(statement) if node.op == "without"}):
        if any(_reads_a_number(node, sort) for node in walk(definition)):
            raise mistake(
                f"the witness uses the number of an {sort}, so it could tell p.without({sort}=...) from the same "
                "problem numbered from 0; use only their order, or write it as an @algorithm"
            )


def _reads_a_number(node: Node, sort: str) -> bool:
    if node.op in (sort, "allocate") or (node.op == "pick" and node.args[0].sort == sort):
        return True
    positions = [arg.op == "position" and arg.args[0].sort == sort for arg in node.operands]
    reads_the_order = node.op in ("argmin", "argmax") or (node.op == "compare" and all(positions))
    return any(positions) and not reads_the_order
