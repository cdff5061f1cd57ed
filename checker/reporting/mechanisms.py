"""What is known of a claim about every mechanism, in sentences."""

from collections.abc import Iterator

from checker.deciding.results import Mechanisms, Result
from checker.findings.families import FamilyFinding
from checker.language.claims import Claim
from checker.reporting import scopes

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


def heading(claim: Claim, family: FamilyFinding) -> str:
    if claim.is_a_number:
        return f"The lower bound comes from {these_tables(family)}"
    return f"No {kind(claim)} meets it on {these_tables(family)}"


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
        if len(family.tables) > 1:
            yield "None of the tables can be dropped." if family.is_irreducible else "Fewer tables may be enough."
    for how in dict.fromkeys(each.how for each in known.possible if each.sizes and result.verdict != "vacuous"):
        listed = [size for each in known.possible if each.how == how for size in each.sizes]
        where = scopes.sizes([*result.coverage.in_general, *listed])
        does = "attains the upper bound" if claim.is_a_number else "meets it"
        yield f"A {kind(claim)} {does} for all {covered} at {where}: {_KNOWN_BY.get(how, how)}."
    if result.verdict == "unknown" and not claim.is_a_number:
        yield (
            "No family of tables without a mechanism was found. A mechanism for the tables that were tried proves "
            "nothing, as it need not extend to the others. Try `checker hunt`, or give a mechanism as witness=."
        )


def _of_the_witness(result: Result, covered: str) -> Iterator[str]:
    checks = evidence(result).witness
    if failed := failed_check(result):
        asked = asked_of_the_witness(result, failed)
        why = "it is false" if failed.verdict == "refuted" else "it was not decided"
        yield f"Notice: the author's mechanism does not count, as {why} that it {asked}."
    elif checks and result.verdict != "vacuous":
        *first, last = dict.fromkeys(asked_of_the_witness(result, each) for each in checks)
        yield (
            f"The author's mechanism was checked for all {covered} at {scopes.of_claim(result.claim)}: "
            f"it {', '.join(first)}{' and ' * bool(first)}{last}."
        )
