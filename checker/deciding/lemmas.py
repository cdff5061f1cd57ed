"""Where a claim's lemmas count: exactly where this run has proved them, whatever they were expected to be."""

from collections.abc import Iterable

from checker.deciding.results import Result
from checker.language.models import Model
from checker.language.scope import Span
from checker.language.tree import TRUTH, Node


def counts(lemma: Result, span: Span, model: Model) -> bool:
    """A Python function may answer differently next time, so nothing about one is carried over."""
    if lemma.claim.has_algorithm or lemma.claim.model != model:
        return False
    return any(Span(*proved).covers(span) for proved in (*lemma.coverage.in_general, *lemma.coverage.proved))


def fact(lemma: Result) -> Node:
    """What its proof showed of every problem: it is outside the lemma's assumption, or the statement holds."""
    claim = lemma.claim
    if claim.assumption is None:
        return claim.statement
    return Node("implies", TRUTH, (claim.assumption, claim.statement))


def gaps(lemmas: Iterable[Result], scope: Iterable[Span], model: Model) -> tuple[tuple[Result, tuple[Span, ...]], ...]:
    """Each lemma that does not count in all of the scope, and where it does not."""
    spans = list(scope)
    missing = ((lemma, tuple(span for span in spans if not counts(lemma, span, model))) for lemma in lemmas)
    return tuple((lemma, where) for lemma, where in missing if where)
