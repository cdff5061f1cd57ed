"""Ceilings on a worst case that general proofs give."""

import math
from collections.abc import Sequence

from checker.deciding.general_attempts import Attempts, goals, oversized
from checker.deciding.results import Result
from checker.deciding.settings import Settings
from checker.engines.optimising.bounds import Extended, Objective
from checker.engines.optimising.maxima_as_quantifiers import may_lack_members, reaching
from checker.language.claims import Claim
from checker.language.scope import Size, Span


class Ceilings:
    """One question for each value c that is tried: does some problem have more than c?"""

    def __init__(self, claim: Claim, objective: Objective, settings: Settings, given: Sequence[Result]) -> None:
        self.claim, self.objective, self.settings, self.given = claim, objective, settings, given
        self._tried: dict[Extended, Attempts] = {}
        # That a domain has members can be far harder to prove in general than the bound, and easy at each size.
        self.is_only_where_defined = may_lack_members(objective.number) and not (claim.spans or oversized(claim))

    def has_tried(self, value: Extended) -> bool:
        return value in self._tried

    def above(self, value: Extended) -> Attempts:
        if value not in self._tried:
            question = reaching(self.objective, ">", value, self.is_only_where_defined)
            self._tried[value] = Attempts(self.claim, question, self.settings, self.given)
        return self._tried[value]

    def of(self, scope: Span | Size) -> Extended:
        return min((value for value, attempts in self._tried.items() if attempts.covers(scope)), default=math.inf)

    @property
    def overall(self) -> Extended:
        return max(map(self.of, goals(self.claim)))

    def in_general(self, upper: Extended) -> tuple[Span, ...]:
        """Where this bound is proved."""
        if self.is_only_where_defined:
            return ()
        proofs = [attempts for value, attempts in self._tried.items() if value <= upper < math.inf]
        return tuple(dict.fromkeys(span for attempts in proofs for span in attempts.in_general()))

    def used(self, upper: Extended) -> list[Result]:
        return [lemma for value, attempts in self._tried.items() if value <= upper for lemma in attempts.used]
