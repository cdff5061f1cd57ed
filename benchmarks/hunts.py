"""Published counterexamples, from the bare statement and size. Usage: python benchmarks/hunts.py [NAME]...

Each hunt has two workers, and a target of ten minutes. Its baseline is the same hunt without shapes, for as long.
"""

import json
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
TARGET = 600


def hunt(agents, items, model, condition, *flags):
    source = (
        f"@always(agents={agents}, items={items}, {model})\ndef claim(p): return exists(p.allocations, {condition})"
    )
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "claim.py")).write_text(f"from checker import *\n{source}\n")
        sizes = f"--agents={agents}", f"--items={items}"
        measured = run("-m", "checker", "hunt", path, *sizes, "--workers=2", "--json", *flags)
    claim = json.loads(measured.output)["claims"][0]
    shape = f"; {claim['found_in_shape']}" * bool(claim["found_in_shape"])
    return measured.seconds, f"{claim['verdict']}, {measured.seconds:.0f} s, {measured.megabytes} MB{shape}"


if __name__ == "__main__":
    for name in sys.argv[1:] or HUNTS:
        seconds, outcome = hunt(*HUNTS[name], f"--budget={TARGET}")
        print(f"{name}: {outcome}", flush=True)
        print("  without shapes:", hunt(*HUNTS[name], f"--budget={seconds}", "--without=shapes")[1], flush=True)
