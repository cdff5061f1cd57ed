"""Gathering what `checker export` writes. It comes after the verdict, which does not rest on it."""

from dataclasses import replace
from typing import NamedTuple

from checker.deciding import tasks
from checker.deciding.arguing import argued
from checker.deciding.results import Result
from checker.deciding.settings import Allowance, Settings
from checker.engines.budget import Deadline, GaveUpError
from checker.language.claims import Claim
from checker.language.errors import ClaimError


class Export(NamedTuple):
    result: Result  # with its arguments, and those of its lemmas
    lean: str = ""  # a complete proof, which Lean has not seen yet
    why_no_lean: str = ""


class Exporter:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._argued: dict[int, Result] = {}  # by the claim's identity

    def export(self, result: Result) -> Export:
        with self.settings.crew.seat():
            result = self._in_words(result)
            try:
                return Export(result, self._in_lean(result))
            except (GaveUpError, ClaimError) as error:
                return Export(result, why_no_lean=str(error))

    def _in_words(self, result: Result) -> Result:
        if id(result.claim) not in self._argued:
            lemmas = tuple(map(self._in_words, result.lemmas))
            self._argued[id(result.claim)] = replace(argued(result, self.settings), lemmas=lemmas)
        return self._argued[id(result.claim)]

    def _in_lean(self, result: Result) -> str:
        claim, allowance = result.claim, Allowance(self.settings, Deadline(self.settings.timeout))
        if claim.demand:
            raise GaveUpError("a claim about every mechanism cannot be stated in Lean; use --certificates")
        if not result.witness or claim.is_a_number or result.verdict == "unknown":
            return general_proof_in_lean(result, allowance)
        holds = result.verdict != "refuted"
        shown = claim.cases if claim.kind == "example" and holds else (result.witness,)
        tables = [each.utilities for each in shown]
        return allowance.run("writing Lean", tasks.tables_in_lean, _portable(claim, {}), tables, holds)


def general_proof_in_lean(result: Result, allowance: Allowance) -> str:
    claim, proved = result.claim, result.coverage.in_general
    if result.verdict in ("unknown", "vacuous"):
        raise GaveUpError(f"the claim is {'not decided' if result.verdict == 'unknown' else 'vacuous'}")
    if claim.is_a_number:
        raise GaveUpError("a worst case cannot be stated in Lean; state its bound as an @always")
    if not all(any(span.covers(part) for span in proved) for part in claim.spans or claim.sizes):
        raise GaveUpError("it was proved size by size, and only a general proof can be written in Lean")
    return allowance.run("writing Lean", tasks.proof_in_lean, _portable(claim, {}), claim.spans or proved)


def _portable(claim: Claim, known: dict[int, Claim]) -> Claim:
    """Without the user's functions, which cannot be sent to a worker. A lemma that is used twice stays one."""
    if id(claim) not in known:
        using = tuple(_portable(lemma, known) for lemma in claim.using)
        known[id(claim)] = replace(claim, definition=None, written=None, using=using)
    return known[id(claim)]
