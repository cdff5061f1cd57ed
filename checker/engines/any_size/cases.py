"""Taking a question apart: what is said to exist at the top gets a Skolem constant.

Sound for a question whose terms are all defined. With a fixed number of agents, one agent stands for all who can be
renamed into her, since the named allocations and items are renamed along with the problem.
"""

from checker.engines.analysis.branches import Branch, by_alternatives, by_members, split
from checker.engines.analysis.facts import as_some, conjuncts, disjuncts, negation
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.any_size.translation import MIRRORED
from checker.language.scope import Size
from checker.language.tree import AGENT, TRUTH, Node

_MOST_CASES = 40
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def cases(goal: Node, agents: int | None) -> list[Branch]:
    """Some problem meets the goal just if some problem meets one of these."""
    symmetry = Symmetry.of(goal, Size(agents, 1)) if agents else Symmetry(agents=(), items=())
    return split(Branch(tuple(conjuncts(goal)), (), symmetry), _options, _MOST_CASES)


def _options(fact: Node, symmetry: Symmetry, most: int) -> list[Branch]:
    if some := as_some(fact):
        if some.variable.sort == AGENT and symmetry.agents:
            return by_members(some, symmetry.representatives(AGENT), most)
        return by_members(some, [(None, symmetry)], most)
    if alternatives := _attained(fact) or _sides(fact):
        return by_alternatives(alternatives, _options, symmetry, most)
    alternatives = disjuncts(fact)
    return by_alternatives(alternatives, _options, symmetry, most) if len(alternatives) > 1 else []


def _sides(fact: Node) -> list[Node]:
    if fact.op != "not" or fact.args[0].op != "iff":
        return []
    left, right = fact.args[0].args
    return [Node("and", TRUTH, (one, negation(other))) for one, other in ((left, right), (right, left))]


def _attained(fact: Node) -> list[Node]:
    """A greatest value is large just if some member's is, or there is none and the default is."""
    compared = fact.args[0] if fact.op == "not" else fact
    if compared.op != "compare" or compared.data not in _OPPOSITE:
        return []
    relation = _OPPOSITE[compared.data] if fact.op == "not" else compared.data
    for (extreme, bound), sign in ((compared.args, relation), (compared.args[::-1], MIRRORED[relation])):
        if extreme.bare.op == ("largest" if ">" in sign else "smallest"):
            domain, variable, body, *default = extreme.bare.args
            reaches = [Node("compare", TRUTH, (value, bound), sign) for value in (body, *default)]
            empty = Node("forall", TRUTH, (domain, variable, Node("truth", TRUTH, data=False)))
            by_default = [Node("and", TRUTH, (each, empty)) for each in reaches[1:]]
            return [Node("exists", TRUTH, (domain, variable, reaches[0])), *by_default]
    return []
