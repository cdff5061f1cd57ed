"""The files of `checker export`: NAME.tex for each claim, and NAME.lean where there is a proof that Lean takes."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from checker.deciding.exporting import Export
from checker.language.claims import Claim
from checker.language.errors import ClaimError, Location
from checker.language.files import write_atomically
from checker.lean.checking import Check, check
from checker.reporting import papers
from checker.reporting.certificates import file_stems

_MARK = "Written by checker export, which may replace or remove this file."
_FIRST_LINES = {".tex": f"% {_MARK}", ".lean": f"-- {_MARK}"}


class ExportFolder:
    """It replaces or removes only files that start with its mark, and says so before any work is done."""

    def __init__(self, folder: Path, claims: Sequence[Claim]) -> None:
        self.folder, self._stems = folder, file_stems(claims)
        for claim in claims:
            self._paths(claim)

    def _paths(self, claim: Claim) -> list[Path]:
        paths = [self.folder / (self._stems[id(claim)] + suffix) for suffix in _FIRST_LINES]
        for path in paths:
            if os.path.lexists(path) and not _is_an_export(path):
                message = "checker export did not write this, and will not replace it; move it, or give another --out"
                raise ClaimError(message, Location(str(path)))
        return paths

    def write(self, export: Export, notions: Mapping[str, object]) -> list[str]:
        """Returns a line about each file."""
        result, proof, why_not = export
        tex, lean = self._paths(result.claim)
        proof = proof and f"{_FIRST_LINES['.lean']}\n{proof}"
        checked = _checked(proof, lean.name) if proof else None
        if checked and checked.outcome == "rejected":
            why_not = f"Lean rejected the proof that was written, so it does not confirm the verdict: {checked.message}"
            checked = None
        paper = papers.document(result, notions, lean.name, checked)
        try:  # first, so that an earlier proof is never left beside the new text
            lean.unlink(missing_ok=True)
        except OSError as error:
            raise ClaimError(f"cannot be removed: {error.strerror}", Location(str(lean))) from None
        write_atomically(tex, f"{_FIRST_LINES['.tex']}\n{paper}")
        if not checked:
            return [str(tex), f"no Lean file: {why_not}"]
        write_atomically(lean, proof)
        if checked.outcome == "accepted":
            return [str(tex), f"{lean}: Lean accepted it" + ", using native_decide" * checked.is_compiled]
        return [str(tex), f"{lean}: not checked, as {checked.message}"]


def _is_an_export(path: Path) -> bool:
    mark = _FIRST_LINES[path.suffix].encode()
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return stream.read(len(mark)) == mark
    except OSError as error:
        raise ClaimError(f"cannot be read: {error.strerror}", Location(str(path))) from None


def _checked(proof: str, name: str) -> Check:
    """Away from the folder, so that a proof that Lean rejects is never there, even if the run is interrupted."""
    with tempfile.TemporaryDirectory() as folder:
        write_atomically(draft := Path(folder, name), proof)
        checked = check(draft)
    return checked._replace(message=checked.message.replace(str(draft), name).partition("\n")[0])
