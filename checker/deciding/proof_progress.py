"""How far the proof at one size has got."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from checker.engines.one_size.plans import Absence, Part, Plan

_FIRST_TRY = 1.0


@dataclass
class Proof:
    """A part leaves `pending` only when it is proved, or when the parts that cover it take its place."""

    outcome: Absence | None = None  # what it will show; None until it is planned
    pending: list[Part] = field(default_factory=list)
    running: set[Part | None] = field(default_factory=set)  # None is the planning
    failed: dict[Part, str] = field(default_factory=dict)  # parts that more time would not help, and why
    tried: dict[Part, float] = field(default_factory=dict)  # the longest turn that each has had
    finished: set[str] = field(default_factory=set)  # by name, also from an earlier run
    divided: set[str] = field(default_factory=set)

    @property
    def is_complete(self) -> bool:
        return self.outcome is not None and not self.pending

    def follow(self, plan: Plan) -> None:
        self.outcome, self.pending = plan.outcome, self._unfinished(plan.parts)

    def replace(self, part: Part, finer: list[Part]) -> None:
        (self.divided if finer else self.finished).add(str(part))
        position = self.pending.index(part)
        self.pending[position : position + 1] = self._unfinished(finer)

    def _unfinished(self, parts: Iterable[Part]) -> list[Part]:
        return [part for part in parts if str(part) not in self.finished]

    @property
    def free(self) -> list[Part]:
        """Those to work on, the least tried first, so that a hard part does not hide a witness in an easy one."""
        waiting = (part for part in self.pending if part not in self.running and part not in self.failed)
        return sorted(waiting, key=lambda part: self.tried.get(part, 0))

    def turn(self, part: Part, left: float) -> float:
        """A case of a split gets all the time left, as it splits again if it is hard."""
        return left if part.rankings or self.free == [part] else min(left, _FIRST_TRY + 4 * self.tried.get(part, 0))
