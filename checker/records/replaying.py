"""Checking a certificate again. Witnesses go to the kernel, and each proof is made anew from the stored statement."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from checker.deciding import tasks
from checker.deciding.settings import Settings
from checker.deciding.size_survey import Survey
from checker.deciding.verdicts import question_of
from checker.engines.bounds import Bound, Extended, Objective
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.question import Question
from checker.language.cases import Case
from checker.language.errors import ClaimError
from checker.language.scope import Size
from checker.language.tree import walk
from checker.records import fields
from checker.records.certificates import Certificate, StoredWitness, WrongError
from checker.workers.crew import Arguments, Outcome

_SECONDS_FOR_A_BOUND = 10.0


def replay(certificate: Certificate, settings: Settings) -> list[str]:
    """The fields that were not checked, on none of which the verdict rests.

    Raises WrongError if it is wrong, and GaveUpError if its verdict could be neither confirmed nor refuted.
    """
    try:
        with settings.crew.seat():
            (replaying := _Replay(certificate, settings)).run()
    except ClaimError as error:
        raise WrongError(error.message) from None
    return list(dict.fromkeys([*replaying.unchecked, *fields.never_checked(certificate)]))


def _require(condition: object, otherwise: str) -> None:
    if not condition:
        raise WrongError(otherwise)


class _Replay:
    def __init__(self, certificate: Certificate, settings: Settings) -> None:
        self.certificate, self.claim, self.verdict = certificate, certificate.claim, certificate.verdict
        self.settings, self.deadline = settings, Deadline(settings.timeout)
        self.witness = certificate.witness()
        self.rejected = certificate.witness("rejected_witness")
        self.unchecked: list[str] = []

    def run(self) -> None:
        claim, proved, empty = self.claim, set(self.certificate.proved), set(self.certificate.empty)
        tables = [*claim.cases, *([self.witness.case] if self.witness else [])]
        _require({case.size for case in tables} | proved <= set(claim.sizes), "a table or a proof is outside its sizes")
        _require(empty <= proved, "an empty size is not among the proved ones")
        _require((self.verdict == "vacuous") == (empty == set(claim.sizes)), "its empty sizes do not give its verdict")
        self._nothing_out_of_place()
        if claim.kind == "example":
            _require(
                not proved and set(claim.sizes) == {case.size for case in claim.cases},
                "its sizes are not those of its tables",
            )
            self._example(question_of(claim, self.settings))
        elif claim.kind == "worst_case":
            self._worst_case(Objective(claim.statement, claim.assumption))
        else:
            self._general(question := question_of(claim, self.settings))
            self._rejection(question)

    def _stated(self, key: str, field: str) -> object:
        return (self.certificate.document.get(key) or {}).get(field)

    def _nothing_out_of_place(self) -> None:
        """A field that this kind of claim never has could only mislead."""
        kind, document = self.claim.kind, self.certificate.document
        for key in fields.OF_A_WORST_CASE * (kind != "worst_case"):
            _require(document.get(key) is None, f"only a worst case has `{key}`")
        for key in ("witness", "rejected_witness", "attained_by"):
            self.certificate.witness(key)
            fails = (key, kind, self.verdict) == ("witness", "example", "refuted")
            allowed = {
                "formula": kind == "worst_case",
                "at_eps": fails,
                "fails_for": fails or (key, kind) == ("rejected_witness", "sometimes"),
            }
            for field, may in allowed.items():
                _require(may or self._stated(key, field) is None, f"its `{key}` can have no `{field}`")
        if self.rejected:
            _require(
                kind != "example" and self.verdict != "proved" and self.claim.cases, "it can have no rejected witness"
            )
            _require(
                replace(self.rejected.case, bids=None) == replace(self.claim.cases[0], bids=None),
                "its rejected witness is not the given table",
            )

    @contextmanager
    def _or_unchecked(self, *names: str) -> Iterator[None]:
        """For what the verdict does not rest on."""
        try:
            yield
        except GaveUpError:
            self.unchecked += names

    def _rejection(self, question: Question) -> None:
        if (rejected := self.rejected) is None:
            return
        case = self.claim.cases[0]
        _require(case.bids in (None, rejected.case.bids), "its rejected witness does not have the given bids")
        with self._or_unchecked("rejected_witness"):
            if self.verdict == "unknown":  # any other has shown this
                _require(not self._holds(question, case), "the author's witness holds")
            if rejected.lies != tuple(filter(None, [case.bids])):
                _require(question.has_reports and not case.eps, "its rejected witness has bids that it cannot have")
                denied = question.with_bids(case.bids).denied
                _require(
                    self._run(tasks.stands, denied, case.utilities, rejected.lies),
                    "the bids of its rejected witness do not show that it fails",
                )
        self._region("rejected_witness", question, case)

    def _region(self, key: str, question: Question, case: Case) -> None:
        """That a family fails just where the certificate says."""
        if (stated := self._stated(key, "fails_for")) is None:
            return
        _require(case.eps, f"its `{key}` is of no family, so it can have no `fails_for`")
        with self._or_unchecked(f"{key}.fails_for"):
            failure = self._run(tasks.judge, question, case)[1].failure
            if not (failure and failure.region == stated):
                # With reports, the region is that of the lies that a solver happened to find.
                _require(question.has_reports, f"its family fails for {failure and failure.region}, not as it says")
                self.unchecked.append(f"{key}.fails_for")

    def _formula(self, key: str, bound: Bound | None) -> None:
        formula = str(bound.formula) if bound and bound.formula else None
        _require(
            self._stated(key, "formula") in (None, formula),
            f"its `{key}` has {f'the formula {formula}' if formula else 'no formula'}, not the stated one",
        )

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
                raise GaveUpError(f"the proof at {size} was not repeated: {survey.why_stuck(size) or OUT_OF_TIME}")
            is_empty = survey.absent[size] == "empty"
            _require(
                is_empty == (size in self.certificate.empty) or size not in self.certificate.proved,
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
            given = tuple(filter(None, [case.bids]))
            _require(
                question.has_reports or witness.lies == given, "its witness has bids, but its statement has no reports"
            )
            if witness.lies != given and (case.bids or len(witness.lies) > 1):  # the family is judged without them
                self.unchecked += ["witness.bids"] * (not case.bids) + ["witness.further_bids"]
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
            members = [(case, case.at(eps)) for case in cases if case.eps and eps and case.eps[0] < eps < case.eps[1]]
            members += [(case, case) for case in cases if not case.eps and eps is None]
            members = [(given, member) for given, member in members if member.utilities == witness.case.utilities]
            _require(members and members[0][1].bids in (None, witness.case.bids), "its witness is not a given table")
            given, member = members[0]
            _require(witness.case.eps is None, "its witness is one table, so it can have no interval")
            self._confirm(question.with_bids(member.bids).at(eps).denied, witness)
            self._region("witness", question, given)
        else:
            _require(witness is None, "a witness does not give its verdict")

    def _worst_case(self, objective: Objective) -> None:
        certificate, claim = self.certificate, self.claim
        lower, upper, value = map(certificate.bound, ("lower", "upper", "value"))
        _require(value == (lower if lower == upper else None), "its value is not where its bounds meet")
        _require((lower is None) == (self.witness is None), "its lower bound needs a witness")
        attained, attained_by = certificate.document.get("attained"), certificate.witness("attained_by")
        _require(attained is None or (isinstance(attained, bool) and value is not None), "`attained` needs a value")
        _require(attained or not attained_by, "`attained_by` needs `attained`")
        if self.verdict == "vacuous":
            _require(
                lower is None and upper is None and not self.rejected, "a vacuous claim has no bounds or witnesses"
            )
            return self._absent(objective.anything, claim.sizes, "it says that no problem meets the assumption")
        upper = math.inf if upper is None else upper
        excluded = claim.equals is not None and (claim.equals > upper or (lower is not None and claim.equals < lower))
        _require(
            self.verdict in (["refuted"] if excluded else ["unknown"] if value is None else ["proved", "repaired"]),
            "its bounds do not give its verdict",
        )
        for key, stored in (("witness", self.witness), ("attained_by", attained_by)):
            if stored is None:
                continue
            bound = self._run(tasks.measure, objective, stored.case)
            _require(
                bound and bound.value == lower and stored.case.size in claim.sizes,
                "its witness does not have the stated value",
            )
            self._formula(key, bound)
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
        self._settled_sizes(objective, lower, upper)
        if self.rejected:
            with self._or_unchecked("rejected_witness"):
                author = self._run(tasks.measure, objective, claim.cases[0])
                _require(not author or author.value != lower, "its rejected witness has the best value")
                self._formula("rejected_witness", author)
        return None

    def _settled_sizes(self, objective: Objective, lower: Extended | None, upper: Extended) -> None:
        """A proved size of a worst case has a finite ceiling, which is no higher than the best value found."""
        proved, empty = self.certificate.proved, self.certificate.empty
        inhabited = tuple(size for size in proved if size not in empty)
        if lower is not None and lower < math.inf:
            if lower < upper < math.inf:  # in the other cases the proofs so far were at the lower bound
                with self._or_unchecked("sizes_proved"):
                    self._absent(objective.question(">", lower), proved, f"it says that no value is > {lower}")
            return
        _require(lower is not None or not inhabited, "a proved size needs a lower bound, unless it is empty")
        for key in ("witness", "attained_by"):
            stored = self.certificate.witness(key)
            _require(
                not stored or stored.case.size not in proved, f"its `{key}` is unbounded at a size it calls proved"
            )
        with self._or_unchecked("sizes_proved", "sizes_empty"):
            self._absent(objective.anything, empty, "it says that no problem meets the assumption")
        for size in inhabited:  # its ceiling is not stored, so one is sought anew
            with self._or_unchecked("sizes_proved"):
                seconds = min(_SECONDS_FOR_A_BOUND, self.deadline.left)
                best, ceiling, stuck = self.settings.run(
                    f"bounding {size}", tasks.tighten, objective, size, None, math.inf, None, seconds=seconds
                )
                _require(not best or best.value < math.inf, f"it calls {size} proved, but the value is unbounded there")
                _require(ceiling > -math.inf, f"no problem meets the assumption at {size}")
                if ceiling == math.inf:
                    raise GaveUpError(stuck)
