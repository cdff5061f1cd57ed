"""Gathering the proof that a certificate stores. It comes after the verdict, and what it lacks is named."""

import json
import math
from dataclasses import dataclass, field
from typing import Any

from checker.certifying import parts
from checker.certifying.parts import Hints, Outline, Refusal, Stored, Task
from checker.deciding import schedules
from checker.deciding.exporting import general_proof_in_lean
from checker.deciding.results import Result
from checker.deciding.runner import run
from checker.deciding.settings import Allowance, Settings
from checker.deciding.survey import Survey
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.question import Question
from checker.language.errors import ClaimError
from checker.language.runs import Recorded
from checker.records.obligations import attempt_each
from checker.records.tables import as_text, extras
from checker.workers.failures import FaultError

# The work on one part. A longer time limit lifts it too.
_OF_THE_TIMEOUT, _TIMES_THE_VERDICT = 1 / 4, 10
_ON_A_DETAIL = 1 / 30  # of the timeout, where the part cannot make the verdict checked in full


@dataclass
class StoredProof:
    document: dict[str, Any] = field(default_factory=lambda: {"format": 1, "parts": {}})
    files: dict[str, bytes] = field(default_factory=dict)
    lean: str = ""
    still_trusted: list[str] = field(default_factory=list)


def stored_proof(result: Result, document: dict[str, Any], stem: str, lean: str, settings: Settings) -> StoredProof:
    """`lean` names the file for a general proof, if one may be written. Raises FaultError if check.py disagrees."""
    with settings.crew.seat():
        return _Gathering(result, stem, settings).run(document, lean)


class _Gathering:
    def __init__(self, result: Result, stem: str, settings: Settings) -> None:
        self.result, self.claim, self.stem, self.settings = result, result.claim, stem, settings
        self.deadline, self.proof = Deadline(settings.timeout), StoredProof()
        self.found: dict[str, Stored] = {}
        self.lacks: dict[str, str] = {}
        self.programs: dict[str, Recorded] = {}
        self.work = _OF_THE_TIMEOUT * settings.timeout + _TIMES_THE_VERDICT * sum(settings.spent)
        self.has_a_gap = False

    def run(self, document: dict[str, Any], lean: str) -> StoredProof:
        proof = self.proof
        is_general = self.result.coverage.in_general and not (self.result.witness or self.claim.demand)
        if is_general and self.result.verdict != "unknown":
            self._write_lean(lean)
        if self.claim.has_algorithm:
            from checker.certifying.algorithms import programs_in, source_of

            self.programs = programs_in(*self.claim.roots)
            proof.document["sources"] = {name: text for name, x in self.programs.items() if (text := source_of(x))}
        self.text = json.dumps(document | {"proof": proof.document})
        try:
            allowance = Allowance(self.settings, self.deadline.with_overtime())
            outline: Outline = self._ask(allowance, "certifying", parts.outline, self.text)
        except GaveUpError as error:
            self.lacks["the whole verdict"] = str(error)
            proof.still_trusted = [f"the whole verdict ({error})"]
        else:
            self.tasks = outline.tasks
            self.lacks |= attempt_each(self.tasks, self._attempt, self.settings.crew, self.deadline)
            self._collect(outline)
        proof.document |= {"lacks": self.lacks} if self.lacks else {}
        return proof

    def _collect(self, outline: Outline) -> None:
        """In the order of the obligations, whichever finished first."""
        self.proof.still_trusted = outline.gaps(self.lacks)
        for task in self.tasks:
            if task.name not in self.lacks:
                part, packed = self.found[task.name]
                self.proof.document["parts"] |= {task.name: part} if part else {}
                self.proof.files |= {part["file"]: packed} if packed else {}

    def _write_lean(self, name: str) -> None:
        work = math.inf if self.claim.spans else self.work
        try:
            if not name:
                raise GaveUpError("another file has its name")
            allowance = Allowance(self.settings, self.deadline.sooner(self.deadline.left / 2), work)
            self.proof.lean = general_proof_in_lean(self.result, allowance)
            self.proof.document["lean"] = name
        except (GaveUpError, ClaimError) as error:
            self.lacks["a Lean file"] = str(error)

    def _ask(self, allowance: Allowance, activity: str, task: Any, *arguments: Any) -> Any:
        if not isinstance(answer := allowance.run(activity, parts.refusing, task, arguments), Refusal):
            return answer
        if answer.is_wrong:
            found = f"{self.claim.name} was found {self.result.verdict}"
            raise FaultError(f"{found}, but check.py calls its certificate wrong ({activity}: {answer.reason})")
        raise GaveUpError(f"check.py cannot read it: {answer.reason}")

    def _attempt(self, task: Task, deadline: Deadline) -> None:
        work = self.work if task.is_needed and not self.has_a_gap else _ON_A_DETAIL * self.settings.timeout
        file, allowance = f"{self.stem}.{self.tasks.index(task) + 1}.proof.gz", Allowance(self.settings, deadline)
        try:
            arguments = self.text, task.name, Hints(self._chosen(task, deadline), self.programs), file, work
            self.found[task.name] = self._ask(allowance, f"certifying that {task.name}", parts.find_part, *arguments)
        except GaveUpError:
            self.has_a_gap |= task.is_needed
            raise

    def _chosen(self, task: Task, deadline: Deadline) -> dict[str, Any] | None:
        if task.may_choose == "eps":
            for finding in (self.result.rejected, self.result.witness):
                if finding and finding.failure:
                    return {"eps": str(finding.failure.at)}
            raise GaveUpError("no eps is known at which it fails")
        if task.may_choose == "table":
            assert self.claim.assumption is not None
            survey = Survey(Question(self.claim.assumption), [task.size], self.settings)
            run(schedules.PROOFS, survey, deadline)
            if survey.witness is None:
                raise GaveUpError("no such table of fractions was found")
            rows = survey.witness.utilities
            return {"table": {"utilities": as_text(rows), **extras(rows, self.claim.model)}}
        return None
