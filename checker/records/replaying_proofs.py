"""Checking a certificate's stored proof with check.py's functions, and what that leaves to solve again."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from checker.certifying import parts
from checker.certifying.parts import Outline, Refusal, Task
from checker.deciding.settings import Allowance, Settings
from checker.engines.budget import Deadline, GaveUpError
from checker.language.errors import ClaimError
from checker.language.scope import Size, Span
from checker.records.certificates import Certificate, WrongError
from checker.records.obligations import attempt_each


@dataclass
class Account:
    """How a replay went about it."""

    met: list[Task] = field(default_factory=list)  # by check.py
    limits: list[str] = field(default_factory=list)  # of families, which it also checked
    unmet: list[Task] = field(default_factory=list)
    still_trusted: list[str] | None = None  # what check.py leaves; None if no proof is stored
    has_algorithm: bool = False  # then a proof is of a stored tree, which need not be the function's
    solved: list[Size | Span] = field(default_factory=list)  # again

    @property
    def is_in_full(self) -> bool:
        return self.still_trusted == []

    def settles(self, size: Size) -> bool:
        """Whether the stored proof shows what the verdict says of every table of this size."""
        met, unmet = ([x for x in tasks if x.table is None and x.size == size] for tasks in (self.met, self.unmet))
        return any(not task.may_choose for task in met) and not unmet and not self.has_algorithm


def check_stored_proof(certificate: Certificate, settings: Settings, deadline: Deadline, account: Account) -> None:
    """Raises WrongError, or ClaimError for a proof that cannot be read."""
    if (proof := certificate.document.get("proof")) is None:
        return
    account.has_algorithm = certificate.claim.has_algorithm
    text, where = json.dumps(certificate.document), certificate.claim.where
    if not isinstance(proof, dict) or not all(isinstance(proof.get(key, {}), dict) for key in ("parts", "lacks")):
        raise ClaimError("not a valid certificate: its `proof` is malformed", where)

    def ask(until: Deadline, activity: str, blame: str, task: Any, *arguments: Any) -> Any:
        if not isinstance(answer := Allowance(settings, until).run(activity, parts.refusing, task, arguments), Refusal):
            return answer
        if answer.is_wrong:
            raise WrongError(blame + answer.reason)
        if proof.get("parts"):
            raise ClaimError(f"its proof cannot be read: {answer.reason}", where)
        raise GaveUpError(f"check.py cannot read it: {answer.reason}")

    def attempt(task: Task, until: Deadline) -> None:
        if task.name in proof.get("lacks", {}).keys() - proof.get("parts", {}):  # it might take all the time
            raise GaveUpError("no proof is stored")
        blame = f"it says that {task.name}, but "
        ask(until, f"checking that {task.name}", blame, parts.check_part, text, task.name, Path(where.file).parent)

    try:
        outline: Outline = ask(deadline.sooner(deadline.left / 2), "reading the proof", "", parts.outline, text)
    except GaveUpError as error:
        account.still_trusted = [f"the whole verdict ({error})"]
        return
    failed = attempt_each(outline.tasks, attempt, settings.crew, deadline)
    for task in outline.tasks:
        (account.unmet if task.name in failed else account.met).append(task)
    account.still_trusted, account.limits = outline.gaps(failed), outline.report.met
