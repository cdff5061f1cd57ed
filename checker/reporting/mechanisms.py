"""What is known of a claim about every mechanism, in sentences."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from checker.deciding.results import Mechanisms, Result
from checker.findings.families import FamilyFinding
from checker.findings.steps import Explanation, Step
from checker.language.claims import Claim
from checker.language.printing import bundles, fill, number, sequence
from checker.language.runs import Run
from checker.language.scope import Size
from checker.records.tables import bundle_values
from checker.reporting import scopes

_MOST_LISTED = 256
_KNOWN_BY = {
    "game": "the adversary loses the game there, whatever values she shows",
    "finite": "there are finitely many tables, and it was found for all of them together",
    "table by table": "the statement is about one table at a time, and each table has an answer",
}


def kind(claim: Claim) -> str:
    """As in "deterministic online mechanism"."""
    assert claim.demand
    return f"{'randomized' if claim.demand.randomized else 'deterministic'}{' online' * claim.demand.online} mechanism"


def evidence(result: Result) -> Mechanisms:
    return result.mechanisms or Mechanisms()


def these_tables(family: FamilyFinding) -> str:
    count = len(family.tables)
    listed = "this table" if count == 1 else f"these {count:,} tables"
    return listed + (f", for {family.eps[0]} < ε < {family.eps[1]}" if family.eps else "")


def heading(result: Result, family: FamilyFinding) -> str:
    claim, lower = result.claim, result.supremum.lower if result.supremum else None
    if not claim.is_a_number:
        return f"No {kind(claim)} meets it on {these_tables(family)}"
    bound = lower if family.formula is None else family.formula
    does = "keeps it finite" if bound is None or bound == math.inf else f"stays below {number(bound).text}"
    return f"No {kind(claim)} {does} on {these_tables(family)}"


def chances(run: Run) -> list[Fraction]:
    return [Fraction(str(x)) for x in run.chances] or [Fraction(1, len(run.outcomes))] * len(run.outcomes)


def in_full(result: Result) -> Iterator[tuple[str, FamilyFinding]]:
    """The mechanism that settles a finite scope, a line for each table. Nothing where a family rules all out."""
    if result.verdict == "vacuous" or (evidence(result).family and not result.claim.is_a_number):
        return
    model, steps = result.claim.model, []
    for rows, run in (line for each in evidence(result).possible for line in each.shown):
        values = rows if model.additive else map(bundle_values, rows)
        table = sequence((sequence(map(number, row), "[", "]") for row in values), "[", "]")
        drawn = [
            bundles(tuple(tuple(o for o, owner in enumerate(owners) if owner == i) for i in range(len(rows))))
            for owners in run.outcomes
        ]
        if drawn[1:]:
            pairs = zip(drawn, map(number, chances(run)), strict=True)
            drawn = [fill("{0} with chance {1}", r"{0}\text{{ with chance }}{1}", list(pair)) for pair in pairs]
        steps.append(Step(0, ("on ", table, " it chooses ", sequence(drawn))))
    if steps:
        rows_are = "a row of values" if model.additive else "the values of all bundles"
        title = f"The mechanism, on each of the {len(steps):,} tables ({rows_are} for each agent)"
        if len(steps) > _MOST_LISTED:
            steps[_MOST_LISTED:] = [Step(0, ("(further tables are left out; the JSON has them all)",))]
        yield title, FamilyFinding((), explanation=Explanation(tuple(steps)))


def in_short(result: Result) -> str:
    """For a table of claims."""
    if family := evidence(result).family:
        return (
            f"{scopes.of_claim(result.claim)}, by {these_tables(family).replace('these ', '').replace('this', 'one')}"
        )
    if result.verdict == "refuted":
        return f"{'a' if evidence(result).possible else 'the given'} mechanism for {scopes.of_claim(result.claim)}"
    return f"a mechanism for {scopes.sizes(settled)} only" if (settled := result.coverage.proved) else "no size decided"


def asked_of_the_witness(result: Result, check: Result) -> str:
    """What must be true of the author's mechanism, after "it"."""
    if check.claim is not result.claim.of_the_witness[-1]:
        return check.claim.name
    return "has a known worst case" if result.claim.is_a_number else "meets the statement"


def failed_check(result: Result) -> Result | None:
    return next((each for each in evidence(result).witness if each.verdict not in ("proved", "vacuous")), None)


def remarks(result: Result, covered: str) -> Iterator[str]:
    """`covered` are the utilities that the verdict speaks of."""
    claim, known = result.claim, evidence(result)
    yield from _of_the_witness(result, covered)
    if family := known.family:
        if not claim.is_a_number:
            yield f"So no {kind(claim)} meets it for all {covered} at {scopes.of_claim(claim)}."
        elif family.eps and family.formula is not None and result.supremum and result.supremum.lower is not None:
            limit = number(result.supremum.lower).text
            yield f"The bound {number(family.formula).text} tends to {limit} as ε falls to {family.eps[0]}."
        if len(family.tables) > 1:
            yield "None of the tables can be dropped." if family.is_irreducible else "Fewer tables may be enough."
    for how in dict.fromkeys(each.how for each in known.possible if result.verdict != "vacuous"):
        listed = [size for each in known.possible if each.how == how for size in each.sizes]
        spans = result.coverage.in_general
        if where := scopes.sizes([*spans, *(size for size in listed if not any(x.covers(size) for x in spans))]):
            does = f"stays within {result.supremum.upper}" if result.supremum else "meets it"
            yield f"Some {kind(claim)} {does} for all {covered} at {where}: {_KNOWN_BY.get(how, how)}."


def what_was_tried(result: Result, by_reason: Mapping[str, Sequence[Size]]) -> Iterator[str]:
    """`by_reason` has the sizes that are open, by why they are."""
    if result.verdict != "unknown":
        return
    yield from (f"Not decided at {scopes.sizes(sizes)}: {reason}." for reason, sizes in by_reason.items())
    attempts: dict[tuple[str, str], list[Size]] = {}
    for size, method, reason in evidence(result).tried:
        if any(size in sizes for sizes in by_reason.values()):
            attempts.setdefault((method, reason), []).append(size)
    for (method, reason), sizes in attempts.items():
        yield f"- `{method}` was tried at {scopes.sizes(sizes)}: {reason}."
    yield (
        "A mechanism for the tables that were tried proves nothing, as it need not extend to the others. "
        "`checker hunt` looks for a family for longer, and witness= checks a mechanism of your own."
    )


def _of_the_witness(result: Result, covered: str) -> Iterator[str]:
    checks = evidence(result).witness
    if failed := failed_check(result):
        asked = asked_of_the_witness(result, failed)
        why = "it is false" if failed.verdict == "refuted" else "it was not decided"
        yield f"Notice: the author's mechanism does not count, as {why} that it {asked}."
    elif checks and result.verdict != "vacuous":
        *first, last = dict.fromkeys(asked_of_the_witness(result, each) for each in checks)
        if worst := checks[-1].supremum:
            last = f"has the worst case {'unbounded' if worst.upper == math.inf else worst.upper}"
        yield (
            f"The author's mechanism was checked for all {covered} at {scopes.of_claim(result.claim)}: "
            f"it {', '.join(first)}{' and ' * bool(first)}{last}."
        )
