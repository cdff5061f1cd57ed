"""A result in sentences, the same for every kind of report."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from checker.deciding.results import Result, Supremum
from checker.engines.budget import OUT_OF_TIME
from checker.findings.finding import Finding, Shown
from checker.findings.lies import lies_outside
from checker.findings.steps import Step
from checker.language.claims import VERDICTS, Claim
from checker.language.models import ANY, GOODS, Model
from checker.language.printing import number
from checker.language.scope import Size
from checker.language.tree import REALS, Node, mentions
from checker.notions.namesakes import namesakes
from checker.reporting import mechanisms, scopes
from checker.reporting.scopes import sizes as sizes

_MOST_SIZES_WITH_SHAPES, _MOST_SHAPES, _MOST_GAPS = 2, 5, 3
_OPENINGS = {
    "always": "For every problem",
    "sometimes": "For some problem",
    "worst_case": "The supremum over problems",
    "no_mechanism": "No {} f makes this true of every problem",
    "best_possible": "The least, over each {} f, of the supremum over problems",
}
UTILITIES = "non-negative real utilities"  # what claims range over by default


def _weights(model: Model) -> str:
    return "any weights" if model.weights is ANY else f"weights {', '.join(map(str, model.listed_weights))}"


def model_name(model: Model) -> str:
    """As in "non-additive chores with weights 1, 2"."""
    kind = "non-additive " * (not model.additive) + ("mixed items" if model.values == "mixed" else model.values)
    return kind + (f" with {_weights(model)}" if model.weights else "")


def utilities(model: Model) -> str:
    """What a claim in this model ranges over."""
    if model.additive:
        values = {1: UTILITIES, -1: "non-positive real utilities (chores)", 0: "real utilities of either sign"}
    else:
        kinds = {1: " that never fall as a bundle grows", -1: " that never rise as a bundle grows (chores)", 0: ""}
        values = {sign: f"real values of bundles{kind}" for sign, kind in kinds.items()}
    return values[model.sign] + (f" (with {_weights(model)})" if model.weights else "")


def utilities_of_all(results: list[Result]) -> str:
    models = {result.claim.model for result in results} or {GOODS}
    return utilities(models.pop()) if len(models) == 1 else "values in each claim's own model"


def covered(claim: Claim) -> str:
    """The utilities that a verdict on this claim speaks of."""
    joint = " and" * (not claim.model.additive and claim.model.sign != 0)
    return utilities(claim.model) + f"{joint} that meet the assumption" * bool(claim.assumption)


def in_model(claim: Claim) -> str:
    """Nothing for the default model."""
    return f" ({model_name(claim.model)})" * (claim.model != GOODS)


def expectation(result: Result) -> str:
    if not result.as_expected:
        return f" (expected {result.claim.expect})"
    return "" if result.verdict == "proved" else " (as expected)"


def findings(result: Result) -> Iterator[tuple[str, Shown]]:
    """Each table or family to show, under its heading."""
    yield from _tables(result)
    if family := mechanisms.evidence(result).family:
        yield mechanisms.heading(result, family), replace(family, model=result.claim.model)
    yield from mechanisms.in_full(result)


def _tables(result: Result) -> Iterator[tuple[str, Finding]]:
    for check in mechanisms.evidence(result).witness:
        fault = f"It is false that the author's mechanism {mechanisms.asked_of_the_witness(result, check)}"
        heading = "The worst table for the author's mechanism" if check.claim.is_a_number else fault
        if check.witness:
            yield heading + _eps(check.witness), replace(check.witness, model=check.claim.model)
    claim = result.claim
    if rejected := result.rejected:
        fault = "fails" if rejected.value is None else "falls short"
        yield f"The author's witness {fault}{_eps(rejected)}", replace(rejected, model=claim.model)
    if witness := result.witness:
        if claim.kind == "example":
            subject = "table with the given bids" if claim.cases[0].bids else "table"
            heading = f"{'True' if result.verdict == 'proved' else 'False'} of this {subject}"
        elif claim.kind == "always":
            heading = "A counterexample"
        elif claim.is_a_number:
            heading = "The author's witness" if witness.by_author else "The worst that the search found"
        else:
            heading = "The author's witness holds" if witness.by_author else "The search found a witness"
        yield heading + _eps(witness), replace(witness, model=claim.model)
    if step := result.step_that_fails:
        fault = f"breaks `{step.broken}`" if step.broken else "does not raise the potential"
        yield f"No counterexample was found, but this step {fault}", replace(step.finding, model=claim.model)


def _eps(finding: Finding) -> str:
    if finding.failure:
        return f" for {finding.failure.region}. At ε = {finding.failure.at}"
    return f", for {finding.eps[0]} < ε < {finding.eps[1]}" if finding.eps else ""


def steps(finding: Shown) -> Iterator[Step]:
    yield from finding.explanation.steps
    if isinstance(finding, Finding) and finding.formula and finding.eps and finding.value is not None:
        limit = number(finding.formula), " tends to ", number(finding.value), f" as ε falls to {finding.eps[0]}"
        yield Step(0, limit)


def arguments(result: Result) -> Iterator[tuple[str, tuple[Step, ...]]]:
    """Each general proof in words, under its heading. One that has no steps has a sentence on why."""
    for span, steps, missing in result.arguments:
        proof = f"The proof{' of the upper bound' * result.claim.is_a_number} for {sizes([span])}"
        yield proof if steps else f"{proof} was not put in words: {missing}. The verdict does not rest on that.", steps


def supremum(result: Result) -> str:
    """What is known of a worst case, in a sentence."""
    known, scope, equals = result.supremum, scopes.of_claim(result.claim), result.claim.equals
    if known is None or known.upper is None:
        return ""
    stated = ""
    if equals is not None and result.verdict == "refuted":
        stated = f" The claim says {'unbounded' if equals == math.inf else equals}."
    name = "best possible value" if result.claim.demand else "supremum"
    if known.value is None:
        ends = [f"at least {_roughly(known.lower)}"] if known.lower is not None else []
        ends += [f"at most {_roughly(known.upper)}"] if known.upper < math.inf else []
        return f"At {scope}, the {name} is {' and '.join(ends) or 'not known'}.{stated}"
    if known.value == math.inf and result.claim.demand:
        return f"Unbounded at {scope}, for every {mechanisms.kind(result.claim)}.{stated}"
    if known.value == math.inf:
        how = {True: ", and infinite on some problem", False: ", though finite on each problem", None: ""}
        return f"Unbounded at {scope}{how[known.attained]}.{stated}"
    how = {True: ", attained", False: ", not attained", None: "; whether it is attained was not decided"}
    if result.claim.demand:
        how |= {True: ", attained on finitely many tables", False: ", not attained on finitely many tables"}
    return f"At {scope}, the {name} is {known.value}{how[known.attained]}.{stated}"


def _roughly(value: Fraction | float) -> str:
    return f"{value} (about {float(value):.8g})" if len(str(value)) > 7 and -1e100 < value < 1e100 else str(value)


def remarks(result: Result, brief: bool = False) -> Iterator[str]:
    """What the verdict covers and rests on."""
    claim, coverage = result.claim, result.coverage
    inhabited = [size for size in coverage.proved if size not in coverage.empty]
    absent = sizes([*coverage.in_general, *inhabited] if claim.spans else inhabited)
    if result.verdict == "vacuous":
        yield f"There are no {covered(claim)} at {scopes.of_claim(claim)}, so the claim says nothing."
    elif claim.is_a_number:
        if known := supremum(result):
            yield from (known, f"That is over all {covered(claim)}.")
    elif absent and claim.kind == "always":
        yield f"Holds for all {covered(claim)} at {absent}."
    elif absent and not claim.demand:
        yield f"No {covered(claim)} make it true at {absent}."
    yield from mechanisms.remarks(result, covered(claim)) if claim.demand else ()
    yield from namesake_notices(claim.roots)
    yield from lies_outside(claim, result.witness)
    yield from _in_general(result)
    yield from _by_induction(result)
    if coverage.empty and result.verdict != "vacuous":
        yield f"Notice: no problem meets the assumption at {sizes(coverage.empty)}."
    if coverage.only_zero:
        where = sizes(coverage.only_zero)
        why = {1: "utilities are not negative, so ", -1: "chores are not positive, so ", 0: ""}[claim.model.sign]
        yield f"Notice: {why}only the zero table meets the assumption at {where}."
    if claim.kind == "example" and len(claim.cases) > 1 and result.verdict == "proved":
        yield f"Checked for the given table at each of {', '.join(map(str, claim.sizes))} (agents × items)."
    if any(finding.by_proof for _, finding in _tables(result)):
        every = "payment, lottery or misreport" if any(mentions(x, *REALS) for x in claim.roots) else "misreport"
        yield f"The part about every {every} is a proof by Z3; the kernel checked the rest."
    if any(finding.by_numpy for _, finding in _tables(result)):
        yield "The loops over allocations ran in numpy, in exact integers; the kernel checked the rest."
    runs = (run for _, each in _tables(result) for records in each.runs.values() for run in records.values())
    yield from {f"The outcome shown is one that was seen: {run.doubt}.": None for run in runs if run.doubt}
    by_reason: dict[str, list[Size]] = {}
    for size, reason in coverage.open:
        by_reason.setdefault(reason, []).append(size)
    if result.witness and coverage.open and not claim.is_a_number:
        yield f"A smaller witness is not ruled out at {sizes(size for size, _ in coverage.open)}."
    elif claim.demand:
        yield from mechanisms.what_was_tried(result, by_reason)
    elif claim.spans and result.verdict != "unknown":
        pass  # the sizes that were searched no longer matter
    elif brief or claim.spans:
        tables = sum(count for _, count in coverage.tested) * (not claim.is_a_number)
        where = " at other sizes" * bool(coverage.proved or result.witness)
        yield from [f"No witness among {tables:,} tables tested{where}."] * bool(tables)
        troubles = {reason.split("; ")[0] for reason in by_reason} - {OUT_OF_TIME, "not reached in time"}
        yield from sorted(f"At some sizes, {reason}." for reason in troubles if not reason.startswith("no "))[:3]
    else:
        yield from (f"Not decided at {sizes(listed)}: {reason}." for reason, listed in by_reason.items())
    yield from _shapes(result)
    yield from result.notices
    yield from how_checked(result)


def how_checked(result: Result) -> Iterator[str]:
    """Nothing, unless a certificate was written."""
    if result.still_trusted:
        shown, more = result.still_trusted[:_MOST_GAPS], len(result.still_trusted) - _MOST_GAPS
        yield f"Still trusted: {'; '.join(shown)}{f'; and {more} more, which check.py lists' * (more > 0)}."
    elif result.still_trusted is not None:
        yield f"{'What was reached' if result.verdict == 'unknown' else 'The verdict'} is checked in full by check.py."


def namesake_notices(roots: Iterable[Node]) -> Iterator[str]:
    for name in namesakes(*roots):
        yield f"Notice: `{name}` here is not the built-in notion of that name; its definition differs."


def _shapes(result: Result) -> Iterator[str]:
    if result.witness and result.witness.shape:
        yield f"It was found in this shape, before it was simplified: {result.witness.shape}."
    if result.verdict == "unknown" or result.witness:
        for size, names in result.coverage.shapes_ruled_out[-_MOST_SIZES_WITH_SHAPES:]:
            yield f"No witness at {size} has any of these shapes:"
            yield from (f"- {name}" for name in names[:_MOST_SHAPES])
            yield from [f"- {len(names) - _MOST_SHAPES:,} more, which --json lists"] * (len(names) > _MOST_SHAPES)


def _in_general(result: Result) -> Iterator[str]:
    """What general proofs add to the sizes, what they rest on, and what stood in their way."""
    claim, coverage = result.claim, result.coverage
    if (spans := scopes.endless(coverage)) and result.verdict != "vacuous":
        if claim.is_a_number and (not claim.spans or coverage.unproved):
            known = result.supremum or Supremum(None, math.inf)
            bound = known.lower if known.upper == math.inf else known.upper
            yield f"A general proof shows that no value is above {bound} at {sizes(spans)}."
        elif not (claim.spans or claim.demand):
            yield f"A general proof shows the same at {sizes(spans)}."
    settled = [size for size in coverage.proved if size not in coverage.empty]
    if result.supremum and result.verdict == "unknown" and settled and not claim.demand:
        yield f"No value is above {result.supremum.lower} at {sizes(settled)}."
    if names := [lemma.claim.name for lemma in result.lemmas if lemma.claim.model == claim.model]:
        yield f"The proof was given the lemma{'s' * (len(names) > 1)} {', '.join(names)}, proved in this run."
    for lemma, where in result.lemma_gaps:
        why = "it calls an @algorithm" if lemma.claim.has_algorithm else "this run did not prove it there"
        if lemma.claim.model != claim.model:
            why = f"it is about {model_name(lemma.claim.model)}, and this claim about {model_name(claim.model)}"
        if claim.is_a_number or not result.witness:
            yield f"Notice: the lemma {lemma.claim.name} did not count at {sizes(where)}, as {why}."
    for reason in dict.fromkeys(reason for _, reason in coverage.unproved):
        where = tuple(span for span, why in coverage.unproved if why == reason)
        yield f"No general proof at {sizes(where)}: {reason}."


def invariants(result: Result) -> list[str]:
    """The names of those that its proofs by induction needed."""
    return list(dict.fromkeys(each.name for _, proof in result.coverage.inductions for each in proof.invariants))


def _by_induction(result: Result) -> Iterator[str]:
    if (names := invariants(result)) and not result.witness:
        listed = "; ".join(f"`{name}`" for name in names)
        yield f"By induction over the steps, with the invariant{'s' * (len(names) > 1)} {listed}."
    if (step := result.step_that_fails) is None:
        return
    if not step.is_reached:
        yield "No run on this table reaches the state before. Add an invariant that rules it out to using=."
    elif step.broken:
        yield "A run on this table reaches the state before, so this is no invariant; state what holds on the way."
    else:
        yield "A run on this table reaches the state before, so the procedure needs another rises=."


def summary(results: list[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
    surprises = [result.claim.name for result in results if not result.as_expected]
    ending = f"Not as expected: {', '.join(surprises)}." if surprises else "All as expected."
    if any(result.still_trusted is not None for result in results):
        in_full = sum(result.still_trusted == () and result.verdict != "unknown" for result in results)
        tally += f"; {in_full} checked in full"
    return f"{len(results)} claim{'s' * (len(results) != 1)}: {tally}. {ending}"


def printable(text: str) -> str:
    """Users' text without control characters, which could redraw a terminal or break a document."""
    return "".join(c if c.isprintable() or c == "\n" else " " if c.isspace() else ascii(c)[1:-1] for c in text)


def quantifier(claim: Claim) -> str:
    """The words before a claim's formula."""
    if claim.kind == "example":
        subject = f"For the given table{'s' * (len(claim.cases) > 1)}{in_model(claim)}"
        return subject + (", and every ε:" if claim.cases[0].eps else ":")
    opening = _OPENINGS[claim.kind].format(claim.demand and mechanisms.kind(claim))
    return f"{opening} of {scopes.of_claim(claim)}{in_model(claim)}:"
