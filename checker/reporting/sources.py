"""What the claims say of each source, such as a theorem, taken together."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from checker.deciding.results import Result
from checker.language.claims import Unchecked
from checker.language.scope import Size, Span

# The first verdict here that any of its own claims has decides how a source stands.
_STANDINGS = {
    "refuted": "false",
    "unknown": "not decided",
    "vacuous": "vacuous",
    "repaired": "holds, with another witness",
    "proved": "holds",
}


class Standing(NamedTuple):
    source: str
    verdict: str  # that decides it
    words: str
    details: str


def split(source: str) -> tuple[str, str]:
    """The statement, and what the claim is to it: the lower-case parts at the end, as in "Theorem 2, proof"."""
    parts = [" ".join(part.split()) for part in source.split(", ")]
    cut = len(parts)
    while cut > 1 and parts[cut - 1].islower() and parts[cut - 1][0].isalpha():
        cut -= 1
    return ", ".join(parts[:cut]), ", ".join(parts[cut:])


def standings(results: Iterable[Result], unchecked: Iterable[Unchecked] = ()) -> list[Standing]:
    """One for each source. They rest on the verdicts alone, whatever was expected."""
    verdicts = defaultdict[str, defaultdict[str, Counter[str]]](lambda: defaultdict(Counter))
    reach = defaultdict[str, list[Result]](list)
    for result in results:
        if result.claim.source:
            source, role = split(result.claim.source)
            verdicts[source][role][result.verdict] += 1
            reach[source] += [result] * (not role)
    left_out = Counter(split(each.source)[0] for each in unchecked if each.source)
    names = sorted({*verdicts, *left_out}, key=_in_order)
    return [_standing(name, verdicts[name], left_out[name], _reach(reach[name])) for name in names]


def _reach(results: list[Result]) -> str:
    """How far general proofs carry every one of a source's own claims that is about all problems."""
    general = [result for result in results if result.claim.kind in ("always", "worst_case")]
    if not general or not all(_is_for_any_items(result) for result in general):
        return ""
    is_for_all = all(Span(None, None) in result.coverage.in_general for result in general)
    return " at any size" if is_for_all else " for any number of items"


def _is_for_any_items(result: Result) -> bool:
    scope: tuple[Span | Size, ...] = result.claim.spans or result.claim.sizes
    return all(any(span.covers(Span(n, None)) for span in result.coverage.in_general) for n, _ in scope)


def _standing(source: str, roles: dict[str, Counter[str]], left_out: int, reach: str) -> Standing:
    own = roles.get("", Counter())
    verdict = next((verdict for verdict in _STANDINGS if own[verdict]), "unknown")
    words = _STANDINGS[verdict] if own else "not checked itself"
    if verdict in ("refuted", "vacuous") and own[verdict] < own.total():
        words = f"partly {words}"
    elif verdict == "proved" and left_out:
        words = "holds as far as checked"
    elif verdict == "proved":
        words += reach
    details = [_tally(own)] * bool(own) + [f"{role}: {_tally(counts)}" for role, counts in roles.items() if role]
    return Standing(source, verdict, words, "; ".join(details + [f"{left_out} not checked"] * bool(left_out)))


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in _STANDINGS if counts[verdict])


def _in_order(source: str) -> list[tuple[int, str]]:
    """Theorem 9 comes before Theorem 10."""
    return [(len(part) * (place % 2), part) for place, part in enumerate(re.split(r"([0-9]+)", source))]
