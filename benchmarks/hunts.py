"""Published counterexamples, from the bare statement and size. Usage: python benchmarks/hunts.py [NAME]...

Each hunt has one worker and LIMIT seconds of processor time, by default 1,200, as ten minutes on two workers are
the target. Its baseline is the same hunt without shapes, with the same limit.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

from measuring import run

HUNTS = {
    "monotone": (3, 8, "additive=False", "efx0"),
    "chores": (4, 13, "values='chores'", "efx0"),
    "efficient": (4, 8, "assume=positive", "lambda a: efx(a) & pareto_efficient(a)"),
    "mms": (3, 9, "", "mms"),
    "mixed": (4, 7, "values='mixed'", "efx"),
    "pmms": (3, 9, "", "pmms"),
}
LIMIT = float(os.environ.get("LIMIT", 1200))


def hunt(agents, items, model, condition, *flags):
    source = (
        f"@always(agents={agents}, items={items}, {model})\ndef claim(p): return exists(p.allocations, {condition})"
    )
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "claim.py")).write_text(f"from checker import *\n{source}\n")
        scope = f"--agents={agents}", f"--items={items}", "--workers=1", f"--budget={100 * LIMIT}"
        measured = run("-m", "checker", "hunt", path, *scope, "--json", *flags, processor_limit=LIMIT)
    if not measured.output:
        return f"not found in {LIMIT:.0f} s, {measured.megabytes} MB"
    claim = json.loads(measured.output)["claims"][0]
    shape = claim["found_in_shape"] or "no shape"
    return f"{claim['verdict']}, {measured.processor_seconds:.0f} s, {measured.megabytes} MB; {shape}"


if __name__ == "__main__":
    for name in sys.argv[1:] or HUNTS:
        print(f"{name}:", hunt(*HUNTS[name]), flush=True)
        print("  without shapes:", hunt(*HUNTS[name], "--without=shapes"), flush=True)
