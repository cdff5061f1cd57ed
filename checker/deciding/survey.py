"""What is known of a question at each size, and the steps that add to it. A search or a hunt chooses the steps."""

from collections import Counter
from dataclasses import replace
from itertools import count
from typing import Any, cast

from checker.deciding.results import Coverage, Finding
from checker.deciding.settings import Settings
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.exact import Rows
from checker.language.scope import Size

_SECONDS_TO_SHRINK, _SECONDS_TO_CONFIRM = 4.0, 20.0


class Survey:
    def __init__(self, question: Question, sizes: tuple[Size, ...], settings: Settings) -> None:
        self.question, self.sizes, self.settings = question, sizes, settings
        self.witness: Witness | None = None
        self.absent: dict[Size, str] = {}  # "proved" or "empty"
        self.stuck: dict[Size, str] = {}  # why Z3 last gave up
        self.tested: Counter[Size] = Counter()
        self.cursors: dict[Size, tuple[int, int]] = {}
        self._seeds = count(1_000_003 * abs(settings.seed) + 1)

    @property
    def open(self) -> list[Size]:
        """The undecided sizes that could still give a smaller witness."""
        end = self.sizes.index(self.witness.size) if self.witness else len(self.sizes)
        return [size for size in self.sizes[:end] if size not in self.absent]

    def hopeful(self, size: Size) -> bool:
        """Whether more time might let Z3 decide it."""
        return size in self.open and self.stuck.get(size, OUT_OF_TIME) == OUT_OF_TIME

    def _run(self, activity: str, task: str, *arguments: Any, seconds: float) -> Any:
        self.settings.progress(activity)
        return self.settings.worker.run(task, self.question, *arguments, seconds=seconds)

    def offer(self, witness: Witness | None) -> None:
        if witness and witness.size in self.open:
            self.witness = witness

    def prove(self, size: Size, seconds: float) -> None:
        try:
            outcome = self._run(f"proving {size}", "prove", size, seconds=seconds)
        except GaveUpError as error:
            self.stuck[size] = str(error)
            return
        self.stuck.pop(size, None)
        if isinstance(outcome, Witness):
            self.offer(outcome)
        else:
            self.absent[size] = outcome

    def test(self, size: Size, seconds: float) -> None:
        self._try(f"testing {size}", "test", size, seconds=seconds)

    def scan(self, size: Size, seconds: float) -> None:
        if rest := self._try(f"scanning {size}", "scan", size, self.cursors.get(size, (1, 0)), seconds=seconds):
            self.cursors[size] = rest[0]

    def _try(self, activity: str, task: str, size: Size, *arguments: Any, seconds: float) -> list[Any]:
        try:
            witness, tables, *rest = self._run(activity, task, size, *arguments, next(self._seeds), seconds=seconds)
        except GaveUpError as error:
            if str(error) != OUT_OF_TIME:
                self.stuck.setdefault(size, str(error))
            return []
        self.tested[size] += tables
        self.offer(witness)
        return list(rest)

    def finding(self, deadline: Deadline) -> Finding | None:
        """The witness, shrunk and explained."""
        if (witness := self.witness) is None:
            return None
        try:
            seconds = max(1.0, min(_SECONDS_TO_SHRINK, deadline.left))
            finding: Finding = self._run("shrinking", "present", witness, self.open, seconds=seconds)
        except GaveUpError:
            finding = Finding(witness.utilities, witness.lies, witness.by_proof, by_numpy=witness.by_numpy)
        self.witness = Witness(cast(Rows, finding.utilities), cast(tuple[Rows, ...], finding.lies), finding.by_proof)
        if not finding.by_numpy:
            return finding
        try:
            seconds = max(_SECONDS_TO_SHRINK, min(_SECONDS_TO_CONFIRM, deadline.left))
            if self._run("confirming", "confirm", self.witness, seconds=seconds):
                return replace(finding, by_numpy=False)
        except GaveUpError:
            return finding  # it says that numpy did the long loops
        self.stuck[finding.size], self.witness = "the kernel could not confirm the table that numpy found", None
        return None

    def coverage(self) -> Coverage:
        return Coverage(
            proved=tuple(size for size in self.sizes if size in self.absent),
            empty=tuple(size for size in self.sizes if self.absent.get(size) == "empty"),
            open=tuple((size, self._why_open(size)) for size in self.open),
            tested=tuple((size, self.tested[size]) for size in self.open if self.tested[size]),
        )

    def _why_open(self, size: Size) -> str:
        reasons = [self.stuck[size]] if size in self.stuck else []
        if self.tested[size]:
            within = " within the assumption" if self.question.assumption else ""
            reasons.append(f"no witness among {self.tested[size]:,} tables tested{within}")
        return "; ".join(reasons) or "not reached in time"
