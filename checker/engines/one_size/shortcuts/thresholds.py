"""A share as a threshold: a maximum over all cuts becomes an unknown that some cut reaches, and a minimum likewise.

Sound because the true maximum is one such unknown, so no witness is lost. It is taken only where the question can only
gain by a larger maximum, and then none is added either. If every comparison is homogeneous in a row and its
thresholds, scaling them takes one threshold to 1, -1 or 0. Each of those cases is decided, unless the signs of all
the cuts exclude it, and in each a bundle is compared with a constant.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

from checker.engines.formulas.arithmetic import Extreme, Ratio, Symbolic
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.encoder import Encoder
from checker.engines.formulas.formulas import FALSE, TRUE, UNKNOWN_SIGN, Formula, Formulas, Polynomial
from checker.engines.formulas.members import certain
from checker.engines.one_size.shortcuts.scale import is_homogeneous
from checker.kernel.evaluation import Scope
from checker.language.runs import Owners
from checker.language.tree import AGENT, ALLOCATIONS, BINDERS, ITEMS, Node, walk

_MOST_FIXED = 5  # each triples the cases
_UNORDERED = ("forall", "exists", "smallest", "largest", "total")


def is_share(node: Node) -> bool:
    """Whether it is a maximum or minimum over allocations or bundles, which has one value for each agent at most."""
    return _is_over_cuts(node) and not any(map(_is_over_cuts, walk(*node.args)))


def _is_over_cuts(node: Node) -> bool:
    if node.op not in ("largest", "smallest") or node.args[0].sort not in (ALLOCATIONS, ITEMS + "*"):
        return False
    return not node.may_fail and all(variable.sort == AGENT for variable in node.whole)


def has_nameless_parts(share: Node) -> bool:
    """Whether it cuts by allocations whose owners only tell the parts apart, so that they can be renamed."""
    domain, cut, body = share.args[0].bare, share.args[1], share.args[2]
    if domain.op not in ("allocations", "partial_allocations") or domain.on_view:
        return False
    parts = list(walk(body))
    owners = {part for part in parts if part.op == "owner" and part.args[0] is cut}
    labels = {part.args[1] for part in parts if part.op == "bundle" and part.args[0] is cut}
    labels.update(*(part.args for part in parts if part.op == "same" and owners.intersection(part.args)))
    labels = owners | {label for label in labels if label.op == "variable" and label not in share.free}

    def is_blind(part: Node) -> bool:
        if part.op in BINDERS and part.args[1] in labels:
            over = part.args[0].bare
            return part.op in _UNORDERED and over.op == "agents" and not over.on_view
        if part.op in ("bundle", "owner", "problem_of") and part.args[0] is cut:
            return part.op != "bundle" or part.args[1] in labels
        if part.op == "same" and all(arg in labels or arg.op == "nobody" for arg in part.args):
            return True
        return not any(arg is cut or arg in labels for arg in part.operands)

    return all(map(is_blind, parts))


def _partitions(agents: int, items: int, partial: bool) -> list[Owners]:
    """The allocations in which the agents get their first items in turn. Any other is one of them, renamed."""
    found: list[tuple[Owners, int]] = [((), 0)]
    for _ in range(items):
        longer = [((*owners, i), max(used, i + 1)) for owners, used in found for i in range(min(used + 1, agents))]
        found = longer + [((*owners, None), used) for owners, used in found if partial]
    return [owners for owners, _ in found]


class ThresholdEncoder(Encoder):
    def __init__(self, plain: Encoder) -> None:
        super().__init__(plain.formulas, plain.problem, plain.remember, plain.budget)
        self.known = plain.known
        self.reached: dict[int, Formula] = {}  # for each threshold, that some cut reaches it
        self.ways: dict[int, int] = {}  # 1 for a maximum, -1 for a minimum
        self.signs: dict[int, list[int]] = {}  # those that the share may have
        self._thresholds: dict[object, Symbolic] = {}
        self._is_share = cache(is_share)

    def op_largest(self, node: Node, scope: Scope) -> Any:
        if not self._is_share(node):
            return super().op_largest(node, scope)
        if (key := node.key(scope)) not in self._thresholds:
            self._thresholds[key] = self._threshold(self._share(node, scope))
        return self._thresholds[key]

    op_smallest = op_largest

    def _share(self, node: Node, scope: Scope) -> Any:
        if not has_nameless_parts(node):
            return super().op_largest(node, scope)
        domain = node.args[0].bare
        table = self.encode(domain.args[0], scope)
        cuts = map(table.assign, _partitions(table.n, table.m, domain.op == "partial_allocations"))
        return self.numbers.extreme(node.op == "largest", self.bodies(node, scope, certain(cuts)))

    def _threshold(self, share: Symbolic) -> Symbolic:
        if not isinstance(share, Extreme) or (cuts := _content(share)) is None:
            return share
        if cuts not in self._thresholds:
            unknown = self.formulas.unknown(UNKNOWN_SIGN)
            threshold = self._thresholds[cuts] = Ratio(self.formulas.variable(unknown))
            self.reached[unknown] = self.numbers.compare(">=" if share.greatest else "<=", share, threshold)
            self.ways[unknown] = 1 if share.greatest else -1
            tops = _polynomials(share)
            self.signs[unknown] = [*(x for x in (1, -1) if not all(self.formulas.sign(top, -x) for top in tops)), 0]
        return self._thresholds[cuts]

    def only_gains(self, root: Formula) -> bool:
        """Whether the formula is linear, and stays true as a maximum rises or a minimum falls."""
        if not ((atoms := Atoms(self.formulas, root)).flat and Atoms(self.formulas, *self.reached.values()).flat):
            return False
        for literal in atoms.literals:
            kind, polynomial = self.formulas.nodes[abs(literal)]
            for unknown, way in self.ways.items():
                slope = polynomial.terms.get((unknown,), 0)
                if slope and (kind == "zero" or (slope > 0) != (literal * way > 0)):
                    return False
        return True


def _content(number: Symbolic) -> object | None:
    """The same for equal shares. None unless all its options are always there, and finite."""
    if isinstance(number, Ratio):
        return number if number.infinite == FALSE else None
    options = frozenset(_content(option) if guard == TRUE else None for guard, option in number.options)
    return None if None in options else (number.greatest, options)


def _polynomials(number: Symbolic) -> set[Polynomial]:
    """It has the sign of one of them."""
    if isinstance(number, Ratio):
        return {number.top}
    return {top for _, option in number.options for top in _polynomials(option)}


def scalable(f: Formulas, root: Formula, reached: dict[int, Formula], rows: Sequence[Sequence[int]]) -> list[int]:
    """Thresholds that can be scaled independently of each other. The root is all that is asserted."""
    used = {threshold: Atoms(f, cut).unknowns for threshold, cut in reached.items()}
    table = frozenset(x for row in rows for x in row)
    for groups in (set(map(frozenset, rows)), {table}):
        if sum(map(len, groups)) != len(table):  # rows that share some of their unknowns
            continue
        found = []
        for group in groups:
            own = [threshold for threshold in reached if used[threshold] & group]
            if own and all(used[x] - {x} <= group for x in own) and is_homogeneous(f, root, group.union(own)):
                found.append(own[0])
        if found:
            return sorted(found)[:_MOST_FIXED]
    return []
