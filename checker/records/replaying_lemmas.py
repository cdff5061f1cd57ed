"""Proving a certificate's lemmas again, in order. A proof is given only the lemmas that are proved by then."""

from dataclasses import replace

from checker.deciding.results import Coverage, Result
from checker.deciding.settings import Settings, question_of
from checker.engines.budget import Deadline, GaveUpError
from checker.language.errors import ClaimError
from checker.records.certificates import Certificate, WrongError
from checker.records.rechecking import Recheck
from checker.records.replaying_proofs import Account


def proved_lemmas(certificate: Certificate, settings: Settings, deadline: Deadline) -> list[Result]:
    """Those that the claim's own proof uses."""
    proved: list[Result] = []
    for position, lemma in enumerate(certificate.lemmas):
        # A lemma is true where it is empty too, so it is not asked to list its empty sizes.
        recheck = Recheck(replace(lemma, proved=()), settings, deadline, Account())
        recheck.lemmas += [proved[earlier] for earlier in lemma.using]
        question, what = question_of(lemma.claim, settings), f"it says that lemma {position} holds"
        try:
            recheck.absent_in_general(question, what)
            recheck.absent(question, lemma.proved, what)
        except ClaimError as error:
            raise WrongError(f"in lemma {position}, {error.message}") from None
        except GaveUpError as error:
            raise GaveUpError(f"for lemma {position}, {error}") from None
        coverage = Coverage(proved=lemma.proved, in_general=tuple(recheck.spans_proved[question]))
        proved.append(Result(lemma.claim, "proved", coverage=coverage))
    return [proved[position] for position in certificate.using]
