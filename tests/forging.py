"""Certificates that say whatever a test likes, with the best proofs that can be found for them."""

import io
import json
from contextlib import redirect_stdout, suppress

from checker.certifying import check
from checker.certifying.proving import prove
from checker.engines.budget import Budget, GaveUpError
from checker.language.storing import store
from checker.reporting.documents import case_document

CHECKED, WRONG, UNREADABLE, GAPS = range(4)


def forged(claim, verdict="proved", **fields):
    sizes = list(map(list, claim.sizes))
    is_whole = claim.kind != "example" and not (fields.get("witness") and claim.kind != "worst_case")
    document = {
        "format": 2,
        "kind": claim.kind,
        "verdict": verdict,
        "model": claim.model.stored(),
        "sizes": sizes,
        "sizes_proved": sizes if is_whole else [],
        "sizes_empty": [],
        "cases": [case_document(case, claim.model) for case in claim.cases],
        "statement": store(claim.statement, claim.assumption),
        "proof": {"format": 1, "parts": {}},
    }
    return json.loads(json.dumps(document | fields))


def table(*rows, **fields):
    return {"utilities": [list(map(str, row)) for row in rows], **fields}


def with_proofs(document, **chosen):
    """With a part for each obligation that the prover meets. `chosen` offers a table or an eps."""
    with suppress(check.Wrong, check.Unreadable):
        certificate = check.Certificate(document)
        for each in certificate.obligations():
            with suppress(GaveUpError):
                choice = {each.may_choose: chosen[each.may_choose]} if each.may_choose in chosen else None
                if choice or not each.may_choose:
                    rules, steps = prove(each, certificate.model, Budget(2), choice)
                    document["proof"]["parts"][each.name] = json.loads(json.dumps(rules | {"steps": list(steps)}))
    return document


def run(document, folder):
    """The exit code of check.py, and what it prints. Bytes are the file as it stands."""
    (path := folder / "forged.json").write_bytes(document if type(document) is bytes else json.dumps(document).encode())
    with redirect_stdout(io.StringIO()) as printed:
        return check.main([str(path)]), printed.getvalue()
