"""Putting the general proofs of a result in words. It comes after the verdict, which does not rest on it."""

from dataclasses import replace

from checker.deciding import lemmas, tasks
from checker.deciding.results import Argument, GeneralProof, Result
from checker.deciding.settings import Allowance, Settings
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.language.errors import ClaimError
from checker.workers.failures import MachineError

_MOST_WORK = 15.0  # for one proof. What takes more is too long to read


def proofs_to_tell(result: Result) -> list[GeneralProof]:
    """Those on which the verdict rests, but for any that a wider one covers."""
    if result.verdict in ("unknown", "vacuous") or (result.witness and not result.claim.is_a_number):
        return []
    proofs = result.coverage.general_proofs
    return [x for x in proofs if not any(y.span != x.span and y.span.covers(x.span) for y in proofs)]


def argued(result: Result, settings: Settings) -> Result:
    """With its `arguments`, found in what is left of the claim's time."""
    if not (widest := proofs_to_tell(result)):
        return result
    with settings.crew.seat():
        allowance = Allowance(settings, Deadline(settings.timeout - result.seconds), _MOST_WORK)
        return replace(result, arguments=tuple(_argument(result, proof, allowance) for proof in widest))


def _argument(result: Result, proof: GeneralProof, allowance: Allowance) -> Argument:
    opening = "Suppose not." if result.claim.kind == "always" else "Suppose that some problem makes it true."
    if result.claim.demand:
        opening = "Suppose that on some problem every answer fails."
    if proof.bound is not None:
        value = "the best answer's value" if result.claim.demand else "the value"
        opening = f"Suppose that {value} is above {proof.bound} on some problem."
    names = {lemmas.fact(lemma): lemma.claim.name for lemma in proof.lemmas}
    asked = proof.question, proof.span, names, proof.induction, opening
    try:
        return Argument(proof.span, allowance.run("putting the proof in words", tasks.put_in_words, *asked))
    except (GaveUpError, ClaimError, MachineError) as error:
        is_too_long = str(error) == OUT_OF_TIME and allowance.deadline.left
        return Argument(proof.span, missing="it takes too much work" if is_too_long else str(error))
