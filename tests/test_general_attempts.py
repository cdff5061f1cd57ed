"""Which spans the general engine is asked about, and in what order."""

from types import SimpleNamespace

import pytest

from checker import ANY, always
from checker.deciding.general_attempts import EVERYTHING, Attempts
from checker.engines.budget import Deadline, GaveUpError
from checker.language.scope import Span


@pytest.mark.parametrize(
    ("agents", "provable", "expected"),
    [
        (2, EVERYTHING, [Span(2, None)]),
        (3, Span(3, None), [Span(3, None)]),
        (3, EVERYTHING, [Span(3, None), EVERYTHING]),
        (3, None, [Span(3, None), EVERYTHING]),
        (4, EVERYTHING, [EVERYTHING]),
    ],
)
def test_when_all_agents_are_tried_at_once(agents, provable, expected):
    asked = []

    def run(activity, task, question, span, *rest, seconds):
        asked.append(span)
        if span != provable:
            raise GaveUpError("stuck")

    claim = always(agents=agents, items=ANY)(lambda p: p.m >= 1)
    attempts = Attempts(claim, None, SimpleNamespace(engine="auto", without=(), run=run))
    assert attempts.settle(Span(agents, None), Deadline(60)) == (provable in expected)
    assert asked == expected
