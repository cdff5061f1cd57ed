"""Running Lean on a file, if it is installed."""

import re
import shutil
import subprocess
from pathlib import Path
from typing import Literal, NamedTuple

_STANDARD_AXIOMS = {"propext", "Classical.choice", "Quot.sound"}
_OF_NATIVE_DECIDE = re.compile(r".*\._native\.native_decide\.ax[\d_]*✝?|Lean\.ofReduceBool|Lean\.trustCompiler")
_AXIOMS = re.compile(r"depends on axioms: \[([^\]]*)\]|does not depend on any axioms")
_LONGEST_MESSAGE = 2000


class Check(NamedTuple):
    outcome: Literal["accepted", "rejected", "out of time", "not installed"]
    message: str = ""  # why it was not accepted
    is_compiled: bool = False  # whether it rests on `native_decide`


def check(path: Path, seconds: float = 300) -> Check:
    """The file must say `#print axioms` of its theorems, and these may rest only on Lean's own."""
    if (lean := shutil.which("lean")) is None:
        return Check("not installed", "`lean` is not on the path")
    try:
        command = [lean, "-Dpp.fullNames=true", str(path.absolute())]  # or `open Classical` shortens an axiom
        run = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", timeout=seconds)
    except subprocess.TimeoutExpired:
        return Check("out of time", f"Lean did not finish in {seconds:g} s")
    except OSError as error:
        return Check("not installed", f"{lean} cannot be run: {error.strerror}")
    output = (run.stdout + run.stderr).strip()
    if run.returncode:
        from_the_error = output[max(0, output.rfind("\n", 0, max(0, output.find("error")))) :].strip()
        return Check("rejected", from_the_error[:_LONGEST_MESSAGE] or f"Lean ended with the code {run.returncode}")
    if re.search(r"declaration uses .sorry", output):
        return Check("rejected", "a proof is left out with `sorry`")
    if not (lists := _AXIOMS.findall(output)):
        return Check("rejected", "the file does not print the axioms of any theorem")
    further = {axiom for listed in lists for axiom in listed.replace(",", " ").split()} - _STANDARD_AXIOMS
    if unexpected := sorted(axiom for axiom in further if not _OF_NATIVE_DECIDE.fullmatch(axiom)):
        return Check("rejected", f"a theorem rests on the axiom {unexpected[0]}")
    return Check("accepted", is_compiled=bool(further))
