"""Replaying a claim about every mechanism: the family that rules all out, and the proof that one exists."""

import math
from fractions import Fraction

from checker.deciding import best_possible_tasks, mechanism_tasks, schedules
from checker.deciding.impossibilities import Impossibility
from checker.deciding.mechanism_verdicts import has_a_table
from checker.deciding.runner import run
from checker.engines.budget import OUT_OF_TIME, GaveUpError
from checker.language.demands import Demand
from checker.records.certificates import StoredFamily
from checker.records.fields import OF_A_WORST_CASE
from checker.records.rechecking import Recheck, require

_DOES_NOT_GIVE = "its tables and bounds do not give its verdict"


class MechanismsReplay(Recheck):
    def run(self) -> None:
        certificate, demand, family = self.certificate, self.claim.demand, self.certificate.family()
        assert demand
        extra = self.witness, self.rejected, certificate.witness("attained_by"), certificate.lemmas
        require(not any(extra) and not certificate.in_general, "it has a field that no claim about every mechanism has")
        require(all(self.in_scope(case.size) for case in family.cases), "a table is outside its sizes")
        require(self.verdict != "repaired", _DOES_NOT_GIVE)
        require(not certificate.empty or self.verdict == "vacuous", "its empty sizes do not give its verdict")
        self.unchecked += ["sizes_proved"] * bool(certificate.proved and self.verdict != "vacuous")
        if self.verdict == "vacuous":
            require(
                not family.cases and all(map(self.in_scope, certificate.proved + certificate.empty)), _DOES_NOT_GIVE
            )
            if not self.account.is_in_full:
                self._has_a_table(False)
        elif self.claim.is_a_number:
            self._bounds(demand, family)
        else:
            require(all(certificate.document.get(key) is None for key in OF_A_WORST_CASE), "only a number has bounds")
            require(bool(family.cases) == (self.verdict == "proved"), _DOES_NOT_GIVE)
            if family.cases:
                self._none_exists(demand, family)
            elif self.verdict == "refuted":
                self._one_exists(demand)
                self._has_a_table(True)

    def _bounds(self, demand: Demand, family: StoredFamily) -> None:
        lower, stated, value, equals = map(self.certificate.bound, ("lower", "upper", "value", "equals"))
        upper = math.inf if stated is None else stated
        is_above = equals is not None and lower is not None and lower > equals
        is_refuted = is_above or (equals is not None and upper < equals)
        require(self.verdict == ("refuted" if is_refuted else "unknown" if value is None else "proved"), _DOES_NOT_GIVE)
        require(value == (lower if lower == upper else None) and (lower is None or lower <= upper), _DOES_NOT_GIVE)
        require(bool(family.cases) == (lower is not None), _DOES_NOT_GIVE)
        attained = self.certificate.document.get("attained")
        is_shown = attained is True and value is not None and not self.certificate.document.get("eps")
        self.unchecked += ["attained"] * (attained is not None and not is_shown)
        if lower is not None:
            self._none_exists(demand, family, lower)
        if upper < math.inf and is_above:
            self.unchecked.append("upper")
        elif upper < math.inf:
            self._one_exists(demand.bounded("<=", upper))

    def _none_exists(self, demand: Demand, family: StoredFamily, lower: Fraction | float | None = None) -> None:
        if self.account.met and not self.account.unmet:
            return
        tables = [case.utilities for case in family.cases]
        if family.cases[0].eps and lower is not None:  # the kernel finds a bound of its own, near 0
            self.unchecked += ["eps", "formula"]
            forced = self.work(best_possible_tasks.measure, demand, tables, lower)
            is_so = bool(forced and forced.value >= lower)
        else:
            asked = demand if lower is None else demand.bounded("<", lower)
            is_so = not family.cases[0].eps and bool(self.work(mechanism_tasks.accept, asked, tables))
        if not is_so:
            raise GaveUpError("the kernel does not find that its tables rule out every mechanism")
        self.account.solved += [case.size for case in family.cases]

    def _one_exists(self, demand: Demand) -> None:
        if self.certificate.document.get("has_own_mechanism"):
            raise GaveUpError("it rests on the author's mechanism, which a certificate does not hold; run verify")
        record = Impossibility(demand, self.claim.sizes, self.settings)
        proofs = schedules.PROOFS_IN_GENERAL if self.claim.spans else schedules.AT_EACH_SIZE
        run([*proofs, *schedules.MECHANISMS], record, self.deadline)
        require(not record.family, "it says that a mechanism exists, but the kernel accepts a family without one")
        if not record.has_a_mechanism:
            why = next((why for _, why in record.coverage().open), OUT_OF_TIME)
            raise GaveUpError(f"the proof that a mechanism exists was not repeated: {why}")
        self.account.solved += self.claim.spans or self.claim.sizes

    def _has_a_table(self, is_stated: bool) -> None:
        if (found := has_a_table(self.claim, self.settings, self.deadline)) is None:
            raise GaveUpError("whether a problem meets the assumption was not decided")
        require(found == is_stated, f"{'some' if found else 'no'} problem meets the assumption")
