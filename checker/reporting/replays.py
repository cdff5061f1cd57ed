"""What a replay checked. The statement is spelled out from the tree, since its name and words prove nothing."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import click

from checker.language.cases import Case
from checker.language.claims import Claim
from checker.language.printing import bundles, formula
from checker.language.rows import bundles_of, values_of, weight_of
from checker.language.scope import Size, Span
from checker.language.tree import walk
from checker.notions.namesakes import namesakes
from checker.records.certificates import Certificate, WrongError
from checker.records.replaying_proofs import Account
from checker.reporting import mechanisms, scopes, wording
from checker.reporting.documents import extended
from checker.reporting.terminal import one_line, wrapped

_COLOURS = {"confirmed": "green", "wrong": "red", "unknown": "yellow"}


def _case(case: Case) -> str:
    utilities, bids = (
        str([list(map(str, values_of(row))) for row in rows or ()]).replace("'", "")
        for rows in (case.utilities, case.bids)
    )
    weights = [str(weight) for weight in map(weight_of, case.utilities) if weight is not None]
    return (
        utilities
        + " (by bundle, in the order of bit masks)" * bool(bundles_of(case.utilities[0]))
        + f" with the weights [{', '.join(weights)}]" * bool(weights)
        + f" with the bids {bids}" * bool(case.bids)
        + (f" for {case.eps[0]} < eps < {case.eps[1]}" if case.eps else "")
    )


def _where(certificate: Certificate, only_sizes: bool = False) -> str:
    spans = () if only_sizes else certificate.in_general
    sizes = [size for size in certificate.proved if not any(span.covers(size) for span in spans)]
    return wording.sizes([*spans, *sizes])


def _using(certificate: Certificate) -> str:
    using = certificate.using
    return f", using lemma{'s' * (len(using) > 1)} {', '.join(map(str, using))}" * bool(using)


def _statement(claim: Claim) -> Iterator[str]:
    for label, root in (("assuming", claim.assumption), ("statement", claim.statement)):
        if root:
            named, spelled = formula(root).text, formula(root, expand=True).text
            yield f"{label}: {named}"
            yield from [f"that is: {spelled}"] * (named != spelled)


def _lines(certificate: Certificate, unchecked: Sequence[str], account: Account) -> Iterator[str]:
    claim = certificate.claim
    yield from wording.namesake_notices(certificate.roots)
    yield wording.quantifier(claim)
    yield from _statement(claim)
    yield from (f"given: {_case(case)}" for case in claim.cases)
    with suppress(WrongError):
        if claim.demand:
            yield f"f: a {mechanisms.kind(claim)}" + " that may leave items over" * claim.demand.partial
            cases, least = certificate.family()
            yield from (f"table {number}: {_case(case)}" for number, case in enumerate(cases, 1))
            yield from [f"their bound: {least}"] * (least is not None)
        if (witness := certificate.witness()) and witness.case not in claim.cases:
            yield f"witness: {_case(witness.case)}"
        if claim.is_a_number:
            lower, upper = (extended(certificate.bound(key)) for key in ("lower", "upper"))
            yield f"supremum: {lower}" if lower == upper else f"supremum: from {lower} to {upper}"
            yield from [f"said to equal: {extended(claim.equals)}"] * (claim.equals is not None)
    programs = [node.data for node in walk(*claim.roots) if node.op == "algorithm"]
    yield from dict.fromkeys(
        f"taken on trust: on {_case(Case(rows))}, {program.name} returns "
        + " or ".join(
            bundles(tuple(tuple(o for o, x in enumerate(owners) if x == i) for i in range(len(rows)))).text
            + (f" with chance {run.chances[k]}" if run.chances else "")
            for k, owners in enumerate(run.outcomes)
        )
        + f", and pays {', '.join(map(str, run.payments))}" * bool(run.payments)
        for program in programs
        for rows, run in program.records.items()
    )
    for position, lemma in enumerate(certificate.lemmas):
        yield f"lemma {position}, for every problem of {_where(lemma)}{_using(lemma)}:"
        yield from (f"lemma {position}, {line}" for line in _statement(lemma.claim))
    if account.still_trusted is not None:
        yield from _how(certificate, account)
    elif not (claim.is_a_number or claim.demand or programs) and (
        where := _where(certificate, "proved_in_general" in unchecked)
    ):
        yield f"no witness, by a proof of cvc5's (or a second SAT solver's), at {where}{_using(certificate)}"
    elif certificate.in_general and certificate.verdict != "vacuous" and "proved_in_general" not in unchecked:
        with suppress(WrongError):
            bound, where = extended(certificate.general_bound()), wording.sizes(certificate.in_general)
            yield f"no value above {bound}, by a proof of cvc5's, at {where}{_using(certificate)}"


def _how(certificate: Certificate, account: Account) -> Iterator[str]:
    """What the stored proof showed, and what was solved again."""
    sizes_of: dict[str, list[Size]] = {}
    for task in account.met:
        sizes_of.setdefault(task.what, []).extend([task.size] * (task.what != task.name))
    yield from (f"by the stored proof: {what}" for what in account.limits)
    for what, sizes in sizes_of.items():
        yield f"by the stored proof: {what}" + (f" at {wording.sizes(sizes)}" if sizes else "")
    yield from (f"not in the stored proof: {gap}" for gap in account.still_trusted or ())
    if solved := list(dict.fromkeys(account.solved)):
        by = "" if certificate.claim.demand else ", by cvc5 (or a second SAT solver)"
        yield f"solved again{by}: {wording.sizes(solved)}{_using(certificate)}"


def render(
    certificate: Certificate, outcome: str, reason: str, unchecked: Sequence[str] = (), account: Account | None = None
) -> str:
    claim, account = certificate.claim, account or Account()
    head = f"{one_line(claim.where.file)}: {click.style(outcome, fg=_COLOURS[outcome], bold=True)}"
    lines = [f"{head}  that {one_line(claim.name)} is {certificate.verdict}"]
    lines[0] += ", checked in full" * (outcome == "confirmed" and account.is_in_full)
    if reason:
        lines += wrapped(f"{'Wrong, because' if outcome == 'wrong' else 'Not decided:'} {reason}. It states:", 2, 2)
    stated = list(_lines(certificate, unchecked, account))
    if unchecked:
        stated.append(f"not checked: {', '.join(map(one_line, unchecked))}")
    return "\n".join([*lines, *(part for line in stated for part in wrapped(line, 2, 6)), ""])


def document(
    certificate: Certificate, outcome: str, reason: str, unchecked: Sequence[str] = (), account: Account | None = None
) -> dict[str, Any]:
    claim, account = certificate.claim, account or Account()
    stated = {"file": claim.where.file, "name": claim.name, "verdict": certificate.verdict}
    return stated | {
        "outcome": outcome,
        "reason": reason or None,
        "checked": list(_lines(certificate, unchecked, account)),
        "unchecked": list(unchecked),
        "not_built_in": namesakes(*certificate.roots),
        "checked_in_full": outcome == "confirmed" and account.is_in_full,
        "still_trusted": account.still_trusted,
        "solved_again": scopes.as_listed([Span(*x) for x in dict.fromkeys(account.solved)]),
    }
