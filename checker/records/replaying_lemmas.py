"""Proving a certificate's lemmas again, in order. A proof is given only the lemmas that are proved by then."""

from dataclasses import replace

from checker.deciding.lemmas import fact
from checker.deciding.results import Result
from checker.deciding.settings import Settings, question_of
from checker.engines.budget import Deadline, GaveUpError
from checker.language.errors import ClaimError
from checker.language.scope import Span
from checker.records.certificates import Certificate, WrongError
from checker.records.general_proofs import Fact
from checker.records.rechecking import Recheck


def proved_lemmas(certificate: Certificate, settings: Settings, deadline: Deadline) -> list[Fact]:
    """Those that the claim's own proof uses."""
    facts: list[Fact] = []
    for position, lemma in enumerate(certificate.lemmas):
        # A lemma is true where it is empty too, so it is not asked to list its empty sizes.
        recheck = Recheck(replace(lemma, proved=()), settings, deadline)
        recheck.facts += [facts[earlier] for earlier in lemma.using]
        question, what = question_of(lemma.claim, settings), f"it says that lemma {position} holds"
        try:
            recheck.absent_in_general(question, what)
            recheck.absent(question, lemma.proved, what)
        except ClaimError as error:
            raise WrongError(f"in lemma {position}, {error.message}") from None
        except GaveUpError as error:
            raise GaveUpError(f"for lemma {position}, {error}") from None
        truth = fact(Result(lemma.claim, "proved"))
        facts.append(Fact(truth, (*recheck.spans_proved(question), *(Span(*size) for size in lemma.proved))))
    return [facts[position] for position in certificate.using]
