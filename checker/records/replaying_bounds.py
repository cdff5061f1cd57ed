"""Checking the certificate of a worst case: its bounds, its witnesses and its settled sizes."""

import math
from functools import cache, partial
from itertools import filterfalse

from checker.deciding import tasks
from checker.deciding.settings import Allowance
from checker.engines.budget import GaveUpError
from checker.engines.optimising.bounds import Bound, Extended, Objective
from checker.engines.optimising.maxima_as_quantifiers import may_lack_members, reaching
from checker.records.rechecking import WORK_ON_A_DETAIL, Recheck, require, within


class BoundsReplay(Recheck):
    def run(self, objective: Objective) -> None:
        certificate, claim = self.certificate, self.claim
        self._question = cache(partial(reaching, objective))  # so that a general proof is made once
        lower, upper, value = map(certificate.bound, ("lower", "upper", "value"))
        require(value == (lower if lower == upper else None), "its value is not where its bounds meet")
        require((lower is None) == (self.witness is None), "its lower bound needs a witness")
        attained, attained_by = certificate.document.get("attained"), certificate.witness("attained_by")
        require(attained is None or (isinstance(attained, bool) and value is not None), "`attained` needs a value")
        require(attained or not attained_by, "`attained_by` needs `attained`")
        if self.verdict == "vacuous":
            require(lower is None and upper is None and not self.rejected, "a vacuous claim has no bounds or witnesses")
            anything, what = objective.anything, "it says that no problem meets the assumption"
            self.absent_in_general(anything, what)
            return self.absent_everywhere(anything, what)
        upper = math.inf if upper is None else upper
        excluded = claim.equals is not None and (claim.equals > upper or (lower is not None and claim.equals < lower))
        require(
            self.verdict in (["refuted"] if excluded else ["unknown"] if value is None else ["proved", "repaired"]),
            "its bounds do not give its verdict",
        )
        for key, stored in (("witness", self.witness), ("attained_by", attained_by)):
            if stored is None:
                continue
            bound = self.work(tasks.measure, objective, stored.case)
            require(
                bound and bound.value == lower and self.in_scope(stored.case.size),
                "its witness does not have the stated value",
            )
            self._formula(key, bound)
            attains = bound is not None and bound.formula is None
        if attained is not None:
            require(attained == attains, "its witness does not bear out `attained`")
        if self.verdict in ("proved", "repaired"):
            authors = [self.work(tasks.measure, objective, case) for case in claim.cases]
            require(
                (self.verdict == "proved") == all(x and x.value == value for x in authors),
                "the author's witness does not give its verdict",
            )
        self._bound_in_general(upper)
        if upper < math.inf or (attained is False and claim.statement.may_be_infinite):
            relation = ">=" if attained is False else ">"
            question = self._question(relation, upper)
            if self._has_members(objective):
                question = reaching(objective, relation, upper, is_defined=True)
            self.absent_everywhere(question, f"it says that no value is {relation} {upper}")
        elif certificate.proved and lower is not None and lower < math.inf:
            self.absent(self._question(">", lower), certificate.proved, f"it says that no value is > {lower}")
        self._settled_sizes(objective, lower, upper)
        if self.rejected:
            with self.or_unchecked("rejected_witness"):
                author = self.work(tasks.measure, objective, claim.cases[0])
                require(not author or author.value != lower, "its rejected witness has the best value")
                self._formula("rejected_witness", author)
        return None

    def _has_members(self, objective: Objective) -> bool:
        """Whether domains that might be empty were proved not to be, at each size. If one is, that is an error."""
        if self.claim.spans or self.certificate.in_general or self.claim.oversized:
            return False
        if may_lack := may_lack_members(objective.number):
            for size in filterfalse(self.account.settles, self.claim.sizes):
                self.work(tasks.vet, objective.anything, size)
        return may_lack

    def _bound_in_general(self, upper: Extended) -> None:
        in_general = self.certificate.in_general
        require(
            upper == math.inf or all(within(in_general, span) for span in self.claim.spans),
            "its upper bound needs a general proof of its whole scope",
        )
        if in_general:
            bound = self.certificate.general_bound()
            require(bound < math.inf, "its general proof is of no bound")
            self.absent_in_general(self._question(">", bound), f"it says that no value is > {bound}")

    def _formula(self, key: str, bound: Bound | None) -> None:
        formula = str(bound.formula) if bound and bound.formula else None
        require(
            self.stated(key, "formula") in (None, formula),
            f"its `{key}` has {f'the formula {formula}' if formula else 'no formula'}, not the stated one",
        )

    def _settled_sizes(self, objective: Objective, lower: Extended | None, upper: Extended) -> None:
        """A proved size of a worst case has a finite ceiling, which is no higher than the best value found."""
        proved, empty = self.certificate.proved, self.certificate.empty
        inhabited = tuple(size for size in proved if size not in empty)
        if lower is not None and lower < math.inf:
            if lower < upper < math.inf:  # in the other cases the proofs so far were at the lower bound
                with self.or_unchecked("sizes_proved"):
                    self.absent(self._question(">", lower), proved, f"it says that no value is > {lower}")
            return
        require(lower is not None or not inhabited, "a proved size needs a lower bound, unless it is empty")
        for key in ("witness", "attained_by"):
            stored = self.certificate.witness(key)
            require(not stored or stored.case.size not in proved, f"its `{key}` is unbounded at a size it calls proved")
        with self.or_unchecked("sizes_proved", "sizes_empty"):
            self.absent(objective.anything, empty, "it says that no problem meets the assumption")
        for size in inhabited:  # its ceiling is not stored, so one is sought anew
            with self.or_unchecked("sizes_proved"):
                allowance = Allowance(self.settings, self.deadline, WORK_ON_A_DETAIL)
                known = objective, size, None, math.inf, None
                best, ceiling, stuck = allowance.run(f"bounding {size}", tasks.tighten, *known)
                require(not best or best.value < math.inf, f"it calls {size} proved, but the value is unbounded there")
                require(ceiling > -math.inf, f"no problem meets the assumption at {size}")
                if ceiling == math.inf:
                    raise GaveUpError(stuck)
