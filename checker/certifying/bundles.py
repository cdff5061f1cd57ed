"""The lemmas of arithmetic that are known in advance, where each agent only compares her own bundles."""

from collections.abc import Iterator
from itertools import combinations

from checker.certifying.check import FALSE, TRUE, Literal
from checker.certifying.clauses import Clause, Clauses
from checker.engines.one_size.shortcuts.clauses import fits
from checker.engines.one_size.shortcuts.preferences import Pair, Preferences, preferences_of
from checker.language.models import Model
from checker.language.scope import Size


def laws_of_bundles(clauses: Clauses) -> list[Clause]:
    """None, unless ties are ignored and every comparison is of that kind."""
    own, size = clauses.meaning.model, Size(*clauses.obligation.size)
    model = Model(("mixed", "goods", "chores")[own.sign], own.is_additive)
    if not clauses.has_no_ties or not fits(model, size):
        return []
    rows = dict.fromkeys(tuple(x for entry in row for (x,) in entry.top.terms) for row in clauses.meaning.table.rows)
    agents = [preferences_of(row, model) for row in rows]
    agent_of = {unknown: agent for agent in agents for unknown in agent.bundle}
    compared: dict[Literal, tuple[Preferences, Pair]] = {}
    for atom in sorted(set(map(abs, clauses.needed))):
        if polynomial := clauses.comparison(atom):
            agent = agent_of.get(max(polynomial.terms)[0])
            if not agent or not (sides := agent.sides(polynomial.terms)):
                return []
            compared[atom] = agent, sides
    above = {agent: _literals(clauses, agent) for agent in agents}
    laws = [law for agent in agents for law in agent.laws(above[agent])]
    # Where bundles have values of their own, the facts that one holds another are comparisons too.
    for atom, (agent, sides) in compared.items():
        if (literal := above[agent][sides]) != atom:
            laws += [[-atom, literal], [atom, -literal]]
    return [[x for x in law if x != FALSE] if FALSE in law else law for law in laws if TRUE not in law]


def _literals(clauses: Clauses, agent: Preferences) -> dict[Pair, Literal]:
    """Without ties, one bundle is above another just if the other is not above it."""
    unknown_of = {bundle: unknown for unknown, bundle in agent.bundle.items()}

    def unknowns(bundle: int) -> Iterator[int]:
        return iter([unknown_of[bundle]]) if bundle in unknown_of else (x for b, x in unknown_of.items() if b & bundle)

    above = {}
    for a, b in agent.pairs():
        gap = clauses.algebra.polynomial({(x,): way for bundle, way in ((a, 1), (b, -1)) for x in unknowns(bundle)})
        above[a, b] = TRUE if clauses.f.sign(gap) else clauses.atom(gap)
        above[b, a] = -above[a, b]
    return above


def tests_of_order(items: int) -> list[list[int]]:
    """For each two items, whether she values the first more."""
    return [[(o == x) - (o == y) for o in range(items)] for x, y in combinations(range(items), 2)]
