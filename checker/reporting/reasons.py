"""Why an allocation fails a notion, in the table's own names."""

from fractions import Fraction

from checker.language.runs import Owners
from checker.tables.markets import Demand
from checker.tables.measuring import Failure
from checker.tables.table import NamedTable

# i and j are the agents and o the item at which it fails. `has` and `needs` are the two sides of the comparison.
_SENTENCES = {
    "envy_free": "{i} envies {j} by {gap}: {has} against {needs}",
    "ef1": "{i} envies {j} by {gap}, more than any one item of that bundle",
    "efx": "{i} still envies {j} by {gap} without {o}",
    "efx0": "{i} still envies {j} by {gap} without {o}",
    "equitable": "{i} has {has}, and {j} has {needs}",
    "eq1": "{i} has {gap} less than {j}, more than any one item of that bundle",
    "eqx": "{i} has {has}, and {j} still has {needs} without {o}",
    "eqx0": "{i} has {has}, and {j} still has {needs} without {o}",
    "proportional": "{i} has {has}, below the share of {needs}",
    "prop1": "{i} has {has}, and no one more item reaches the share of {needs}",
    "propx": "{i} would have only {has} with {o}, below the share of {needs}",
    "mms": "{i} has {has}, below the maximin share of {needs}",
    "aps": "{i} has {has}, below the AnyPrice share of {needs}",
    "sd_envy_free": "of the items worth as much to {i} as {o} or more, {i} has {has}, and {j} has {needs}",
    "pmms": "{i} has {has}, but could secure {needs} by cutting anew with {j}",
}
_WITH_CHORES = _SENTENCES | {
    "ef1": "{i} envies {j} by {gap}, and removing no one item ends that",
    "eq1": "{i} has {gap} less than {j}, and removing no one item ends that",
    "eqx": "without {o}, {i} has {has}, and {j} has {needs}",
    "eqx0": "without {o}, {i} has {has}, and {j} has {needs}",
    "prop1": "{i} has {has}, and no one item more or less reaches the share of {needs}",
    "propx": "{i} would have only {has} {change} {o}, below the share of {needs}",
}
_PER_WEIGHT = ("envy_free", "ef1", "efx", "efx0", "equitable", "eq1", "eqx", "eqx0")


def listed(table: NamedTable, items: list[int]) -> str:
    names = table.items
    return ", ".join(names[item] for item in items) or "nothing"


def _change(old: Fraction, new: Fraction) -> str:
    return f"still {old}" if old == new else f"{new}, up from {old}"


def _no_prices(demands: list[Demand], table: NamedTable, owners: Owners) -> str:
    def shown(items: list[int]) -> str:
        return "{" + ", ".join(table.items[o] for o in items) + "}"

    verb, parts = "affords" if table.model.sign > 0 else "earns enough by", []
    for agent in sorted({demand.agent for demand in demands}):
        own = shown(table.bundles(owners)[agent])
        better = " or ".join(shown(x.items) for x in demands if x.agent == agent and not x.is_within)
        parts.append(f"{table.agents[agent]} {verb} {own}" + f" but not the better {better}" * bool(better))
    return "there are no prices at which " + "; ".join(parts)


def why(name: str, failure: Failure, table: NamedTable, owners: Owners) -> str:
    members, agents = failure.members, table.agents
    if name == "pareto_efficient":
        pairs = enumerate(zip(table.bundles(members[0]), table.bundles(owners), strict=True))
        changes = (
            f"{agents[i]} gets {listed(table, new)} ({_change(table.worth(i, old), table.worth(i, new))})"
            for i, (new, old) in pairs
            if new != old
        )
        return "it is dominated if " + "; ".join(changes)
    if name == "fpo":
        moves = (
            f"{agents[taker]} gets {'all' if part == 1 else part} of {table.items[item]}"
            + ("" if (owner := owners[item]) is None else f" from {agents[owner]}")
            for item, taker, part in members
        )
        return "it is dominated if " + "; ".join(moves)
    if name == "envy_freeable":
        cycle = " to ".join(agents[i] for i in [*members, members[0]])
        unit = " (values divided by weights)" * table.model.has("weights")
        return f"the envy from {cycle} adds up to {failure.sides[0]}{unit}, and no payments change that sum"
    if name == "competitive_equilibrium":
        return _no_prices(members, table, owners)
    if name == "responsive":
        item, owner = members[0], owners[members[0]]
        keenest = max(range(len(agents)), key=lambda i: table.rows[i][item])
        holder = "nobody" if owner is None else f"{agents[owner]}, who values it at {table.rows[owner][item]}"
        return f"{table.items[item]} goes to {holder}, while {agents[keenest]} values it at {table.rows[keenest][item]}"
    sentence, (has, needs) = (_SENTENCES if table.model.sign > 0 else _WITH_CHORES)[name], failure.sides
    sentence += " (values divided by weights)" * (table.model.has("weights") and name in _PER_WEIGHT)
    sentence += " (divided by weights)" * (table.model.has("weights") and name == "sd_envy_free")
    change = "without" if "{o}" in sentence and owners[members[-1]] == members[0] else "with"
    j, o = agents[members[1]] if "{j}" in sentence else "", table.items[members[-1]] if "{o}" in sentence else ""
    return sentence.format(i=agents[members[0]], j=j, o=o, has=has, needs=needs, gap=needs - has, change=change)
