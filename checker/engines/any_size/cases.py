"""Taking a question apart: what is said to exist at the top gets a Skolem constant.

Sound for a question whose terms are all defined. With a fixed number of agents, one agent stands for all who can be
renamed into her, since the named allocations and items are renamed along with the problem.
"""

from functools import cache, partial

from checker.engines.analysis.branches import Branch, Pin, Rule, Split, by_alternatives, by_members, split
from checker.engines.analysis.facts import Some, as_some, conjuncts, disjuncts, negation, substituted
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.any_size.translation import MIRRORED
from checker.language.scope import Size
from checker.language.tree import AGENT, ALLOCATIONS, ITEM, ITEMS, PROBLEM, TRUTH, Node, mentions

_MOST_CASES, _LABELS, _DEEPEST = 40, 4, 80
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def cases(goal: Node, agents: int | None, by_symmetry: bool = True) -> list[Branch]:
    """Some problem meets the goal just if some problem meets one of these.

    With any number of agents, a pinned agent's number is only a label: agents with different labels are different.
    """
    takes_steps = mentions(goal, "give", "swap", "choose")
    if agents:
        symmetry = Symmetry.of(goal, Size(agents, 1)) if by_symmetry else Symmetry.none(Size(agents, 1))
    else:  # what a step changes depends on who is who, so the agents are told apart
        symmetry = Symmetry(agents=(tuple(range(_LABELS)),) if takes_steps else (), items=())
    options = partial(_options, takes_steps=takes_steps, has_labels=not agents)
    found = split(Branch(tuple(conjuncts(goal)), (), symmetry), options, _MOST_CASES)
    return [case for branch in found for case in _by_completeness(branch)]


def _by_completeness(branch: Branch) -> list[Branch]:
    """A last state is often complete, and more is known of complete allocations."""
    speaks_of_what_is_left = any(mentions(fact, "nobody") for fact in branch.facts)
    if not speaks_of_what_is_left or any(mentions(fact, "give", "swap", "rotations") for fact in branch.facts):
        return [branch]
    for position, (state, domain, _) in enumerate(branch.pins):
        if domain.op == "partial_allocations":
            item, items = Node("variable", ITEM, data="o"), Node("items", ITEMS, domain.args)
            is_left = Node("same", TRUTH, (Node("owner", AGENT, (state, item)), Node("nobody", AGENT)))
            complete = Pin(state, Node("allocations", domain.sort, domain.args), None)
            left, pins = Pin(item, items, None), (*branch.pins[:position], complete, *branch.pins[position + 1 :])
            ways = [Split("completeness", is_left, way, is_left, pin) for way, pin in enumerate((left, complete))]
            with_an_item_left = branch._replace(facts=(*branch.facts, is_left), pins=(*branch.pins, left))
            return [
                with_an_item_left._replace(splits=(*branch.splits, ways[0])),
                branch._replace(pins=pins, splits=(*branch.splits, ways[1])),
            ]
    return [branch]


def _options(fact: Node, symmetry: Symmetry, most: int, *, takes_steps: bool, has_labels: bool) -> list[Branch]:
    def noted(rule: Rule, outcomes: list[Node], ways: list[Branch]) -> list[Branch]:
        return [
            way._replace(splits=(Split(rule, fact, number, outcomes[number], *way.pins),))
            for number, way in enumerate(ways)
        ]

    if takes_steps and (plainer := _unfolded(fact)):
        return noted("unfolded", plainer, [Branch(tuple(conjuncts(each)), (), symmetry) for each in plainer])
    if some := as_some(fact):
        some = _with_ties_spelled_out(some, fact)
        is_out_of_labels = has_labels and all(len(peers) == 1 for peers in symmetry.agents)
        is_told_apart = some.variable.sort == AGENT and symmetry.agents and not is_out_of_labels
        ways = by_members(some, symmetry.representatives(AGENT) if is_told_apart else [(None, symmetry)], most)
        return noted("member", [some.condition] * len(ways), ways)
    options = partial(_options, takes_steps=takes_steps, has_labels=has_labels)
    if alternatives := _attained(fact):
        return noted("attained", alternatives, by_alternatives(alternatives, options, symmetry, most))
    if alternatives := _sides(fact):
        return noted("sides", alternatives, by_alternatives(alternatives, options, symmetry, most))
    if len(alternatives := disjuncts(fact)) > 1:
        return noted("alternatives", alternatives, by_alternatives(alternatives, options, symmetry, most))
    return []


def _with_ties_spelled_out(some: Some, fact: Node) -> Some:
    """The pinned member is among the best, so those are just the members that are as good. That spares a quantifier."""
    ties: dict[Node, Node] = {}
    domain = (fact.args[0] if fact.op == "not" else fact).args[0].bare
    while domain.op in ("where", "argmin", "argmax"):
        wider, variable, score = domain.args
        if domain.op != "where":
            ties[domain] = Node("compare", TRUTH, (score, substituted(score, variable, some.variable)), "==")
        domain = wider.bare

    @cache
    def rewritten(node: Node) -> Node:
        if node in ties:
            return Node("where", node.sort, (rewritten(node.args[0]), node.args[1], ties[node]))
        args = tuple(map(rewritten, node.args))
        return node if args == node.args else node.with_args(*args)

    return some._replace(condition=rewritten(some.condition)) if ties else some


def _unfolded(fact: Node) -> list[Node]:
    """That some member of a step or of a bundle does something, as alternatives about plainer domains."""
    denied = fact.op == "not"
    binder = fact.args[0] if denied else fact
    if binder.op != ("forall" if denied else "exists") or binder.depth > _DEEPEST:
        return []
    domain, variable, body = binder.args[0].bare, binder.args[1], binder.args[2]
    condition = negation(body) if denied else body

    def some_of(members: Node) -> Node:
        return Node("exists", TRUTH, (members, variable, condition))

    if domain.op == "only":
        return [substituted(condition, variable, domain.args[0])]
    if domain.op == "join":
        return list(map(some_of, domain.args))
    if domain.op == "choose":
        return [Node("exists", TRUTH, (*domain.args[:2], some_of(domain.args[2])))]
    if domain.op == "where" and domain.sort == ALLOCATIONS and mentions(domain.args[0], "choose", "join", "only"):
        wider, member, is_allowed = domain.args  # a step that is only sometimes allowed
        both = Node("and", TRUTH, (substituted(is_allowed, member, variable), condition))
        return [Node("exists", TRUTH, (wider, variable, both))]
    plain = _over_items(domain)
    return [] if plain is domain else [some_of(plain)]


def _over_items(domain: Node) -> Node:
    """With a bundle that it narrows written as the items that the agent owns."""
    if domain.op in ("where", "argmin", "argmax"):
        inner = _over_items(domain.args[0].bare)
        return domain if inner is domain.args[0].bare else domain.with_args(inner, *domain.args[1:])
    if domain.op != "bundle":
        return domain
    (allocation, agent), item = domain.args, Node("variable", ITEM, data="o")
    items = Node("items", domain.sort, (Node("problem_of", PROBLEM, (allocation,)),))
    return Node(
        "where", domain.sort, (items, item, Node("same", TRUTH, (Node("owner", AGENT, (allocation, item)), agent)))
    )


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
