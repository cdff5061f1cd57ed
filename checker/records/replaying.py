"""Checking a certificate again. The stored proof goes to check.py, witnesses to the kernel, and gaps to a solver."""

from dataclasses import replace

from checker.deciding import tasks
from checker.deciding.settings import Settings, question_of
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.optimising.bounds import Objective
from checker.engines.question import Question
from checker.language.cases import Case
from checker.language.errors import ClaimError
from checker.language.tree import walk
from checker.records import fields
from checker.records.certificates import Certificate, StoredWitness, WrongError
from checker.records.rechecking import Recheck, require, within
from checker.records.replaying_bounds import BoundsReplay
from checker.records.replaying_lemmas import proved_lemmas
from checker.records.replaying_mechanisms import MechanismsReplay
from checker.records.replaying_proofs import Account, check_stored_proof

_NO_WITNESS = "it says that there is no witness"


def replay(certificate: Certificate, settings: Settings, account: Account | None = None) -> list[str]:
    """The fields that were not checked, on none of which the verdict rests.

    Raises WrongError if it is wrong, GaveUpError if its verdict could be neither confirmed nor refuted, and
    ClaimError if its proof cannot be read.
    """
    with settings.crew.seat():
        deadline, account = Deadline(settings.timeout), account or Account()
        check_stored_proof(certificate, settings, deadline, account)
        replaying = (MechanismsReplay if certificate.claim.demand else _Replay)(
            certificate, settings, deadline, account
        )
        try:
            replaying.run()
        except ClaimError as error:
            raise WrongError(error.message) from None
        except GaveUpError as error:
            if not account.is_in_full:
                raise
            replaying.unchecked.append(f"what the verdict does not rest on ({error})")
    return list(dict.fromkeys([*replaying.unchecked, *fields.never_checked(certificate)]))


class _Replay(Recheck):
    def run(self) -> None:
        claim, proved, empty = self.claim, set(self.certificate.proved), set(self.certificate.empty)
        tables = [*claim.cases, *([self.witness.case] if self.witness else [])]
        sizes = {case.size for case in tables} | set(claim.sizes)
        require(
            all(map(self.in_scope, sizes)) and proved <= set(claim.sizes), "a table or a proof is outside its sizes"
        )
        require(empty <= proved, "an empty size is not among the proved ones")
        is_vacuous = self.verdict == "vacuous"
        require(
            (empty == proved or not is_vacuous) if claim.spans else is_vacuous == (empty == set(claim.sizes)),
            "its empty sizes do not give its verdict",
        )
        self._nothing_out_of_place()
        if self.is_proved_size_by_size:
            self.unchecked += ["lemmas"] * bool(self.certificate.lemmas)
        else:
            self.lemmas += proved_lemmas(self.certificate, self.settings, self.deadline)
        self.check_vacuity()
        if claim.kind == "example":
            require(
                not proved and set(claim.sizes) == {case.size for case in claim.cases},
                "its sizes are not those of its tables",
            )
            self._example(question_of(claim, self.settings))
        elif claim.kind == "worst_case":
            bounds = BoundsReplay(self.certificate, self.settings, self.deadline, self.account)
            bounds.lemmas += self.lemmas
            bounds.run(Objective(claim.statement, claim.assumption))
            self.unchecked += bounds.unchecked
        else:
            self._verdict(question := question_of(claim, self.settings))
            self.absent_in_general(question, _NO_WITNESS)
            self.absent_as_stored(question, self.certificate.proved, _NO_WITNESS)
            self._rejection(question)

    def _nothing_out_of_place(self) -> None:
        """A field that this kind of claim never has could only mislead."""
        kind, document = self.claim.kind, self.certificate.document
        for key in fields.OF_A_WORST_CASE:
            require(kind == "worst_case" or document.get(key) is None, f"only a worst case has `{key}`")
        for key in ("witness", "rejected_witness", "attained_by"):
            self.certificate.witness(key)
            fails = (key, kind, self.verdict) == ("witness", "example", "refuted")
            allowed = {
                "formula": kind == "worst_case",
                "at_eps": fails,
                "fails_for": fails or (key, kind) == ("rejected_witness", "sometimes"),
            }
            for field, may in allowed.items():
                require(may or self.stated(key, field) is None, f"its `{key}` can have no `{field}`")
        if self.rejected:
            require(
                kind != "example" and self.verdict != "proved" and self.claim.cases, "it can have no rejected witness"
            )
            require(
                replace(self.rejected.case, bids=None) == replace(self.claim.cases[0], bids=None),
                "its rejected witness is not the given table",
            )

    def _rejection(self, question: Question) -> None:
        if (rejected := self.rejected) is None:
            return
        case = self.claim.cases[0]
        require(case.bids in (None, rejected.case.bids), "its rejected witness does not have the given bids")
        with self.or_unchecked("rejected_witness"):
            if self.verdict == "unknown":  # any other has shown this
                require(not self._holds(question, case), "the author's witness holds")
            if rejected.lies != tuple(filter(None, [case.bids])):
                require(question.has_reports and not case.eps, "its rejected witness has bids that it cannot have")
                denied = question.with_bids(case.bids).denied
                require(
                    self.work(tasks.stands, denied, case.utilities, rejected.lies),
                    "the bids of its rejected witness do not show that it fails",
                )
        self._region("rejected_witness", question, case)

    def _region(self, key: str, question: Question, case: Case) -> None:
        """That a family fails just where the certificate says."""
        if (stated := self.stated(key, "fails_for")) is None:
            return
        require(case.eps, f"its `{key}` is of no family, so it can have no `fails_for`")
        with self.or_unchecked(f"{key}.fails_for"):
            failure = self.work(tasks.judge, question, case)[1].failure
            if not (failure and failure.region == stated):
                # With reports, the region is that of the lies that a solver happened to find.
                require(question.has_reports, f"its family fails for {failure and failure.region}, not as it says")
                self.unchecked.append(f"{key}.fails_for")

    def _holds(self, question: Question, case: Case) -> bool:
        return self.work(tasks.judge, question, case)[0]

    def _confirm(self, question: Question, witness: StoredWitness) -> None:
        """That the table is a witness, with the stored bids and no others."""
        require(question.has_reports or not witness.lies, "its witness has bids, but its statement has no reports")
        on_the_whole = (node for node in walk(question.goal) if node.op == "algorithm" and not node.on_view)
        if records := [table for node in on_the_whole for table in node.data.records]:
            shown = [witness.case.utilities, *witness.lies]
            require(any(table in shown for table in records), "no recorded run is on its witness")
        if self._is_proved_by_steps(witness):
            return
        require(self.work(tasks.stands, question, witness.case.utilities, witness.lies), "its witness fails")

    def _is_proved_by_steps(self, witness: StoredWitness) -> bool:
        """Then the kernel would need a solver, for what holds of every report, payment or lottery."""
        document = self.certificate.document
        on_it = [task.name for task in self.account.met if task.table == document["witness"]]
        has_steps = any(document["proof"]["parts"].get(name) for name in on_it)
        return has_steps and not witness.lies and not self.claim.has_algorithm

    def _verdict(self, question: Question) -> None:
        """That its witness, or else the proofs that it lists, would give the verdict."""
        claim, witness, always = self.claim, self.witness, self.claim.kind == "always"
        if claim.cases and self.verdict == "proved":
            self._confirm_case(question, claim.cases[0])
            return
        if witness:
            require(
                self.verdict == ("refuted" if always else "repaired" if claim.cases else "proved"),
                "a witness does not give its verdict",
            )
            require(witness.case.eps is None, "a found witness is one table")
            self._confirm(question, witness)
        elif self.verdict not in ("unknown", "vacuous"):
            require(self.verdict == ("proved" if always else "refuted"), "its verdict needs a witness")
            require(
                all(within(self.certificate.in_general, span) for span in claim.spans),
                "its verdict needs a general proof of its whole scope",
            )
            require(claim.spans or self.certificate.proved == claim.sizes, "its verdict needs a proof at every size")
        if claim.cases and self.verdict != "unknown":
            require(not self._holds(question, claim.cases[0]), "the author's witness holds")

    def _confirm_case(self, question: Question, case: Case) -> None:
        """That an author's table is a witness, and is the one that the certificate shows."""
        witness = self.witness
        require(
            witness and replace(witness.case, bids=None) == replace(case, bids=None),
            "its witness is not the given table",
        )
        assert witness is not None
        require(case.bids in (None, witness.case.bids), "its bids are not the given ones")
        if case.eps:
            given = tuple(filter(None, [case.bids]))
            require(
                question.has_reports or witness.lies == given, "its witness has bids, but its statement has no reports"
            )
            if witness.lies != given and (case.bids or len(witness.lies) > 1):  # the family is judged without them
                self.unchecked += ["witness.further_bids"] if case.bids else ["witness.bids", "witness.further_bids"]
            require(
                self._holds(question, case if case.bids or len(witness.lies) != 1 else witness.case), "its family fails"
            )
        else:
            self._confirm(question.with_bids(case.bids), witness)

    def _example(self, question: Question) -> None:
        cases, witness = self.claim.cases, self.witness
        require(self.verdict != "repaired", "an example cannot be repaired")
        if self.verdict == "proved":
            self._confirm_case(question, cases[0])
            for case in cases[1:]:
                require(self._holds(question, case), f"it is false of the {case.size} table")
        elif self.verdict == "refuted":
            require(witness, "its verdict needs a witness")
            assert witness is not None
            eps = witness.at_eps
            members = [(case, case.at(eps)) for case in cases if case.eps and eps and case.eps[0] < eps < case.eps[1]]
            members += [(case, case) for case in cases if not case.eps and eps is None]
            members = [(given, member) for given, member in members if member.utilities == witness.case.utilities]
            require(members and members[0][1].bids in (None, witness.case.bids), "its witness is not a given table")
            given, member = members[0]
            require(witness.case.eps is None, "its witness is one table, so it can have no interval")
            self._confirm(question.with_bids(member.bids).at(eps).denied, witness)
            self._region("witness", question, given)
        else:
            require(witness is None, "a witness does not give its verdict")
