"""A result in sentences, the same for every kind of report."""

from collections import Counter
from collections.abc import Iterable, Iterator

from checker.deciding.results import Finding, Result
from checker.language.claims import VERDICTS
from checker.language.scope import Size


def sizes(listed: Iterable[Size]) -> str:
    """As in "2-3 agents with 1-4 items; 4 agents with 1 item"."""
    by_agents: dict[int, list[int]] = {}
    for size in sorted(listed):
        by_agents.setdefault(size.agents, []).append(size.items)
    by_items: dict[tuple[int, ...], list[int]] = {}
    for agents, items in by_agents.items():
        by_items.setdefault(tuple(items), []).append(agents)
    return "; ".join(
        f"{_span(agents, 'agent')} with {_span(list(items), 'item')}" for items, agents in by_items.items()
    )


def _span(numbers: list[int], noun: str) -> str:
    unbroken = len(numbers) > 1 and numbers[-1] - numbers[0] == len(numbers) - 1
    text = f"{numbers[0]}-{numbers[-1]}" if unbroken else ", ".join(map(str, numbers))
    return f"{text} {noun}{'s' * (numbers != [1])}"


def expectation(result: Result) -> str:
    if not result.as_expected:
        return f" (expected {result.claim.expect})"
    return "" if result.verdict == "proved" else " (as expected)"


def findings(result: Result) -> Iterator[tuple[str, Finding]]:
    """Each table to show, under its heading."""
    claim = result.claim
    if result.rejected:
        yield "The author's witness fails", result.rejected
    if witness := result.witness:
        if claim.kind == "example":
            subject = "table with the given bids" if claim.cases[0].bids else "table"
            yield f"{'True' if result.verdict == 'proved' else 'False'} of this {subject}", witness
        elif claim.kind == "always":
            yield "A counterexample", witness
        else:
            yield "The author's witness holds" if witness.by_author else "The search found a witness", witness


def remarks(result: Result) -> Iterator[str]:
    """What the verdict covers and rests on."""
    claim, coverage = result.claim, result.coverage
    assumed = " that meet the assumption" if claim.assumption else ""
    inhabited = [size for size in coverage.proved if size not in coverage.empty]
    if result.verdict == "vacuous":
        yield f"No problem meets the assumption at {sizes(claim.sizes)}, so the claim says nothing."
    elif inhabited and claim.kind == "always":
        yield f"Holds for all real utilities{assumed} at {sizes(inhabited)}."
    elif inhabited:
        yield f"No real utilities{assumed} make it true at {sizes(inhabited)}."
    if coverage.empty and result.verdict != "vacuous":
        yield f"Notice: no problem meets the assumption at {sizes(coverage.empty)}."
    if claim.kind == "example" and len(claim.cases) > 1 and result.verdict == "proved":
        yield f"Checked for the given table at each of {', '.join(map(str, claim.sizes))} (agents × items)."
    if any(finding.by_proof for _, finding in findings(result)):
        yield "The part about every misreport is a proof by Z3; the kernel checked the rest."
    by_reason: dict[str, list[Size]] = {}
    for size, reason in coverage.open:
        by_reason.setdefault(reason, []).append(size)
    if result.witness and coverage.open:
        yield f"A smaller witness is not ruled out at {sizes(size for size, _ in coverage.open)}."
    else:
        yield from (f"Not decided at {sizes(listed)}: {reason}." for reason, listed in by_reason.items())
    yield from result.notices


def summary(results: list[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
    surprises = [result.claim.name for result in results if not result.as_expected]
    ending = f"Not as expected: {', '.join(surprises)}." if surprises else "All as expected."
    return f"{len(results)} claim{'s' * (len(results) != 1)}: {tally}. {ending}"


def printable(text: str) -> str:
    """Users' text without control characters, which could redraw a terminal or break a document."""
    return "".join(c if c.isprintable() or c == "\n" else " " if c.isspace() else ascii(c)[1:-1] for c in text)
