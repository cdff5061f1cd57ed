"""Every notion for one allocation, and what makes each one fail."""

import csv
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.kernel.evaluation import Scope
from checker.kernel.values import plain
from checker.language.errors import ClaimError
from checker.language.runs import Owners
from checker.language.tree import AGENTS, BINDERS, NUMBER, TRUTH, Node, mentions
from checker.notions import catalog
from checker.notions.shares import maximin_share
from checker.tables import forbidden, fractional, markets, subsidies
from checker.tables.reading.cells import Cell
from checker.tables.solving.interruption import run_within_limits
from checker.tables.solving.judge import Judge, Notion, traced
from checker.tables.solving.rivals import find_rival
from checker.tables.table import NamedTable

NOTIONS = catalog.INDICES | catalog.WELFARES | catalog.PROPERTIES | catalog.WITH_REALS | catalog.MARKETS
_KEPT_FOR_SEARCHES = 0.05  # of the time


@dataclass
class Failure:
    """The agents, items or rival allocation at which a notion fails, outermost first, and the comparison that does."""

    members: list[Any] = field(default_factory=list)
    sides: tuple[Fraction, ...] = ()


@dataclass
class Measurement:
    values: dict[str, Fraction | bool | None] = field(default_factory=dict)  # None if skipped
    failures: dict[str, Failure] = field(default_factory=dict)
    shares: list[Fraction | None] = field(default_factory=list)
    subsidies: list[Fraction] | None = None  # the least that end all envy, if any do
    anyprice_shares: list[Fraction | None] = field(default_factory=list)
    prices: list[Fraction] | None = None  # of an equilibrium, if there are any
    skipped: dict[str, str] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)  # without a meaning in the model, or with forbidden pairs


def read_owners(text: str, table: NamedTable) -> Owners:
    """Each is a name, or a number from 1, or - for nobody. A name that is a number counts as the name."""
    words = [Cell.of(word, "").text for word in next(csv.reader([" ".join(text.split())], skipinitialspace=True), [])]
    if len(words) != len(table.items):
        raise ClaimError(
            f"--owners lists {len(words)} owners for {len(table.items)} items; give one for each, in order"
        )
    known: dict[str, int | None] = {"-": None} | {str(i + 1): i for i in range(len(table.agents))}
    numbered = [name for i, name in enumerate(table.agents) if name.isdigit() and name != str(i + 1)]
    if numbered and set(words) <= {*table.agents, "-"}:
        known = {"-": None}
    elif clash := [word for word in words if word in numbered and word in known]:
        raise ClaimError(f"in --owners, {clash[0]} is one agent's name and another's number; use names throughout")
    known |= {name: i for i, name in enumerate(table.agents)}
    for word, item in zip(words, table.items, strict=True):
        if word not in known:
            names = ", ".join(table.agents[:8]) + ", ..." * (len(table.agents) > 8)
            raise ClaimError(
                f"in --owners, {word[:40]!r} for {item} is no agent; use a number from 1 to {len(table.agents)}, "
                f"one of {names}, or - for nobody"
            )
    owners = tuple(known[word] for word in words)
    for o, i in enumerate(owners):
        if i is not None and table.forbids(i, o):
            raise ClaimError(f"--owners gives {table.items[o]} to {table.agents[i]}, which the table forbids")
    return owners


def tree_of(notion: Notion, table: NamedTable) -> Node:
    """Raises ClaimError if the notion has no meaning for the table."""
    if table.forbidden is not None and notion.__name__ in forbidden.UNDEFINED_NOTIONS:
        raise ClaimError(f"{notion.__name__} has no agreed meaning with forbidden pairs; give each pair a number")
    return traced(notion, table.model)


def measure(table: NamedTable, owners: Owners, seconds: float, progress: Callable[[str], None]) -> Measurement:
    result = Measurement(shares=[None] * len(table.rows), anyprice_shares=[None] * len(table.rows))
    nodes, deadline = {}, Deadline(seconds)
    for name, definition in NOTIONS.items():
        try:
            nodes[name], result.values[name] = tree_of(definition, table), None
        except ClaimError:
            result.left_out.append(name)
    judge = Judge(table, deadline, find_rival)

    def notion(name: str) -> None:
        value = judge.value(nodes[name], owners)
        if nodes[name].sort == TRUTH and not value:
            result.failures[name] = _failure(judge, nodes[name], judge.scope(owners), Failure())
        result.values[name] = Fraction(plain(value)) if nodes[name].sort == NUMBER else bool(value)

    def share(agent: int) -> None:
        result.shares[agent] = Fraction(
            plain(judge.value(traced(lambda a: maximin_share(a.problem, agent), table.model), owners))
        )

    def fpo() -> None:
        if transfers := fractional.improvement(table, owners, judge.tick):
            result.failures["fpo"] = Failure(list(transfers))
        result.values["fpo"] = not transfers

    def payments() -> None:
        if isinstance(found := subsidies.least_subsidies(table, owners, judge.tick), subsidies.Cycle):
            result.failures["envy_freeable"] = Failure(found.agents, (found.envy,))
        else:
            result.subsidies = found
        result.values["envy_freeable"] = result.subsidies is not None

    def aps() -> None:
        for i, bundle in enumerate(table.bundles(owners)):
            if (due := result.anyprice_shares[i]) is None:
                due = result.anyprice_shares[i] = markets.anyprice_share(table, i, judge.tick)
            if (has := table.worth(i, bundle)) < due:
                result.failures.setdefault("aps", Failure([i], (has, due)))
        result.values["aps"] = "aps" not in result.failures

    def prices() -> None:
        if isinstance(found := markets.equilibrium_prices(table, owners, judge.tick), markets.Conflict):
            result.failures["competitive_equilibrium"] = Failure(found.demands)
        else:
            result.prices = found
        result.values["competitive_equilibrium"] = result.prices is not None

    jobs = {"envy_freeable": payments, "fpo": fpo, "aps": aps, "competitive_equilibrium": prices}
    searches = {name: job for name, job in jobs.items() if name in nodes}
    searches |= {name: partial(notion, name) for name in nodes if name not in searches and _is_searched(nodes[name])}
    if "mms" in nodes:
        searches |= {f"the maximin share of {name}": partial(share, agent) for agent, name in enumerate(table.agents)}
    quick = sorted((name for name in nodes if name not in searches), key=lambda name: _steps(nodes[name], table))
    unfinished = dict.fromkeys([*quick, *searches], "")  # each with the reason, once it has been tried

    def attempt(name: str, job: Callable[[], None], seconds: float) -> None:
        judge.deadline = deadline.sooner(seconds)
        progress(name)
        try:
            job()
            del unfinished[name]
        except GaveUpError as error:
            unfinished[name] = str(error)

    def attempt_all() -> None:
        # An attempt that is cut short is wasted, so a notion without a search gets nearly all the time that is left.
        for name in quick:
            attempt(name, partial(notion, name), deadline.left - seconds * _KEPT_FOR_SEARCHES)
        # A search may never end. One that runs out of its part of the time gets a part of what is left over.
        for most_parts in (8, 2):
            names = [name for name in searches if name in unfinished]
            for done, name in enumerate(names):
                attempt(name, searches[name], deadline.left / min(len(names) - done, most_parts))

    limit = run_within_limits(attempt_all, seconds)
    result.skipped = {name: reason or limit or OUT_OF_TIME for name, reason in unfinished.items()}
    return result


def _is_searched(node: Node) -> bool:
    return mentions(node, "allocations", "subsets")


def _steps(node: Node, table: NamedTable) -> float:
    """Roughly how many operations the kernel takes on a term without a search."""
    if node.op not in BINDERS:
        return 1 + sum(_steps(arg, table) for arg in node.operands)
    n, m, domain = len(table.agents), len(table.items), node.args[0]
    members = n if domain.sort == AGENTS else m / n if domain.op == "bundle" else m
    return _steps(domain, table) + members * _steps(node.args[2], table)


def _failure(judge: Judge, node: Node, scope: Scope, found: Failure) -> Failure:
    """Follow a false term down through the members that make it so."""
    node = node.bare
    if node.op == "forall":
        member = judge.first(node.args[0], node.args[1], Node("not", TRUTH, node.args[2:]), scope)
        found.members.append(member)
        return _failure(judge, node.args[2], {**scope, node.args[1]: member}, found)
    if node.op == "not" and node.args[0].op == "exists" and node.args[0].args[0].op == "allocations":
        found.members.append(next(reversed(judge.rivals)))
    elif node.op == "and":
        return _failure(judge, next(arg for arg in node.args if not judge.evaluate(arg, scope)), scope, found)
    elif node.op == "compare":
        found.sides = tuple(Fraction(plain(side)) for side in judge.arguments(node, scope))
    elif node.op in ("implies", "or") and node.args[-1].op != "exists":
        return _failure(judge, node.args[-1], scope, found)
    elif node.op == "or":
        return _failure(judge, node.args[0], scope, found)
    return found
