"""Fixed costs: a trivial claim from the shell, and the paper's audit."""

import statistics
import tempfile
from pathlib import Path

from measuring import always, main, run

BASELINE = "import z3; x = z3.Real('x'); s = z3.Solver(); s.add(x > 0, x < 0); print(s.check())"


def trivial():
    """A trivial claim, beside Python with one query to Z3: medians of 15 runs, taken in turns."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "one.py")
        path.write_text("from checker import *\n" + always("exists(p.allocations, ef1)", 2, 2))
        pairs = [(run("-m", "checker", "verify", path), run("-c", BASELINE)) for _ in range(15)]
    assert all("1 proved" in ours.output and "unsat" in theirs.output for ours, theirs in pairs)
    for name, runs in zip(("checker", "baseline"), zip(*pairs, strict=True), strict=True):
        print(f"{name:10}{statistics.median(each.seconds for each in runs):.2f} s")


def audit():
    """The paper's audit, with one worker."""
    measured = run("-m", "checker", "verify", "--workers", 1)
    print(measured.output.splitlines()[-1])
    print(f"{measured.seconds:.1f} s, {measured.processor_seconds:.1f} s of processor time, {measured.megabytes} MB")


if __name__ == "__main__":
    main(trivial, audit)
