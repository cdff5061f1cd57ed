"""What the claims say of each source, such as a theorem, taken together."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from checker.deciding.results import Result
from checker.language.claims import Unchecked
from checker.language.scope import Size, Span
from checker.reporting import scopes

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
    by_role = defaultdict[str, defaultdict[str, list[Result]]](lambda: defaultdict(list))
    for result in results:
        if result.claim.source:
            source, role = split(result.claim.source)
            by_role[source][role].append(result)
    left_out = Counter(split(each.source)[0] for each in unchecked if each.source)
    return [_standing(name, by_role[name], left_out[name]) for name in sorted({*by_role, *left_out}, key=_in_order)]


def _standing(source: str, roles: dict[str, list[Result]], left_out: int) -> Standing:
    own = roles.get("", [])
    verdict = next((verdict for verdict in _STANDINGS if any(x.verdict == verdict for x in own)), "unknown")
    deciding = [result for result in own if result.verdict == verdict]
    words = _STANDINGS[verdict] if own else "not checked itself"
    if verdict in ("refuted", "vacuous") and len(deciding) < len(own):
        words = f"partly {words}"
    if verdict == "proved" and left_out:
        words = "holds as far as checked"
    elif verdict in ("proved", "repaired"):
        words += _reach([result for result in own if _rests_on_its_sizes(result)])
    elif verdict == "refuted" and all(map(_rests_on_its_sizes, deciding)):
        words += _reach(deciding)
    details = [_tally(own)] * bool(own) + [f"{role}: {_tally(results)}" for role, results in roles.items() if role]
    return Standing(source, verdict, words, "; ".join(details + [f"{left_out} not checked"] * bool(left_out)))


def _rests_on_its_sizes(result: Result) -> bool:
    """Whether more sizes could overturn the verdict, as they cannot where one table decides it."""
    claim, is_refuted = result.claim, result.verdict == "refuted"
    if claim.is_a_number:
        lower = result.supremum.lower if result.supremum else None
        return not (is_refuted and lower is not None and claim.equals is not None and lower > claim.equals)
    if claim.kind == "example":
        return len(claim.cases) > 1 and not is_refuted
    return is_refuted == (claim.kind in ("sometimes", "no_mechanism"))


def _reach(results: list[Result]) -> str:
    """Where all these verdicts are known to hold."""
    if not results:
        return ""
    reached = {frozenset(_widest(result)) for result in results}
    if reached == {frozenset({Span(None, None)})}:
        return " at any size"
    if len(reached) == 1:
        return f" at {scopes.sizes(reached.pop())}"
    is_for_any_items = all(span.items is None for scope in reached for span in scope)
    return " for any number of items, with the agents checked" if is_for_any_items else " at the sizes checked"


def _widest(result: Result) -> list[Span | Size]:
    general, scope = result.coverage.in_general, result.claim.spans or result.claim.sizes
    spans = [span for span in general if not any(other != span and other.covers(span) for other in general)]
    return [*spans, *(size for size in scope if not any(span.covers(size) for span in spans))]


def _tally(results: list[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in _STANDINGS if counts[verdict])


def _in_order(source: str) -> list[tuple[int, str]]:
    """Theorem 9 comes before Theorem 10."""
    return [(len(part) * (place % 2), part) for place, part in enumerate(re.split(r"([0-9]+)", source))]
