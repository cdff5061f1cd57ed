"""One result as text for a paper: its definitions and lemmas, the theorem, the proof, and how it was checked."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from checker.deciding.results import Result
from checker.findings.finding import Finding
from checker.findings.steps import Step
from checker.language import printing
from checker.language.cases import Case
from checker.language.claims import Claim
from checker.language.scope import Size, Span
from checker.language.tree import PROBLEM, walk
from checker.lean.checking import Check
from checker.reporting import mechanisms, outlines, preliminaries, scopes, wording
from checker.reporting.latex import environment, escape, running_text, without_problems, worked

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=3cm]{geometry}
% The body needs only these lines, which most papers have already.
\usepackage{amsmath,amsthm}
\theoremstyle{definition}
\newtheorem{definition}{Definition}
\newtheorem{lemma}{Lemma}
\newtheorem{theorem}{Theorem}
\newtheorem{remark}{Remark}

\begin{document}
"""
_OPENINGS = {
    "always": "In every problem",
    "sometimes": "In some problem",
    "worst_case": "Over all problems",
    "example": "",
    "no_mechanism": "No {} f is such that in every problem",
    "best_possible": "For a {} f, consider all problems",
}
_HEADINGS = {"always": "Here is a counterexample", "example": "This is the problem"}
_REPAIRED = "The problem that came with the claim does not show this; the one above was found by a search."
_STANDINGS = {
    "refuted": "The following claim is false.",
    "unknown": "The following claim was neither proved nor refuted.",
    "vacuous": "The following claim says nothing, as no problem meets its assumption.",
}


def document(result: Result, notions: Mapping[str, object], lean_file: str, checked: Check | None) -> str:
    """`checked` is what Lean said of the file of that name, and None if there is no such file."""
    lemmas = list({id(lemma.claim): lemma for lemma in _lemmas(result)}.values())
    roots = [root for each in (*lemmas, result) for root in each.claim.roots]
    parts = preliminaries.definitions(roots, result.claim.model, notions)
    for lemma in lemmas:
        parts += [_lemma(lemma), _proof(lemma, _no_witness(lemma))]
    parts += [*_theorem(result), _how_checked(result, lean_file, checked)]
    body = "\n\n".join(filter(None, parts))
    has_several = any(node.sort == PROBLEM and node.op not in ("problem", "problem_of") for node in walk(*roots))
    if not has_several:
        body = without_problems(body).replace(r"\mathrm{allocations}(v)", r"\mathcal{A}")
        body = body.replace(r"\mathrm{partial\ allocations}(v)", r"\mathcal{P}")
    notation = preliminaries.notation(result.claim.model, body, has_several)
    notation += f"\n{preliminaries.mechanism(result.claim.demand, body)}" if result.claim.demand else ""
    return f"{_PREAMBLE}\n{notation}\n\n{body}\n\n\\end{{document}}\n"


def _lemmas(result: Result) -> Iterator[Result]:
    """Each after those that it uses."""
    for lemma in result.lemmas:
        yield from _lemmas(lemma)
        yield lemma


def _title(claim: Claim) -> str:
    return escape(claim.name.replace("_", " "))


def _lemma(lemma: Result) -> str:
    """One that is not proved in all of its scope is stated only where it is."""
    claim, coverage = lemma.claim, lemma.coverage
    if lemma.verdict == "proved":
        return environment("lemma", _title(claim), _in_words_and_symbols(lemma))
    return environment("lemma", _title(claim), _statement(lemma, [*coverage.in_general, *coverage.proved]))


def _theorem(result: Result) -> Iterator[str]:
    claim = result.claim
    title = _title(claim) + escape(f"; {claim.source}" if claim.source else "")
    text = _in_words_and_symbols(result)
    if standing := _STANDINGS.get(result.verdict):
        text = f"{standing}\n\\begin{{quote}}\n{text}\n\\end{{quote}}"
    if result.verdict in ("unknown", "vacuous"):
        given = (_table("This problem is given", case, claim) for case in claim.cases if claim.kind == "example")
        yield environment("remark", title, text, *given, escape(" ".join(wording.remarks(result, brief=True))))
        return
    yield environment("theorem", title, text)
    parts = _worst_case if claim.is_a_number else _tables if result.witness else _no_witness
    yield _proof(result, (_every_mechanism if claim.demand else parts)(result))
    yield rf"\noindent {_REPAIRED}" * (result.verdict == "repaired")
    yield escape(" ".join(wording.namesake_notices(claim.roots)))


def _sizes(scope: Iterable[Size | Span]) -> str:
    return scopes.sizes(scope).replace(" with ", " and ").replace("; ", ", or ").replace("-", "–")


def _in_words_and_symbols(result: Result) -> str:
    words, formal = escape(result.claim.words), _statement(result, result.claim.spans or result.claim.sizes)
    return f"{words}\n\n\\noindent Formally, {formal[0].lower()}{formal[1:]}" if words else formal


def _statement(result: Result, scope: Iterable[Size | Span]) -> str:
    claim = result.claim
    opening = f"{_OPENINGS[claim.kind].format(claim.demand and mechanisms.kind(claim))} with {_sizes(scope)}"
    if claim.kind == "example":
        opening = "In each of the given problems" if claim.cases[1:] else "In the given problem"
        opening += f", for {eps[0]} < ε < {eps[1]}" if (eps := claim.cases[0].eps) else ""
        opening += ", where a report that is said to exist must be the given bids" * bool(claim.cases[0].bids)
    assumed = [Step(0, (opening,))]
    if claim.assumption:
        assumed = list(outlines.statement(claim.assumption, {}, (f"{opening}, in which ",)))
    *steps, last = outlines.ended(assumed, ",")
    lead = ("we have: ",) if steps else (*last.parts, " we have: " if claim.assumption else " ")
    steps += [last] * bool(steps)
    if not claim.is_a_number:
        return running_text([*steps, *outlines.ended(outlines.statement(claim.statement, {}, lead))])
    found = result.supremum.value if result.supremum else None
    value = found if claim.equals is None else claim.equals
    stated = ("sought",) if value is None else (printing.number(value),)
    subject = "the infimum, over all such f, of the supremum of " if claim.demand else "the supremum of "
    return running_text([*steps, Step(0, (*lead, subject, printing.formula(claim.statement), " is ", *stated, "."))])


def _proof(result: Result, parts: Iterable[str]) -> str:
    """Each lemma is cited by the title that it has here, and the box stands on the last line."""
    text = "\n\n\\smallskip\\noindent ".join(part.removeprefix("\\noindent ") for part in parts if part)
    for lemma in sorted((lemma.claim for lemma in result.lemmas), key=lambda claim: -len(claim.name)):
        text = text.replace(f"lemma {escape(lemma.name)}", f"lemma ``{_title(lemma)}''")
    return environment("proof", "", re.sub(r"(?=\\par\n\\endgroup\Z)", r"\\qedhere", text))


def _arguments(result: Result) -> Iterator[str]:
    for span, steps, missing in result.arguments:
        if missing:
            yield escape(f"For {_sizes([span])}, a proof was found by computer, but not put in words: {missing}.")
        else:
            yield escape(f"Take {_sizes([span])}. ") * (result.claim.spans != (span,)) + running_text(steps)


def _not_argued(result: Result, scope: Iterable[Size | Span]) -> list[Size | Span]:
    return [part for part in scope if not any(argument.span.covers(part) for argument in result.arguments)]


def _no_witness(result: Result) -> Iterator[str]:
    claim, coverage = result.claim, result.coverage
    yield from _arguments(result)
    if spans := _not_argued(result, coverage.in_general):
        yield escape(f"For {_sizes(spans)}, a general proof was found by computer.")
    if sizes := [size for size in coverage.proved if not any(span.covers(size) for span in coverage.in_general)]:
        yield escape(
            f"By computer, for {_sizes(sizes)}. Once the size is fixed, the "
            f"{'statement' if claim.kind == 'sometimes' else 'denial of the statement'} is a formula in the agents' "
            f"values. It was shown, size by size, that this formula is false for all {wording.covered(claim)}."
        )


def _tables(result: Result) -> Iterator[str]:
    claim, witness = result.claim, result.witness
    assert witness is not None
    heading = _HEADINGS.get(claim.kind, "Take this problem") + ", which meets the assumption" * bool(claim.assumption)
    if failure := witness.failure:
        yield _table("These are the problems", failure.family, claim)
        heading = f"It fails for {failure.region.replace('<=', '≤')}. At ε = {failure.at}, this is the problem"
    elif witness.eps:
        heading += f", for {witness.eps[0]} < ε < {witness.eps[1]}"
    yield worked(heading, replace(witness, model=claim.model), is_small=False)
    for case in claim.cases[1:] if claim.kind == "example" and result.verdict == "proved" else ():
        yield _table("It was evaluated in the same way on this problem", case, claim)


def _table(heading: str, case: Case, claim: Claim) -> str:
    return worked(
        heading, Finding(case.utilities, (case.bids,) if case.bids else (), model=claim.model), is_small=False
    )


def _worst_case(result: Result) -> Iterator[str]:
    claim, known = result.claim, result.supremum
    supremum = wording.supremum(result).replace(scopes.of_claim(claim), _sizes(claim.spans or claim.sizes))
    yield escape(" ".join([supremum, *result.notices]))
    if result.witness:
        yield from _tables(result)
    if known and known.upper is not None and known.upper < math.inf:
        yield from _arguments(result)
        if rest := _not_argued(result, claim.spans or claim.sizes):
            yield escape(f"That no value is above {known.upper} was proved by computer, for {_sizes(rest)}.")


def _every_mechanism(result: Result) -> Iterator[str]:
    yield escape(wording.supremum(result))
    yield from (worked(heading, finding, is_small=False) for heading, finding in wording.findings(result))
    yield from _arguments(result)
    yield escape(" ".join([*mechanisms.remarks(result, wording.covered(result.claim)), *result.notices]))


def _how_checked(result: Result, lean_file: str, checked: Check | None) -> str:
    tool, file = r"\textsf{checker}", rf"\textsf{{{escape(lean_file)}}}"
    if result.verdict in ("unknown", "vacuous"):
        return rf"\noindent This is what {tool} found."
    sentence = f"This was proved with {tool}, in exact arithmetic"
    if result.witness and not result.claim.is_a_number:
        sentence = f"This was checked with {tool}, which evaluated the statement in exact arithmetic"
        sentence += ", with a proof by the solver Z3 for its part about infinitely many cases" * result.witness.by_proof
    if checked and checked.outcome == "accepted":
        sentence += f", and Lean~4 accepted a formal proof{' for rational values' * (not result.witness)}, {file}"
        sentence += ", which relies on Lean's compiler" * checked.is_compiled
    elif checked:
        sentence += f"; the formal proof {file} has not been checked"
    return rf"{{\sloppy\noindent {sentence}.\par}}"
