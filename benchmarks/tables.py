"""`solve` and `experiment`. Usage: python benchmarks/tables.py [solving|experiment]...

TABLES names more files to solve, such as Spliddit's, separated by spaces.
"""

import json
import os
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from random import Random

from measuring import main, run
from vectors import by_loop


def like_spliddit(agents, items):
    """Each agent spreads 1000 points."""
    random = Random(0)
    cuts = (sorted(random.choices(range(1001), k=items - 1)) for _ in range(agents))
    return [[high - low for low, high in zip([0, *row], [*row, 1000], strict=True)] for row in cuts]


def solving():
    """Whole process, with the default minute. The baseline is a plain loop for the least Gini index."""
    started = time.perf_counter()
    by_loop([list(map(Fraction, row)) for row in like_spliddit(4, 8)])
    print(f"baseline: 4x8 in {(seconds := time.perf_counter() - started):.1f} s, so 4x11 in about {64 * seconds:.0f} s")
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(name) for name in os.environ.get("TABLES", "").split()]
        for size in [(4, 11), (10, 90)]:
            paths.append(Path(folder, f"random_{size[0]}_{size[1]}.json"))
            paths[-1].write_text(json.dumps(like_spliddit(*size)))
        for path in paths:
            for index in ("gini", "subjective_gini", "envy"):
                measured = run("-m", "checker", "solve", path, "--minimize", index, "--json")
                found = json.loads(measured.output)
                outcome = "optimal" if found["optimal"] else f"bound {float(Fraction(found['bound'])):.4f}"
                cost = f"{measured.seconds:.1f} s, {measured.megabytes} MB"
                print(f"{path.stem} {index}: {float(Fraction(found['value'])):.4f}, {outcome}, {cost}", flush=True)


def experiment():
    """Two workers. Targets: about 2 minutes by default, and 15 at the paper's size."""
    for flags in ([], ["--samples=100000"]):
        with tempfile.TemporaryDirectory() as folder:
            measured = run("-m", "checker", "experiment", "--out", folder, "--workers=2", *flags)
        print(f"{' '.join(flags) or 'default'}: {measured.seconds:.0f} s, {measured.megabytes} MB", flush=True)


if __name__ == "__main__":
    main(solving, experiment)
