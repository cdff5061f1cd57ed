"""Looking for a witness over a claim's sizes, smallest first, and sharing the time between the engines."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

from checker.deciding.results import Coverage, Finding
from checker.deciding.worker import Worker
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.claims import Claim
from checker.language.exact import Rows
from checker.language.scope import Size

_FIRST_PROOF, _FIRST_TEST = 2.0, 1.0  # seconds at each size, before any size gets more
_SECONDS_TO_SHRINK = 4.0


@dataclass(frozen=True)
class Settings:
    """How to decide: with which worker, which engines and how many seconds for each claim."""

    worker: Worker
    engine: str = "auto"
    timeout: float = 60
    progress: Callable[[str], None] = lambda activity: None


class Search:
    def __init__(self, question: Question, sizes: tuple[Size, ...], settings: Settings, deadline: Deadline) -> None:
        self.question, self.sizes, self.settings, self.deadline = question, sizes, settings, deadline
        self.witness: Witness | None = None
        self._absent: dict[Size, str] = {}
        self._stuck: dict[Size, str] = {}  # why Z3 last gave up
        self._tested: Counter[Size] = Counter()
        self._seed = 0

    @property
    def _open(self) -> list[Size]:
        """The undecided sizes that could still give a smaller witness."""
        end = self.sizes.index(self.witness.size) if self.witness else len(self.sizes)
        return [size for size in self.sizes[:end] if size not in self._absent]

    def run(self) -> Finding | None:
        if self.settings.engine == "hypothesis":
            self._test_until_the_end()
        else:
            self._glance_at_each_size()
            if self.witness is None:
                self._prove_at_length()
                self._test_until_the_end()
        return self._present(self.witness) if self.witness else None

    def _glance_at_each_size(self) -> None:
        """An easy witness at a large size should not wait for a hard proof at a small one."""
        spare = Deadline(self.deadline.left / 3)
        for size in self.sizes:
            if self.witness or not spare.left:
                return
            if not any(hard.within(size) for hard in self._slow()[1:]):
                self._prove(size, min(_FIRST_PROOF, spare.left))
            if size in self._open and self.settings.engine == "auto":
                self._test(size, min(_FIRST_TEST, spare.left))

    def _slow(self) -> list[Size]:
        return [size for size, reason in self._stuck.items() if reason == "out of time"]

    def _prove_at_length(self) -> None:
        for_proofs = Deadline(self.deadline.left * (0.85 if self.settings.engine == "auto" else 1))
        for size in self._open:
            if size in self._open and self._stuck.get(size, "out of time") == "out of time" and for_proofs.left:
                self._prove(size, for_proofs.left)

    def _test_until_the_end(self) -> None:
        seconds = _FIRST_TEST / 4
        # Once Z3 has given up for good at every open size, testing gets a fair try rather than all the time left.
        patience = self.deadline if self._slow() or not self._stuck else self.deadline.sooner(10 * _FIRST_TEST)
        while self.settings.engine != "z3" and not self.witness and self._open and patience.left:
            for size in self._open:
                if size in self._open:
                    self._test(size, min(seconds, patience.left))
            seconds *= 2
        for size in self._open if self.witness else ():
            if size in self._open:
                self._test(size, min(_FIRST_TEST, self.deadline.left))

    def _run(self, activity: str, task: str, *arguments: Any, seconds: float) -> Any:
        self.settings.progress(activity)
        return self.settings.worker.run(task, self.question, *arguments, seconds=seconds)

    def _prove(self, size: Size, seconds: float) -> None:
        try:
            outcome = self._run(f"proving {size}", "prove", size, seconds=seconds)
        except GaveUpError as error:
            self._stuck[size] = str(error)
            return
        self._stuck.pop(size, None)
        if isinstance(outcome, Witness):
            self.witness = outcome
        else:
            self._absent[size] = outcome

    def _test(self, size: Size, seconds: float) -> None:
        self._seed += 1
        try:
            witness, tables = self._run(f"testing {size}", "test", size, self._seed, seconds=seconds)
        except GaveUpError as error:
            if str(error) != "out of time":
                self._stuck.setdefault(size, str(error))
            return
        self._tested[size] += tables
        self.witness = witness or self.witness

    def _present(self, witness: Witness) -> Finding:
        try:
            seconds = max(1.0, min(_SECONDS_TO_SHRINK, self.deadline.left))
            finding: Finding = self._run("shrinking", "present", witness, self._open, seconds=seconds)
        except GaveUpError:
            finding = Finding(witness.utilities, witness.lies, witness.by_proof)
        self.witness = Witness(cast(Rows, finding.utilities), cast(tuple[Rows, ...], finding.lies), finding.by_proof)
        return finding

    def coverage(self) -> Coverage:
        return Coverage(
            proved=tuple(size for size in self.sizes if size in self._absent),
            empty=tuple(size for size in self.sizes if self._absent.get(size) == "empty"),
            open=tuple((size, self._why_open(size)) for size in self._open),
        )

    def _why_open(self, size: Size) -> str:
        reasons = [self._stuck[size]] if size in self._stuck else []
        if size in self._tested:
            within = " within the assumption" if self.question.assumption else ""
            reasons.append(f"no witness among {self._tested[size]:,} tables tested{within}")
        return "; ".join(reasons) or "not reached in time"


def check_defined(claim: Claim, question: Question, settings: Settings, deadline: Deadline) -> tuple[str, ...]:
    """An author's witness skips the search, but not the check that the statement is defined at its size and below."""
    if not question.goal.may_fail or not question.use_z3:
        return ()
    brief = deadline.sooner(max(2.0, deadline.left / 10))
    for size in claim.sizes[: claim.sizes.index(claim.cases[0].size) + 1]:
        try:
            settings.worker.run("check_defined", question, size, seconds=brief.left)
        except GaveUpError as error:
            return (f"Whether every term is defined on all other {size} problems was not decided: {error}.",)
    return ()
