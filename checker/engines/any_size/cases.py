"""Taking a question apart: what is said to exist at the top gets a name, and an "or" there becomes cases.

Sound for a question whose terms are all defined. With a fixed number of agents, one agent stands for all who can be
renamed into her, since the named allocations and items are renamed along with the problem.
"""

from typing import NamedTuple

from checker.engines.analysis.facts import as_some, conjuncts, negation
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.any_size.translation import MIRRORED
from checker.language.tree import AGENT, TRUTH, Node

_MOST_CASES = 40
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


class Case(NamedTuple):
    facts: tuple[Node, ...]
    symmetry: Symmetry | None  # None for any number of agents
    pins: tuple[tuple[Node, Node, int | None], ...] = ()  # a variable, its domain, and its agent if she has a number


def cases(whole: Case) -> list[Case]:
    """Some problem meets the whole just if some problem meets one of these."""
    done, pending = list[Case](), [whole]
    while pending:
        case = pending.pop(0)
        for position, fact in enumerate(case.facts):
            options = _options(fact, case.symmetry)
            if options and len(done) + len(pending) + len(options) <= _MOST_CASES:
                others = case.facts[:position] + case.facts[position + 1 :]
                pending += [Case(others + facts, symmetry, case.pins + pins) for facts, symmetry, pins in options]
                break
        else:
            done.append(case)
    return done


def _options(fact: Node, symmetry: Symmetry | None) -> list[Case]:
    if some := as_some(fact):
        facts = tuple(conjuncts(some.condition))
        if symmetry is None or some.variable.sort != AGENT:
            return [Case(facts, symmetry, ((some.variable, some.domain, None),))]
        firsts = [peers[0] for peers in symmetry.agents]
        return [Case(facts, symmetry.naming(AGENT, i), ((some.variable, some.domain, i),)) for i in firsts]
    alternatives = _attained(fact) or _sides(fact) or [negation(part) for part in conjuncts(negation(fact))]
    ways = [tuple(conjuncts(alternative)) for alternative in alternatives]
    if len(ways) == 1 and not _attained(fact):
        return []
    pays = any(_options(inner, symmetry) for facts in ways for inner in facts)
    return [Case(facts, symmetry) for facts in ways] if pays else []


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
