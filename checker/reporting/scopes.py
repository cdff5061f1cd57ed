"""Sizes and spans in words."""

from collections.abc import Iterable

from checker.deciding.results import Coverage
from checker.language.claims import Claim
from checker.language.scope import Size, Span


def sizes(listed: Iterable[Size | Span]) -> str:
    """As in "2-3 agents with 1-4 items; 4 agents with any number of items"."""
    by_agents: dict[int, list[int]] = {}  # 0 stands for any number
    for agents, items in sorted({(n or 0, m or 0) for n, m in listed}):
        by_agents.setdefault(agents, []).append(items)
    by_items: dict[tuple[bool, tuple[int, ...]], list[int]] = {}
    for agents, counts in by_agents.items():
        by_items.setdefault((agents == 0, tuple(counts)), []).append(agents)
    return "; ".join(
        "any numbers of agents and items"
        if rows[0] == columns[0] == 0
        else f"{_counted(rows, 'agent')} with {_counted(list(columns), 'item')}"
        for (_, columns), rows in by_items.items()
    )


def _counted(numbers: list[int], noun: str) -> str:
    if numbers[0] == 0:
        return f"any number of {noun}s"
    unbroken = len(numbers) > 1 and numbers[-1] - numbers[0] == len(numbers) - 1
    text = f"{numbers[0]}-{numbers[-1]}" if unbroken else ", ".join(map(str, numbers))
    return f"{text} {noun}{'s' * (numbers != [1])}"


def of_claim(claim: Claim) -> str:
    return sizes(claim.spans or claim.sizes)


def endless(coverage: Coverage) -> list[Span]:
    """The spans of general proofs that reach past every list of sizes."""
    return [span for span in coverage.in_general if None in span]


def as_listed(spans: Iterable[Span]) -> list[list[int | str]]:
    return [[count or "any" for count in span] for span in spans]
