"""What a user can ask for, as aims that every search can take."""

from fractions import Fraction
from math import gcd, lcm
from typing import Any

from checker.language.binders import largest, maximum, minimum, product, total
from checker.language.errors import ClaimError
from checker.language.limits import MAX_EXPONENT
from checker.language.problems import Allocation
from checker.notions import indices, rules, welfare
from checker.notions.bundles import for_goods
from checker.tables.solving.judge import Notion
from checker.tables.solving.optimum import Aim
from checker.tables.subsidies import total_subsidy
from checker.tables.table import NamedTable

_MOST_SORTED = 20  # agents


def weighted_nash(a: Allocation, scale: Fraction) -> Any:
    """The product of the utilities, each to the power of its agent's weight. The scale makes those powers whole."""
    p = a.problem
    return for_goods(p, "weighted_nash", product(p.agents, lambda i: a.value(i) ** (p.entitlement(i) * scale)))


def aims_for(notion: Notion, sign: int, table: NamedTable, one_each: bool) -> list[Aim]:
    n, m = len(table.agents), len(table.items)
    if notion is rules.leximin:
        return [Aim(welfare.egalitarian, -1), *(Aim(_lowest(rank, n), -1) for rank in range(2, n + 1))]
    if notion is total_subsidy:
        return [Aim(total_subsidy, 1, Fraction(0))]
    if notion is weighted_nash:
        notion = _with_whole_powers(table.weights) if table.model.weights else welfare.nash
    return [Aim(notion, sign, _limit(notion, sign, table, one_each and m > n))]


def _with_whole_powers(weights: list[Fraction]) -> Notion:
    scale = Fraction(lcm(*(w.denominator for w in weights)), gcd(*(w.numerator for w in weights)))
    if (degree := sum(weights) * scale) > MAX_EXPONENT:
        raise ClaimError(
            f"as whole numbers the weights add up to {degree}, beyond weighted_nash's limit of {MAX_EXPONENT:,}; "
            "round them"
        )
    return _named("weighted_nash", lambda a: weighted_nash(a, scale))


def _lowest(rank: int, agents: int) -> Notion:
    def utility(a: Allocation) -> Any:
        """CP-SAT is quicker on a sorting network, but that grows with the square of the agents."""
        if agents > _MOST_SORTED:
            return _sum_of_lowest(a, rank) - _sum_of_lowest(a, rank - 1)
        values: list[Any] = [a.value(i) for i in range(agents)]
        for low in range(rank):
            for k in range(low + 1, agents):
                values[low], values[k] = minimum(values[low], values[k]), maximum(values[low], values[k])
        return values[rank - 1]

    ending = {1: "st", 2: "nd", 3: "rd"}.get(0 if rank % 100 in (11, 12, 13) else rank % 10, "th")
    return _named(f"{rank}{ending} lowest utility", utility)


def _sum_of_lowest(a: Allocation, k: int) -> Any:
    """The greatest k t less all shortfalls below t, which the kth lowest utility reaches (Ogryczak and Tamir, 2003)."""
    agents = a.problem.agents
    return largest(agents, lambda i: k * a.value(i) - total(agents, lambda j: maximum(a.value(i) - a.value(j), 0)))


def _named(name: str, notion: Notion) -> Notion:
    notion.__name__ = name
    return notion


def _limit(notion: Notion, sign: int, table: NamedTable, leaves_items: bool) -> Fraction | None:
    """Each item adds its part to the utilitarian sum. With goods no notion is below 0, nor Atkinson's above 1."""
    if notion is welfare.utilitarian:
        nobody = [[Fraction(0)] * len(table.items)] * leaves_items
        columns = ([x for x in column if x != table.forbidden] for column in zip(*table.rows, *nobody, strict=True))
        return Fraction(sum(min(column, default=0) if sign > 0 else max(column, default=0) for column in columns))
    if table.model.sign < 1:
        return None
    return Fraction(0) if sign > 0 else Fraction(1) if notion is indices.atkinson else None
