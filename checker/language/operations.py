"""Every operation of the tree, declared once, with its sorts and what the analyses may assume of it.

Each trait defaults to the worst, so an operation that nobody has thought about switches the shortcuts off.
"""

from typing import NamedTuple


class Operation(NamedTuple):
    # "arguments > result". X is any one sort, and "..." repeats the last argument any number of times, even none.
    signature: str = ""
    binds: bool = False  # its arguments are (domain, variable, body), then any outside the variable's scope
    anonymous: bool = False  # it treats all agents alike, and all items alike
    total: bool = False  # it is defined wherever its arguments are defined and finite
    inhabited: bool = False  # it is a domain that always has a member
    narrows: bool = False  # it is a domain within its first argument
    # For each argument: "+" if the result can only rise with it, "-" if only fall, "0" if neither. The last mark stands
    # for all later arguments too. True is above false, and a domain is above its parts.
    polarity: str = "0"
    stored: bool = True  # a certificate may hold it


def _plain(signature: str, polarity: str = "0") -> Operation:
    return Operation(signature, anonymous=True, total=True, polarity=polarity)


def _partial(signature: str) -> Operation:
    return Operation(signature, anonymous=True)


def _binder(signature: str, polarity: str = "0") -> Operation:
    return _plain(signature, polarity)._replace(binds=True)


_DECLARED = {
    # Constants and inputs
    "truth": _plain("> truth"),
    "number infinity eps": _plain("> number"),
    "sqrt": _plain("> number"),  # of a whole number above 1 that no square divides
    "nobody": _plain("> agent"),
    "agent": Operation("> agent"),
    "item": Operation("> item"),
    "problem": _plain("> problem"),
    "table bids": Operation("> problem", total=True, stored=False),
    "variable": _plain("> X"),
    "named": _plain("X ... > X", "+0")._replace(narrows=True),  # the later arguments, of any sort, are for show
    # Problems and allocations
    "n m": _plain("problem > number"),
    "utility": _partial("problem agent item > number"),
    "value": _partial("problem agent item* > number"),
    "weight entitlement": _partial("problem agent > number"),  # scaled to sum to 1, and as given
    "allocate": Operation("problem > allocation"),
    "valued_by": _plain("allocation problem > allocation"),
    "problem_of": _plain("allocation > problem"),
    "owner": _plain("allocation item > agent"),
    "same": _plain("X X > truth"),
    # Views of a problem. X is an agent or an item.
    "without": _partial("problem X > problem"),
    "with_weight": _partial("problem agent number > problem"),
    # Domains
    "agents": _plain("problem > agent*")._replace(inhabited=True),
    "items": _plain("problem > item*")._replace(inhabited=True),
    "listed": _plain("item ... > item*"),
    "union": _plain("item* item* > item*", "+"),
    "intersection": _plain("item* item* > item*", "+")._replace(narrows=True),
    "difference": _plain("item* item* > item*", "+-")._replace(narrows=True),
    "bundle": _partial("allocation agent > item*"),
    "allocations partial_allocations": _plain("problem > allocation*")._replace(inhabited=True),
    "subsets": _plain("X* > X**")._replace(inhabited=True),
    "where": _binder("X* X truth > X*", "+0+")._replace(narrows=True),
    "argmin argmax": _binder("X* X number > X*")._replace(narrows=True),
    # `greedy` has a problem in the place of the domain, and its body is the index of an allocation so far.
    "greedy": Operation("problem allocation number > allocation*", binds=True, total=True, inhabited=True),
    "algorithm": Operation("problem > allocation*", inhabited=True),
    # The one unknown mechanism of a claim about every mechanism.
    "mechanism": Operation("problem > allocation*", total=True, inhabited=True),
    "payment": Operation("allocation* agent > number"),  # from an `algorithm` node, in expectation
    "reports": _plain("problem > problem*"),
    "misreports": _partial("problem agent > problem*"),
    "given": Operation("problem* problem > problem*", total=True, stored=False),
    # Procedures. Their domains are sets: an allocation that comes about in two ways is one member.
    "unassigned": _plain("problem > allocation"),
    "give": _plain("allocation item agent > allocation"),  # the agent may be nobody
    "swap": _partial("allocation agent agent > allocation"),
    "only": _plain("allocation > allocation*")._replace(inhabited=True),
    "join": _plain("allocation* allocation* > allocation*", "+"),
    "choose": _binder("X* X allocation* > allocation*", "+0+"),
    # Its body is the agents whose bundles one wants. The last argument is the allocation to rotate.
    "rotations": _binder("agent* agent agent* allocation > allocation*", "00+0"),
    # From the first states, by a body that gives the next ones. `runs` has those with no next one, and their chances.
    "states": _binder("allocation* allocation allocation* > allocation*", "+0+"),
    "runs": _binder("allocation* allocation allocation* > allocation*"),
    # Of a `states` node. The later arguments are hints for a proof: each a `total` whose body is a part of `rises`.
    "ends": _plain("allocation* number ... > truth"),
    # Real unknowns of 0 or more: one for each tuple of members of up to two domains, of agents or of items.
    "reals": _plain("X* ... > reals*"),
    "real": _partial("reals X ... > number"),
    # `payments` and `paid` are these two over the agents, under the names that stored trees have.
    "payments": _plain("problem > payments*"),
    "lotteries": _plain("allocation* > lottery*"),
    "paid": _partial("payments agent > number"),
    "outcomes": _plain("lottery > allocation*")._replace(inhabited=True),
    # Order. X is an agent or an item.
    "position": Operation("X > number"),
    "pick": Operation("X number number ... > number"),
    # Logic
    "and or": _plain("truth truth ... > truth", "+"),
    "not": _plain("truth > truth", "-"),
    "implies": _plain("truth truth > truth", "-+"),
    "iff": _plain("truth truth > truth"),
    "when": _plain("truth X X > X", "0+"),
    "forall": _binder("X* X truth > truth", "-0+"),
    "exists": _binder("X* X truth > truth", "+0+"),
    # Numbers. The polarity of a comparison, a product or a quotient depends on more than its operation.
    "compare": _plain("number number > truth"),
    "add minimum maximum": _plain("number number ... > number", "+"),
    "subtract": _plain("number number > number", "+-"),
    "multiply": _plain("number number > number"),
    "divide": _partial("number number > number"),
    "power": _partial("number number > number"),
    "negate": _plain("number > number", "-"),
    "abs": _plain("number > number"),
    "floor": _plain("number > number", "+"),
    "count": _plain("X* > number", "+"),
    "total": _binder("X* X number > number", "00+"),
    "product": _binder("X* X number > number"),
    "smallest largest": _binder("X* X number number ... > number", "00+")._replace(total=False),
    # Its body is a `total` over the agents, read as the weights of the steps to each. The last argument is the start.
    "heaviest_walk": _binder("agent* agent number agent > number")._replace(total=False),
    "expected": _binder("allocation* allocation number > number")._replace(total=False),
}
OPERATIONS = {name: declared for names, declared in _DECLARED.items() for name in names.split()}
_UNKNOWN = Operation(stored=False)


def operation(name: str) -> Operation:
    return OPERATIONS.get(name, _UNKNOWN)
