"""The kernel on one table of any size. Loops that are too long to run go to exact searches instead."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from typing import Any

from checker.engines.budget import Deadline, GaveUpError
from checker.kernel.evaluation import Kernel, Scope
from checker.kernel.values import INFINITY, Table, rational
from checker.language.errors import ClaimError
from checker.language.models import GOODS, Model
from checker.language.problems import Allocation
from checker.language.runs import Owners
from checker.language.specialising import in_model, specialised
from checker.language.tree import ALLOCATION, Node, repeated
from checker.notions.money import envy_freeable
from checker.notions.welfare import fpo
from checker.tables import fractional, subsidies
from checker.tables.solving import partitions
from checker.tables.table import NamedTable

OVERTIME = 1.5  # seconds
NO_CP_SAT = "a table this large takes OR-Tools, which is not installed and has no release for Python 3.15"
Notion = Callable[..., Any]
THE_ALLOCATION = Node("variable", ALLOCATION, data="a")
# An allocation that meets the body of an `exists`, or None if there is provably none. The search itself needs a judge.
RivalSearch = Callable[["Judge", Node, Scope], Owners | None]


def has_cp_sat() -> bool:
    return find_spec("ortools") is not None


@cache
def traced(notion: Notion, model: Model) -> Node:
    """Always the same tree, by which a search can know it. Raises ClaimError if it has no meaning in the model."""
    with in_model(None):
        node = notion(Allocation.around(THE_ALLOCATION)).node
    try:
        return specialised(node, model)
    except ClaimError as error:
        raise ClaimError(error.message.partition(";")[0]) from None


class Judge(Kernel):
    """It keeps the allocations and subsets that decided those loops, from which a model can learn."""

    uses_copies = False  # its solver takes the long loops

    def __init__(self, named: NamedTable, deadline: Deadline, find_rival: RivalSearch) -> None:
        self._find_rival = find_rival
        self.named, self.deadline, self.table = named, deadline, Table.of(named.rows)
        super().__init__(self.table, tick=lambda: self.deadline.tick())
        self.rivals: dict[Owners, None] = {}
        self.parts: dict[frozenset[int], None] = {}
        self._shares: dict[tuple[int, ...], int] = {}
        self._prepared: set[Node] = set()
        # These range over lotteries or payments, and have quicker ways on an additive table.
        self.fpo, self.envy_freeable = traced(fpo, named.model), traced(envy_freeable, named.model)
        self.total_subsidy = traced(subsidies.total_subsidy, named.model)

    def scope(self, owners: Owners) -> Scope:
        return {THE_ALLOCATION: self.table.assign(owners)}

    @contextmanager
    def overtime(self) -> Iterator[None]:
        """A little longer, so that an allocation that was found at the last moment is not lost."""
        usual = self.deadline
        self.deadline = Deadline(max(usual.left, OVERTIME))
        try:
            yield
        finally:
            self.deadline = usual

    def value(self, node: Node, owners: Owners) -> Any:
        if node not in self._prepared:
            self._prepared.add(node)
            self.remember |= repeated(node)
        self.memory.clear()
        return self.evaluate(node, self.scope(owners))

    def apply(self, node: Node, scope: Scope) -> Any:
        if node is self.fpo:
            return fractional.improvement(self.named, scope[THE_ALLOCATION].owners, self.tick) is None
        if node is self.envy_freeable:
            return self.apply(self.total_subsidy, scope) is not INFINITY
        if node is self.total_subsidy:
            paid = subsidies.least_subsidies(self.named, scope[THE_ALLOCATION].owners, self.tick)
            return INFINITY if isinstance(paid, subsidies.Cycle) else rational(sum(paid))
        if node.op not in ("exists", "forall", "largest") or node.args[0].op not in ("allocations", "subsets"):
            return super().apply(node, scope)
        if node.op == "exists" and node.args[0].op == "allocations":
            return self.rival(node, scope) is not None
        model = self.named.model
        if model.sign > 0 and (agent := _cutter(node)):  # a cover needs goods, and with weights the tree is another
            row = self.named.integers[self.evaluate(agent, scope)]
            if (key := tuple(sorted(row))) not in self._shares:
                self._shares[key] = partitions.maximin(row, self.table.n, self.tick)
            return rational(self._shares[key] * self.named.unit)
        if model.sign and (agent := _halver(node)):  # the most even cut is the best for chores too
            items, row = self.evaluate(node.args[0].args[0], scope), self.named.integers[self.evaluate(agent, scope)]
            part = sorted(items[k] for k in partitions.best_halves([abs(row[item]) for item in items], self.tick))
            self.parts[frozenset(part)] = None
            return self.evaluate(node.args[2], {**scope, node.args[1]: tuple(part)})
        if model != GOODS and node.op == "largest":
            best = max(self.scopes(node, scope), key=lambda inner: self.evaluate(node.args[2], inner))
            if node.args[0].op == "subsets":
                self.parts[frozenset(best[node.args[1]])] = None
            return self.evaluate(node.args[2], best)
        raise GaveUpError("it ranges over all allocations in a way that has no search")

    def rival(self, exists: Node, scope: Scope) -> Owners | None:
        """An allocation that meets the body, or None if it is proved that there is none."""
        if (found := self._find_rival(self, exists, scope)) is not None:
            if not self.evaluate(exists.args[2], {**scope, exists.args[1]: self.table.assign(found)}):
                raise GaveUpError("the kernel could not confirm the allocation that the search found")
            self.rivals[found] = None
        return found


def _cutter(node: Node) -> Node | None:
    """The agent i, if this is the largest over all allocations of the least value to i of any bundle."""
    domain, cut, worst = node.args[:3]
    if (node.op, domain.op, worst.op) != ("largest", "allocations", "smallest") or worst.args[0].op != "agents":
        return None
    value = worst.args[2]
    if value.op == "value" and value.args[2].op == "bundle" and value.args[2].args == (cut, worst.args[1]):
        return value.args[1] if not {cut, worst.args[1]} & set(value.args[1].free) else None
    return None


def _halver(node: Node) -> Node | None:
    """The agent i, if this is the largest over the subsets of the lesser of their value to i and that of the rest."""
    domain, part, lesser = node.args[:3]
    if (node.op, domain.op, lesser.op, len(lesser.args)) != ("largest", "subsets", "minimum", 2):
        return None
    one, other = lesser.args
    values = [one, *other.args]
    if other.op != "subtract" or any(value.op != "value" for value in values):
        return None
    same_agent = len({value.args[1] for value in values}) == 1 and part not in one.args[1].free
    return one.args[1] if same_agent and [x.args[2] for x in values] == [part, domain.args[0], part] else None
