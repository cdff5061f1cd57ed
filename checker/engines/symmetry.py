"""Which renamings leave a statement as it is, read off its whole tree."""

from checker.language.tree import Node, walk

# Each of these treats all agents alike and all items alike. An operation that is not listed is taken not to.
_BLIND = frozenset(
    [
        "variable",
        "truth",
        "number",
        "infinity",
        "nobody",
        "problem",
        "eps",
        "named",
        "n",
        "m",
        "utility",
        "value",
        "valued_by",
        "problem_of",
        "owner",
        "same",
        "agents",
        "items",
        "listed",
        "bundle",
        "allocations",
        "partial_allocations",
        "subsets",
        "where",
        "argmin",
        "argmax",
        "reports",
        "misreports",
        "and",
        "or",
        "not",
        "implies",
        "iff",
        "when",
        "exists",
        "forall",
        "compare",
        "add",
        "subtract",
        "negate",
        "multiply",
        "divide",
        "abs",
        "minimum",
        "maximum",
        "count",
        "total",
        "product",
        "smallest",
        "largest",
        "expected",
    ]
)


def items_are_interchangeable(root: Node) -> bool:
    """Whether reordering the columns of a table never changes the value. `greedy` depends on their order."""
    return all(node.op in _BLIND or node.op == "agent" for node in walk(root))


def interchangeable_agents(root: Node, agents: int) -> list[int]:
    """The agents whose rows can be reordered without changing the value: those that the statement does not name."""
    if not all(node.op in _BLIND or node.op in ("agent", "item", "greedy") for node in walk(root)):
        return []
    named = {node.data for node in walk(root) if node.op == "agent"}
    return [agent for agent in range(agents) if agent not in named]
