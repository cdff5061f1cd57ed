"""Writing certificates: a claim's JSON result, with the statement and scope that `checker replay` needs."""

import io
import json
import os
import re
import sys
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain, count
from pathlib import Path
from typing import Any

from checker.certifying import check
from checker.deciding.results import Mechanisms, Result
from checker.deciding.settings import Settings
from checker.language.claims import Claim
from checker.language.errors import ClaimError, Location
from checker.language.exact import Rows
from checker.language.files import write_atomically
from checker.language.models import GOODS
from checker.language.runs import Run
from checker.language.scope import Size, Span
from checker.language.storing import store
from checker.language.tree import PROCEDURAL
from checker.records.certificates import WrongError, parse_certificate
from checker.records.proving import StoredProof, stored_proof
from checker.reporting.documents import case_document, claim_document, extended
from checker.reporting.scopes import as_listed
from checker.reporting.wording import printable

_INCIDENTAL = frozenset({"file", "line", "seconds", "expected", "remarks", "proved_in_general"}).union(
    {"sizes_open", "sizes_tested", "shapes_ruled_out", "found_in_shape", "irreducible"}
)
_NOT_IN_FORMAT_1 = frozenset({"union", "intersection", "difference", "weight", "entitlement"}).union(
    {"payments", "lotteries", "paid", "outcomes", "heaviest_walk", "position", "pick", "power"},
    {"without", "with_weight", "floor", "sqrt", "reals", "real", "payment"},
    PROCEDURAL,
)
_OF_CHECK_PY = b'"""Checks a certificate of a statement about fair division.'
_OF_LEAN = b"-- Written by checker with a certificate, and replaced or removed along with it.\n"


def certificate(result: Result, proof: StoredProof | None = None) -> str:
    document = _document(result) | ({"proof": proof.document} if proof else {})
    return "{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()) + "\n}\n"


def _document(result: Result) -> dict[str, Any]:
    claim = result.claim
    attained_by = result.supremum.attained_by if result.supremum else None
    runs: dict[str, dict[Rows, Run]] = {}
    for finding in filter(None, [result.witness, result.rejected]):
        for token, records in finding.runs.items():
            runs.setdefault(token, {}).update(records)
    document = {
        "format": 1,
        **{key: value for key, value in claim_document(result).items() if key not in _INCIDENTAL},
        "words": claim.words,
        "sizes": sorted({*claim.sizes, *result.coverage.proved}),
        "cases": [case_document(case, claim.model) for case in claim.cases],
        "equals": extended(claim.equals),
        "attained_by": attained_by and case_document(attained_by.case, claim.model),
        "statement": store(claim.statement, claim.assumption, runs=runs),
    }
    if claim.has_algorithm and result.witness and not claim.is_a_number:
        document |= {"sizes_proved": [], "sizes_empty": []}  # the verdict does not need them, and no replay could
    if claim.spans and claim.is_a_number:
        document |= {"sizes_proved": [], "sizes_empty": []}  # no list of sizes bounds it
    if general := result.coverage.in_general:
        document["proved_in_general"] = as_listed(general)
    lemmas = _Lemmas(result)
    using = lemmas.used_by(result)
    is_newer = claim.model != GOODS or any(node[0] in _NOT_IN_FORMAT_1 for node in document["statement"]["nodes"])
    if claim.spans or using or claim.oversized or is_newer or claim.demand:  # format 1 would be misread or refused
        document |= {"format": 2, "proved_in_general": as_listed(general), "spans": as_listed(claim.spans)}
        document |= {"lemmas": lemmas.stored, "using": using}
    else:
        del document["model"]
    return document | _about_mechanisms(result)


def _about_mechanisms(result: Result) -> dict[str, Any]:
    if not (demand := result.claim.demand):
        return {}
    known = result.mechanisms or Mechanisms()
    rests_on_it = bool(known.witness) and not known.possible and all(x.verdict == "proved" for x in known.witness[:-1])
    powers = {key: getattr(demand, key) for key in check.Powers._fields}
    listed: dict[str, Any] = {key: [] for key in ("sizes_empty", "proved_in_general", "lemmas", "using")}
    if result.verdict == "vacuous" and not result.claim.spans:
        listed |= {key: sorted(result.claim.sizes) for key in ("sizes_proved", "sizes_empty")}
    document = {"format": 3, **powers, **listed, "attained_by": None, "has_own_mechanism": rests_on_it}
    formula = known.family and known.family.formula
    return document | ({} if formula is None else {"formula": str(formula)})


class _Lemmas:
    """The lemmas that a result rests on, each once and after those that it uses."""

    def __init__(self, result: Result) -> None:
        self.stored: list[dict[str, Any]] = []
        self._positions: dict[tuple[int, tuple[Span, ...], tuple[Size, ...]], int] = {}
        self._sizes = set(result.claim.sizes)  # a proof at any other single size is of no use to it

    def used_by(self, result: Result) -> list[int]:
        usable = (x for x in result.lemmas if not x.claim.has_algorithm and x.claim.model == result.claim.model)
        for_lemmas = map(self._position, usable)
        return [position for position in for_lemmas if position is not None]

    def _position(self, lemma: Result) -> int | None:
        claim, spans = lemma.claim, lemma.coverage.in_general
        sizes = [x for x in lemma.coverage.proved if x in self._sizes and not any(span.covers(x) for span in spans)]
        key = id(claim), spans, tuple(sizes)
        if (spans or sizes) and key not in self._positions:
            scope = {"sizes_proved": sorted(sizes), "proved_in_general": as_listed(spans), "using": self.used_by(lemma)}
            self._positions[key] = len(self.stored)
            self.stored.append({"name": claim.name, **scope, "statement": store(claim.statement, claim.assumption)})
        return self._positions.get(key)


def file_stems(claims: Sequence[Claim]) -> dict[int, str]:
    """A safe name for each claim's files, by its identity. Claims of one name get their file's name too."""
    stems: dict[int, str] = {}
    taken: set[str] = set()
    for claim in claims:
        shared = sum(other.name == claim.name for other in claims) > 1
        stem = re.sub(r"[^\w-]", "_", f"{Path(claim.where.file).stem}-" * shared + claim.name)[:60]
        candidates = chain([stem], (f"{stem}-{k}" for k in count(2)))
        stems[id(claim)] = next(x for x in candidates if x.casefold() not in taken)
        taken.add(stems[id(claim)].casefold())
    return stems


class CertificateFolder:
    """A certificate for each claim, named after it, with the files of its proof, and check.py."""

    def __init__(self, folder: Path, claims: Sequence[Claim]) -> None:
        self.folder, self._names = folder, file_stems(claims)
        self._proofs: dict[int, StoredProof] = {}  # those that are not written yet
        self._has_checker = False

    def certified(self, result: Result, settings: Settings) -> Result:
        """With what its certificate will leave to trust. It takes up to the settings' time."""
        name = self._names[id(result.claim)]
        lean = f"{name}.lean" * _is_ours(self.folder / f"{name}.lean", _OF_LEAN)
        proof = stored_proof(result, _document(result), _plain(name), lean, settings)
        self._proofs[id(result.claim)] = proof
        return replace(result, still_trusted=tuple(proof.still_trusted))

    def write(self, result: Result) -> None:
        """What is written can be read: a result past one of the limits of `replay` is an error instead."""
        proof = self._proofs.pop(id(result.claim), None)
        path, text = self.folder / f"{self._names[id(result.claim)]}.json", certificate(result, proof)
        try:
            parse_certificate(text.encode(), Location(str(path))).witness()
        except (ClaimError, WrongError) as error:
            cause = getattr(error, "message", error)
            message = f"{result.claim.name} is {result.verdict}, but replay would refuse its certificate ({cause})"
            raise ClaimError(f"{message}; leave it out with -k, or drop --certificates", result.claim.where) from None
        files = dict(proof.files) if proof else {}
        if proof and proof.lean:
            files[f"{path.stem}.lean"] = _OF_LEAN + proof.lean.encode()
        for name, content in files.items():
            write_atomically(self.folder / name, content)
        write_atomically(path, text)
        _remove_stale(path, files)
        self._write_checker(self.folder / "check.py")

    def _write_checker(self, path: Path) -> None:
        if self._has_checker:
            return
        self._has_checker = True
        if _is_ours(path, _OF_CHECK_PY):
            write_atomically(path, Path(check.__file__).read_bytes())
        else:
            notice = f"Notice: {path} is some other file, and was left alone. The checker is {check.__file__}."
            print(printable(notice), file=sys.stderr)


def _plain(stem: str) -> str:
    """check.py opens no file whose name starts with a hyphen."""
    return re.sub("^-", "_", stem)


def _is_ours(path: Path, mark: bytes) -> bool:
    """Whether it may be written: it is not there, or it starts with the mark."""
    try:
        with path.open("rb") if path.is_file() else io.BytesIO() as stream:
            return not os.path.lexists(path) or stream.read(len(mark)) == mark
    except OSError:
        return False


def _remove_stale(certificate: Path, kept: Collection[str]) -> None:
    """The files of an earlier proof of the same claim."""
    lean, numbered = certificate.with_suffix(".lean"), rf"{_plain(certificate.stem)}\.[0-9]+\.proof\.gz"
    earlier = [path for path in certificate.parent.glob("*.proof.gz") if re.fullmatch(numbered, path.name)]
    for path in earlier + [lean] * _is_ours(lean, _OF_LEAN):
        try:
            if path.name not in kept:
                path.unlink(missing_ok=True)
        except OSError as error:
            raise ClaimError(f"cannot be removed: {error.strerror}", Location(str(path))) from None
