"""Checking a certificate again. Witnesses go to the kernel, and each proof is made anew from the stored statement."""

import math
from collections.abc import Callable
from dataclasses import replace

from checker.deciding import tasks
from checker.deciding.settings import Settings
from checker.deciding.size_survey import Survey
from checker.deciding.verdicts import question_of
from checker.engines.bounds import Objective
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.question import Question
from checker.language.cases import Case
from checker.language.errors import ClaimError
from checker.language.scope import Size
from checker.language.tree import walk
from checker.records.certificates import Certificate, StoredWitness, WrongError
from checker.workers.crew import Arguments, Outcome


def replay(certificate: Certificate, settings: Settings) -> None:
    """Raises WrongError if it is wrong, and GaveUpError if some part could be neither confirmed nor refuted."""
    try:
        with settings.crew.seat():
            _Replay(certificate, settings).run()
    except ClaimError as error:
        raise WrongError(error.message) from None


def _require(condition: object, otherwise: str) -> None:
    if not condition:
        raise WrongError(otherwise)


class _Replay:
    def __init__(self, certificate: Certificate, settings: Settings) -> None:
        self.certificate, self.claim, self.verdict = certificate, certificate.claim, certificate.verdict
        self.settings, self.deadline = settings, Deadline(settings.timeout)
        self.witness = certificate.witness()

    def run(self) -> None:
        claim, proved, empty = self.claim, set(self.certificate.proved), set(self.certificate.empty)
        tables = [*claim.cases, *([self.witness.case] if self.witness else [])]
        _require({case.size for case in tables} | proved <= set(claim.sizes), "a table or a proof is outside its sizes")
        _require(empty <= proved, "an empty size is not among the proved ones")
        _require((self.verdict == "vacuous") == (empty == set(claim.sizes)), "its empty sizes do not give its verdict")
        if claim.kind == "example":
            _require(
                not proved and set(claim.sizes) == {case.size for case in claim.cases},
                "its sizes are not those of its tables",
            )
            self._example(question_of(claim, self.settings))
        elif claim.kind == "worst_case":
            self._worst_case(Objective(claim.statement, claim.assumption))
        else:
            self._general(question_of(claim, self.settings))

    def _run(self, task: Callable[[*Arguments, Deadline], Outcome], *arguments: *Arguments) -> Outcome:
        return self.settings.run("checking a table", task, *arguments, seconds=self.deadline.left)

    def _holds(self, question: Question, case: Case) -> bool:
        return self._run(tasks.judge, question, case)[0]

    def _confirm(self, question: Question, witness: StoredWitness) -> None:
        """That the table is a witness, with the stored bids and no others."""
        _require(question.has_reports or not witness.lies, "its witness has bids, but its statement has no reports")
        if records := [table for node in walk(question.goal) if node.op == "algorithm" for table in node.data.records]:
            shown = [witness.case.utilities, *witness.lies]
            _require(any(table in shown for table in records), "no recorded run is on its witness")
        _require(self._run(tasks.stands, question, witness.case.utilities, witness.lies), "its witness fails")

    def _absent(self, question: Question, sizes: tuple[Size, ...], what: str) -> None:
        survey = Survey(question, sizes, self.settings)
        for size in sizes:
            survey.prove([size], self.deadline)
            if witness := survey.witness:
                rows = [[str(entry) for entry in row] for row in witness.utilities]
                raise WrongError(f"{what} at {size}, but the kernel accepts {rows}".replace("'", ""))
            if size not in survey.absent:
                raise GaveUpError(f"the proof at {size} was not repeated: {survey.stuck.get(size, OUT_OF_TIME)}")
            is_empty = survey.absent[size] == "empty"
            _require(
                is_empty == (size in self.certificate.empty),
                f"{'no' if is_empty else 'some'} problem meets the assumption at {size}",
            )

    def _general(self, question: Question) -> None:
        claim, witness, always = self.claim, self.witness, self.claim.kind == "always"
        if claim.cases and self.verdict == "proved":
            self._confirm_case(question, claim.cases[0])
            return self._absent(question, self.certificate.proved, "it says that there is no witness")
        if witness:
            _require(
                self.verdict == ("refuted" if always else "repaired" if claim.cases else "proved"),
                "a witness does not give its verdict",
            )
            _require(witness.case.eps is None, "a found witness is one table")
            self._confirm(question, witness)
        elif self.verdict not in ("unknown", "vacuous"):
            _require(self.verdict == ("proved" if always else "refuted"), "its verdict needs a witness")
            _require(self.certificate.proved == claim.sizes, "its verdict needs a proof at every size")
        if claim.cases and self.verdict != "unknown":
            _require(not self._holds(question, claim.cases[0]), "the author's witness holds")
        return self._absent(question, self.certificate.proved, "it says that there is no witness")

    def _confirm_case(self, question: Question, case: Case) -> None:
        """That an author's table is a witness, and is the one that the certificate shows."""
        witness = self.witness
        _require(
            witness and replace(witness.case, bids=None) == replace(case, bids=None),
            "its witness is not the given table",
        )
        assert witness is not None
        _require(case.bids in (None, witness.case.bids), "its bids are not the given ones")
        if case.eps:
            _require(
                self._holds(question, case if case.bids or len(witness.lies) != 1 else witness.case), "its family fails"
            )
        else:
            self._confirm(question.with_bids(case.bids), witness)

    def _example(self, question: Question) -> None:
        cases, witness = self.claim.cases, self.witness
        _require(self.verdict != "repaired", "an example cannot be repaired")
        if self.verdict == "proved":
            self._confirm_case(question, cases[0])
            for case in cases[1:]:
                _require(self._holds(question, case), f"it is false of the {case.size} table")
        elif self.verdict == "refuted":
            _require(witness, "its verdict needs a witness")
            assert witness is not None
            eps = witness.at_eps
            members = [case.at(eps) for case in cases if case.eps and eps and case.eps[0] < eps < case.eps[1]]
            members += [case for case in cases if not case.eps]
            member = next((case for case in members if case.utilities == witness.case.utilities), None)
            _require(member and member.bids in (None, witness.case.bids), "its witness is not a given table")
            assert member is not None
            self._confirm(question.with_bids(member.bids).at(eps).denied, witness)

    def _worst_case(self, objective: Objective) -> None:
        certificate, claim = self.certificate, self.claim
        lower, upper, value = map(certificate.bound, ("lower", "upper", "value"))
        _require(value == (lower if lower == upper else None), "its value is not where its bounds meet")
        _require((lower is None) == (self.witness is None), "its lower bound needs a witness")
        if self.verdict == "vacuous":
            return self._absent(objective.anything, claim.sizes, "it says that no problem meets the assumption")
        upper = math.inf if upper is None else upper
        excluded = claim.equals is not None and (claim.equals > upper or (lower is not None and claim.equals < lower))
        _require(
            self.verdict in (["refuted"] if excluded else ["unknown"] if value is None else ["proved", "repaired"]),
            "its bounds do not give its verdict",
        )
        attained = certificate.document.get("attained")
        _require(attained is None or (isinstance(attained, bool) and value is not None), "`attained` needs a value")
        for stored in filter(None, [self.witness, certificate.witness("attained_by")]):
            bound = self._run(tasks.measure, objective, stored.case)
            _require(
                bound and bound.value == lower and stored.case.size in claim.sizes,
                "its witness does not have the stated value",
            )
            attains = bound is not None and bound.formula is None
        if attained is not None:
            _require(attained == attains, "its witness does not bear out `attained`")
        if self.verdict in ("proved", "repaired"):
            authors = [self._run(tasks.measure, objective, case) for case in claim.cases]
            _require(
                (self.verdict == "proved") == all(x and x.value == value for x in authors),
                "the author's witness does not give its verdict",
            )
        if upper < math.inf or (attained is False and claim.statement.may_be_infinite):
            relation = ">=" if attained is False else ">"
            self._absent(
                objective.question(relation, upper), claim.sizes, f"it says that no value is {relation} {upper}"
            )
        elif certificate.proved and lower is not None and lower < math.inf:
            self._absent(objective.question(">", lower), certificate.proved, f"it says that no value is > {lower}")
        return None
