"""Proving a question again over whole spans, with the lemmas that this replay has itself proved."""

from collections.abc import Sequence
from typing import NamedTuple

from checker.deciding import tasks
from checker.deciding.settings import Settings
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.errors import ClaimError
from checker.language.scope import Size, Span
from checker.language.tree import Node

_FIRST_TURN = 3.0  # seconds for each way to a span, before any gets more


class Fact(NamedTuple):
    """A lemma under its own assumption, and where it has been proved."""

    truth: Node
    scope: tuple[Span, ...]


def within(scope: Sequence[Span], part: Span | Size) -> bool:
    return any(span.covers(part) for span in scope)


class GeneralProofs:
    def __init__(self, question: Question, facts: Sequence[Fact], settings: Settings) -> None:
        self.question, self.facts, self.settings = question, facts, settings
        self.proved: list[Span] = []
        self._refuted: dict[Span, Witness] = {}
        self._closed: dict[Span, str] = {}  # why more time would not help

    def witness(self, span: Span, deadline: Deadline) -> Witness | None:
        """None if the span provably has none. A proof of a wider span serves, and is often the quicker one."""
        ways = list(dict.fromkeys([span, Span(span.agents, None), Span(None, span.items), Span(None, None)]))
        if self.question.model.listed_weights:  # they fix the number of agents
            ways = [way for way in ways if way.agents == span.agents]
        seconds = _FIRST_TURN
        while not within(self.proved, span):
            if span in self._refuted:
                return self._refuted[span]
            if not (hopeful := [way for way in ways if way not in self._closed]) or not deadline.left:
                raise GaveUpError(self._closed.get(span, OUT_OF_TIME))
            for way in hopeful:
                if not (within(self.proved, span) or span in self._refuted):
                    self._attempt(way, span, deadline.left if len(hopeful) == 1 else min(seconds, deadline.left))
            seconds *= 4
        return None

    def _attempt(self, way: Span, needed: Span, seconds: float) -> None:
        lemmas = [fact.truth for fact in self.facts if within(fact.scope, way)]
        try:
            witness = self.settings.run(
                "proving in general", tasks.prove_in_general, self.question, way, lemmas, seconds=seconds
            )
        except GaveUpError as error:
            if str(error) != OUT_OF_TIME:
                self._closed[way] = str(error)
        except ClaimError as error:
            if way == needed:  # in a wider span a term may well be undefined
                raise
            self._closed[way] = error.message
        else:
            if witness is None:
                self.proved.append(way)
                return
            self._closed[way] = "it has a witness"
            self._refuted |= {span: witness for span in (way, needed) if span.covers(witness.size)}
